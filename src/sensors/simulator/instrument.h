/* One part of the simulated sensor, such as its electrodes or its optical probe. The simulator
 * does the timing, rounds and clips the samples, and confirms controls. */
#pragma once

#include "core/setup.h"
#include "sensors/simulator/body.h"

typedef struct {
  /* Adds its channels and controls to the setup. NULL if the script has no use for it. The script
   * and the body outlive it. It is freed with g_free(). */
  gpointer (*create)(const MyakuScript *script, MyakuBody *body, MyakuSetup *setup);
  /* Optional. Told of every control, also of another instrument's, when it comes into force. */
  void (*set_control)(gpointer self, const char *name, gint32 value, double time_s);
  /* One sample of one of its channels, in counts. `noise` is a normal number for this sample. */
  double (*sample)(gpointer self, const MyakuChannel *channel, double time_s, double noise);
} MyakuInstrument;

extern const MyakuInstrument myaku_electrodes_instrument;
extern const MyakuInstrument myaku_probe_instrument;
extern const MyakuInstrument myaku_resonance_instrument;
extern const MyakuInstrument myaku_cuff_instrument;
