#include "analysis/rhythm/rhythm.h"

#include <glib/gi18n-lib.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

#define LEAST_INTERVALS 24
#define JUDGE_EVERY 8
#define STALE_S 15.0

/* Enough past intervals to follow two waves: the breath and the blood pressure's. */
#define MODEL_ORDER 4
/* The part of an interval that its predecessors do not foretell, as a share of the interval. Sinus
 * arrhythmia grows as the heart slows, so the limit does too. */
#define SURPRISE_PER_S 0.11
#define LEAST_SURPRISE 0.07
#define MOST_SURPRISE 0.11
/* In fibrillation the past explains almost none of the deviation. */
#define RANDOM_SHARE 0.87
/* This many times the limit is past any sinus rhythm, with a pattern or without. */
#define GROSS 1.5
/* A few outliers are not chaos: the typical step must be this large beside the limit. */
#define TYPICAL_STEP 0.7

/* An interval this much shorter than both its neighbours is premature, whatever its label. */
#define PREMATURE_SHARE 0.75
#define FREQUENT_ECTOPY 0.10
#define SUSTAINED_FIBRILLATION 0.25
/* More unclear intervals than this, for each clear one, could hide any rhythm. */
#define MOST_UNCLEAR 0.33

/* The share of the variance that an autoregressive model leaves, by Levinson's recursion. */
static double
unexplained_share(const double *values, guint count, double mean)
{
  double covariance[MODEL_ORDER + 1] = {0};
  double weights[MODEL_ORDER + 1] = {0};

  for (guint lag = 0; lag <= MODEL_ORDER; lag++)
    for (guint i = lag; i < count; i++)
      covariance[lag] += (values[i] - mean) * (values[i - lag] - mean);

  double error = covariance[0];

  for (guint order = 1; order <= MODEL_ORDER && error > 0; order++) {
    double reflection = covariance[order];

    for (guint j = 1; j < order; j++)
      reflection -= weights[j] * covariance[order - j];
    reflection /= error;
    for (guint j = 1; 2 * j <= order; j++) {
      double near = weights[j];
      double far = weights[order - j];

      weights[j] = near - reflection * far;
      weights[order - j] = far - reflection * near;
    }
    weights[order] = reflection;
    error *= 1 - reflection * reflection;
  }
  return error / covariance[0] * (count - 1) / (count - 1 - MODEL_ORDER);
}

gboolean
myaku_rhythm_is_chaotic(const double *intervals_s, guint count)
{
  if (count < LEAST_INTERVALS)
    return FALSE;

  double mean_s = gsl_stats_mean(intervals_s, 1, count);
  /* Fewer intervals scatter more by chance, so they must show more. */
  double limit_s = mean_s * CLAMP(SURPRISE_PER_S * mean_s, LEAST_SURPRISE, MOST_SURPRISE) *
                   pow((double)MYAKU_RHYTHM_WINDOW / count, 0.25);
  guint n_large_steps = 0;

  for (guint i = 1; i < count; i++)
    n_large_steps += fabs(intervals_s[i] - intervals_s[i - 1]) > TYPICAL_STEP * limit_s;
  if (2 * n_large_steps < count)
    return FALSE;

  double random_share = sqrt(unexplained_share(intervals_s, count, mean_s));
  double surprise_s = random_share * gsl_stats_sd_m(intervals_s, 1, count, mean_s);

  return surprise_s > limit_s * (random_share > RANDOM_SHARE ? 1 : GROSS);
}

static const MyakuInterval *
get_recent(const MyakuRhythmTracker *self, guint age)
{
  return &self->window[(self->count - 1 - age) % MYAKU_RHYTHM_WINDOW];
}

static gboolean
is_premature(const MyakuRhythmTracker *self, guint age, guint n_held)
{
  const MyakuInterval *after = get_recent(self, age);

  if (after->ends_early || age + 2 >= n_held)
    return after->ends_early;

  const MyakuInterval *middle = get_recent(self, age + 1);
  const MyakuInterval *before = get_recent(self, age + 2);

  return middle->normal &&
         middle->length_s < PREMATURE_SHARE * fmin(before->length_s, after->length_s);
}

