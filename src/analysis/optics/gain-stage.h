/* Measures the optical level, and keeps it in the band by setting the sensor's LEDs and amplifiers.
 * It notes each change as an event of the category MYAKU_EVENT_GAIN. */
#pragma once

#include "analysis/optics/initial-gain.h"
#include "analysis/optics/regulator.h"

/* Settings, beside MYAKU_SETTING_INITIAL_LEVELS. The last two are also learnt and remembered. */
#define MYAKU_SETTING_GAIN_MODE "gain.mode"              /* s: a mode's name */
#define MYAKU_SETTING_SAVED_GAIN "gain.saved"            /* a{si}: values by control */
#define MYAKU_SETTING_LED_EXPONENT "sensor.led-exponent" /* d: see response-curve.h */

#define MYAKU_COMMAND_ADJUST_GAIN "gain.adjust"
/* Moves the LED by `value` levels, which may be 0, and holds it until the gain is adjusted. */
#define MYAKU_COMMAND_MANUAL_GAIN "gain.manual"

typedef enum {
  MYAKU_GAIN_MODE_JUMP, /* and step near the band */
  MYAKU_GAIN_MODE_STEP,
  MYAKU_GAIN_MODE_ON_REQUEST, /* only when Adjust Gain is pressed */
  MYAKU_N_GAIN_MODES,
} MyakuGainMode;

const char *myaku_gain_mode_to_name(MyakuGainMode mode);
/* Leaves `mode` as it is for an unknown name. */
gboolean myaku_gain_mode_from_name(const char *name, MyakuGainMode *mode);
MyakuGainMode myaku_gain_mode_from_settings(GVariant *settings);

typedef struct {
  gboolean has_level;
  double level; /* H, from 0 to 1 */
  MyakuZone zone;
  gboolean raw;   /* the level is the peak light, not the pulse's height */
  gboolean gated; /* its windows follow the ECG */

  gboolean can_control; /* the rest is set only if so */
  MyakuGainState state;
  guint n_leds;
  gint32 leds[MYAKU_MAX_LEDS]; /* infrared first */
  double led_level;            /* of the first, up to 9 */
  gint32 amplifier;            /* 0 for none */
  MyakuPhrase action;
  double action_s;
  MyakuPhrase trouble;
} MyakuGainDetail;

extern const MyakuStage myaku_gain_stage;
