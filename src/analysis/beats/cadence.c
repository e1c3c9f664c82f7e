#include "analysis/beats/cadence.h"

#include <math.h>

/* A beat is early when its interval falls short by this many usual swings, within these limits:
 * breathing shortens intervals by degrees, and an ectopic beat does so at once. */
#define EARLY_SWINGS 3.5
#define LEAST_EARLY_SHARE 0.12
#define MOST_EARLY_SHARE 0.27
/* Assumed until the person's own is known, and worth this many beats. */
#define FIRST_SWING 0.05
#define FIRST_SWING_BEATS 3
#define SWING_MEMORY_BEATS 20
/* Between the quartiles of the intervals, as a share. */
#define IRREGULAR_SPREAD 0.3
/* An interval this much longer than its neighbours is a pause, or hides a beat. */
#define PAUSE_RATIO 1.65

static double
get_swing(const MyakuCadence *self)
{
  return self->n_swings > 0 ? self->swing : FIRST_SWING;
}

static double
get_early_share(const MyakuCadence *self)
{
  return CLAMP(EARLY_SWINGS * get_swing(self), LEAST_EARLY_SHARE, MOST_EARLY_SHARE);
}

double
myaku_cadence_get_regularity(const MyakuCadence *self)
{
  double short_s = myaku_recent_get_quantile(&self->intervals_s, 0.25);
  double long_s = myaku_recent_get_quantile(&self->intervals_s, 0.75);

  return long_s > 0 ? 1 - MIN((long_s - short_s) / (IRREGULAR_SPREAD * long_s), 1) : 0;
}

MyakuBeatKind
myaku_cadence_judge(const MyakuCadence *self, double interval_s, double next_s)
{
  double usual_s =
      self->intervals_s.count > 0 ? myaku_recent_get_median(&self->intervals_s) : next_s;
  double before_s = self->last_normal_s > 0 ? self->last_normal_s : usual_s;
  double share = get_early_share(self);
  double expected_s = MIN(usual_s, before_s);

  if (interval_s <= 0 || usual_s <= 0)
    return MYAKU_BEAT_NORMAL;
  if (interval_s < (1 - MOST_EARLY_SHARE) * expected_s)
    return MYAKU_BEAT_ECTOPIC;
  if (interval_s < (1 - share) * expected_s && (1 - share) * next_s > interval_s)
    return MYAKU_BEAT_ECTOPIC;
  if (self->last_kind != MYAKU_BEAT_ECTOPIC && interval_s > PAUSE_RATIO * MAX(usual_s, before_s))
    return MYAKU_BEAT_DOUBTFUL;
  return MYAKU_BEAT_NORMAL;
}

gboolean
myaku_cadence_is_hasty(const MyakuCadence *self, double interval_s, double next_s)
{
  double usual_s = myaku_recent_get_median(&self->intervals_s);
  double before_s = self->last_normal_s > 0 ? self->last_normal_s : usual_s;
  double share = get_early_share(self);

  if (interval_s <= 0)
    return FALSE;
  /* Within a run of ectopic beats, the median is the run's own. */
  if (interval_s <
      (1 - share) * (self->last_kind == MYAKU_BEAT_ECTOPIC ? before_s : MIN(usual_s, before_s)))
    return TRUE;
  return interval_s < (1 - MOST_EARLY_SHARE) * next_s ||
         (interval_s < (1 - share / 3) * before_s && interval_s < (1 - share) * next_s);
}

gboolean
myaku_cadence_is_tardy(const MyakuCadence *self, double interval_s)
{
  double usual_s = myaku_recent_get_median(&self->intervals_s);

  return usual_s > 0 && self->last_kind != MYAKU_BEAT_ECTOPIC &&
         interval_s > (1 + get_early_share(self)) * MAX(usual_s, self->last_normal_s);
}

gboolean
myaku_cadence_is_punctual(const MyakuCadence *self, double interval_s, double next_s)
{
  double usual_s = myaku_recent_get_median(&self->intervals_s);

  return MAX(fabs(interval_s - usual_s), fabs(next_s - usual_s)) < LEAST_EARLY_SHARE * usual_s;
}

void
myaku_cadence_learn(MyakuCadence *self, double interval_s, MyakuBeatKind kind)
{
  gboolean normal =
      interval_s > 0 && kind == MYAKU_BEAT_NORMAL && self->last_kind == MYAKU_BEAT_NORMAL;

  if (normal && self->last_was_normal) {
    double change = fabs(interval_s - self->last_normal_s) / self->last_normal_s;
    double swing = get_swing(self);

    self->n_swings = MIN(self->n_swings + 1, SWING_MEMORY_BEATS - FIRST_SWING_BEATS);
    self->swing = swing + (change - swing) / (self->n_swings + FIRST_SWING_BEATS);
  }
  if (interval_s > 0)
    myaku_recent_add(&self->intervals_s, interval_s);
  if (normal)
    self->last_normal_s = interval_s;
  self->last_was_normal = normal;
  self->last_kind = kind;
}
