/* Decides, from the levels that the meters measure, when to jump, step or hold. */
#pragma once

#include "analysis/optics/drive.h"
#include "analysis/optics/gain-rules.h"
#include "analysis/optics/pulse-search.h"

typedef enum {
  MYAKU_GAIN_SEARCHING,
  MYAKU_GAIN_HOLDING,
  MYAKU_GAIN_NO_FINGER,
  MYAKU_GAIN_AT_LIMIT,
  MYAKU_GAIN_MANUAL,
} MyakuGainState;

/* The reasons to jump other than the level itself. */
typedef enum {
  MYAKU_URGE_NONE,
  MYAKU_URGE_SHIFT,
  MYAKU_URGE_BUTTON,
  MYAKU_URGE_COLD,
} MyakuUrge;

/* What the rest of the analysis knows. */
typedef struct {
  gboolean has_beats;
  gboolean lacks_beats; /* for long enough at this gain to be sure */
  gboolean moving;
  gboolean cold;
} MyakuEvidence;

typedef struct {
  MyakuDrive drive;
  MyakuLevelMeter meters[MYAKU_MAX_LEDS]; /* in the order of the LEDs, if there are as many */
  guint n_meters;
  gboolean steps_only;
  double balance; /* by what factor red and infrared may differ */

  MyakuGainState state;
  gboolean works; /* the present gain gives a pulse in the band */
  MyakuUrge urge;
  guint n_jumps;     /* in a row; each is checked and repeated */
  int last_step;     /* its direction, until the level holds */
  gboolean had_band; /* the level has held since it was last sought */
  MyakuPulseSearch search;
  gboolean had_pulse;              /* so a lost pulse is a lost finger, not a lack of light */
  double steady;                   /* the DC level that this gain gave */
  double ceilings[MYAKU_MAX_LEDS]; /* the LED values at which the signal clipped */
  double clipped_s;
  double in_band_s; /* the last time that it was */
} MyakuRegulator;

/* After a change that is not ours to measure across: another gain, or another finger. */
void myaku_regulator_restart(MyakuRegulator *self, double time_s);
/* Asks for a jump as soon as the level is known. */
void myaku_regulator_urge(MyakuRegulator *self, MyakuUrge urge);
/* Whether the pulse's height is wanted sooner than the next R peak or whole window can give it. */
gboolean myaku_regulator_is_hurried(const MyakuRegulator *self);
/* Whether a decision is due even without a new window. */
gboolean myaku_regulator_is_due(const MyakuRegulator *self);
/* Call then, and when the meters have a new window, and no answer from the sensor is awaited. */
void myaku_regulator_decide(MyakuRegulator *self, const MyakuEvidence *evidence);