static MyakuRhythm
judge(const MyakuRhythmTracker *self, guint n_held)
{
  double normal_s[MYAKU_RHYTHM_WINDOW];
  guint n_normal = 0;
  guint n_premature = 0;

  for (guint age = 0; age < n_held; age++) {
    if (get_recent(self, age)->normal)
      normal_s[n_normal++] = get_recent(self, age)->length_s;
    n_premature += is_premature(self, age, n_held);
  }
  if (myaku_rhythm_is_chaotic(normal_s, n_normal))
    return MYAKU_RHYTHM_FIBRILLATION;
  return n_premature >= FREQUENT_ECTOPY * n_held ? MYAKU_RHYTHM_ECTOPY : MYAKU_RHYTHM_REGULAR;
}

void
myaku_rhythm_tracker_add(MyakuRhythmTracker *self, const MyakuInterval *interval)
{
  if (!interval->clear)
    return;
  self->window[self->count++ % MYAKU_RHYTHM_WINDOW] = *interval;

  guint n_held = MIN(self->count, MYAKU_RHYTHM_WINDOW);

  self->premature = is_premature(self, 0, n_held);
  if (n_held >= LEAST_INTERVALS && self->count % JUDGE_EVERY == 0)
    self->rhythm = judge(self, n_held);
}

MyakuRhythm
myaku_rhythm_tracker_get(const MyakuRhythmTracker *self, double now_s)
{
  return self->count > 0 && now_s - get_recent(self, 0)->time_s < STALE_S ? self->rhythm
                                                                          : MYAKU_RHYTHM_UNKNOWN;
}

void
myaku_rhythm_tally_add(MyakuRhythmTally *self, const MyakuInterval *interval,
                       const MyakuRhythmTracker *tracker)
{
  if (!interval->clear) {
    self->n_unclear++;
    return;
  }
  self->n_beats++;
  self->n_premature += tracker->premature;
  self->n_judged += tracker->rhythm != MYAKU_RHYTHM_UNKNOWN;
  self->n_fibrillating += tracker->rhythm == MYAKU_RHYTHM_FIBRILLATION;
}

MyakuRhythm
myaku_rhythm_tally_get(const MyakuRhythmTally *self)
{
  if (self->n_judged == 0 || self->n_beats < LEAST_INTERVALS)
    return MYAKU_RHYTHM_UNKNOWN;
  if (self->n_fibrillating >= SUSTAINED_FIBRILLATION * self->n_judged)
    return MYAKU_RHYTHM_FIBRILLATION;
  if (self->n_premature >= FREQUENT_ECTOPY * self->n_beats)
    return MYAKU_RHYTHM_ECTOPY;
  return self->n_unclear > MOST_UNCLEAR * self->n_beats ? MYAKU_RHYTHM_UNKNOWN
                                                        : MYAKU_RHYTHM_REGULAR;
}

MyakuMeasure
myaku_rhythm_to_measure(MyakuRhythm rhythm)
{
  static const char *const grades[] = {
      [MYAKU_RHYTHM_REGULAR] = N_("regular"),
      [MYAKU_RHYTHM_ECTOPY] = N_("frequent ectopy"),
      [MYAKU_RHYTHM_FIBRILLATION] = N_("fibrillation-like"),
  };

  if (rhythm == MYAKU_RHYTHM_UNKNOWN)
    return myaku_measure_reason(MYAKU_PHRASE(N_("Too few clear beats")));
  return myaku_measure_grade(grades[rhythm]);
}

MyakuPhrase
myaku_rhythm_get_objection(MyakuRhythm rhythm)
{
  if (rhythm == MYAKU_RHYTHM_FIBRILLATION)
    return MYAKU_PHRASE(N_("The rhythm is irregular, as in atrial fibrillation"));
  if (rhythm == MYAKU_RHYTHM_ECTOPY)
    return MYAKU_PHRASE(N_("The rhythm is irregular, with frequent ectopic beats"));
  return (MyakuPhrase){0};
}
