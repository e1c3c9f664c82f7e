/* Follows the pulse's line in the spectrum, for when movement buries its single beats.
 *
 * Steps make lines too, often stronger ones, and there is no accelerometer to name them. So every
 * rate gathers evidence from window to window, and can pass it only to rates close by. The pulse is
 * the line that goes back to clean beats, is rich in harmonics, and is no stronger than it was. */
#pragma once

#include "analysis/beats/trace.h"

#define MYAKU_MOVEMENT_EVERY_S 2.0
#define MYAKU_MOVEMENT_N_RATES 57

/* All zeros knows nothing. */
typedef struct {
  float evidence[MYAKU_MOVEMENT_N_RATES];

  /* The best line. */
  double hz;
  double crest_s; /* one crest of its wave */
  double line_power;
  double presence;     /* 0 to 1: how steadily it has stood out */
  double past_hz;      /* where it has lately been, while sure */
  gboolean steady;     /* enough to bridge a bad stretch */
  gboolean sure;       /* enough to keep a pulse believed */
  gboolean convincing; /* enough to be believed with no beats before it */
  double followed_s;   /* for how long it has been sure in the midst of movement */
  double total_power;
  double foreign_share; /* of that, away from the line's multiples */

  /* The same when the pulse was last undisturbed; 0 if it never was. */
  double calm_hz;
  double calm_line_power;
  double calm_total_power;
} MyakuMovement;

/* Looks at the newest window; call it every MYAKU_MOVEMENT_EVERY_S. */
void myaku_movement_update(MyakuMovement *self, const MyakuTrace *trace);
/* Tells of regular beats at this rate, and whether they look like nothing but a pulse. */
void myaku_movement_confirm(MyakuMovement *self, double hz, gboolean sound);

/* The longer the pulse was followed through movement, the longer a bad stretch may be bridged. */
double myaku_movement_get_credit_s(const MyakuMovement *self);
/* Whether the line is slow enough to be breathing, or faint enough to be a sideband of it. */
gboolean myaku_movement_may_be_breathing(const MyakuMovement *self);
/* Whether the line is a better guide than the single beats. */
gboolean myaku_movement_prevails(const MyakuMovement *self, gboolean beats_look_sound);
/* The first systolic peak after a time, by the line. `sign` is the pulse's polarity. */
double myaku_movement_get_beat_s(const MyakuMovement *self, double after_s, int sign);
