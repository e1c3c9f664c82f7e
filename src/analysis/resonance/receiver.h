/* Lines up the resonance sensor's channels, which come one after another, into whole readings. */
#pragma once

#include "core/packet.h"
#include "core/setup.h"
#include "dsp/ring.h"

/* What the pulse is taken from. The numbers are those of the command, and are recorded. */
typedef enum {
  MYAKU_QUANTITY_AMPLITUDE = 0,
  MYAKU_QUANTITY_S11 = 1, /* b1 / a1 */
  MYAKU_QUANTITY_S21 = 2, /* b2 / a1 */
  MYAKU_QUANTITY_S12 = 3, /* b1 / a2 */
  MYAKU_QUANTITY_S22 = 4, /* b2 / a2 */
  MYAKU_N_QUANTITIES,
} MyakuQuantity;

#define MYAKU_N_RF_ROLES (MYAKU_ROLE_RF_B2 - MYAKU_ROLE_RF_AMPLITUDE + 1)

typedef struct {
  const MyakuSetup *setup;
  const MyakuChannel *clock; /* only channels at its rate are used */
  int channels[MYAKU_N_RF_ROLES];
  MyakuRing rings[MYAKU_N_RF_ROLES];
  double radians_per_unit;
  gint64 next_index;
} MyakuReceiver;

typedef struct {
  gint64 index;
  double amplitude;
  double phase_rad; /* 0 if the sensor reports none */
  double blood;     /* the chosen quantity as a logarithm that rises in systole; NAN if it is 0 */
} MyakuRadioReading;

/* FALSE, with nothing to clear, if the setup gives none of the quantities. */
gboolean myaku_receiver_init(MyakuReceiver *self, const MyakuSetup *setup);
void myaku_receiver_clear(MyakuReceiver *self);

gboolean myaku_receiver_gives(const MyakuReceiver *self, MyakuQuantity quantity);
gboolean myaku_receiver_gives_phase(const MyakuReceiver *self);
void myaku_receiver_take(MyakuReceiver *self, const MyakuSamples *samples);
/* The next reading for which every channel has come; FALSE when there is none yet. */
gboolean myaku_receiver_read(MyakuReceiver *self, MyakuQuantity quantity,
                             MyakuRadioReading *reading);
