#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/rhythm/intervals.h"
#include "analysis/rhythm/variability.h"

#define LEAST_INTERVALS 20
/* A share needs more cases than a mean does. */
#define LEAST_FOR_PNN50 50
/* 50 ms, and a hair more, so that rounding cannot count a step of exactly 50. */
#define LARGE_STEP_MS 50.001

static void
add_moment(MyakuMoments *self, double value)
{
  double deviation = value - self->mean;

  self->mean += deviation / ++self->count;
  self->squares += deviation * (value - self->mean);
}

static double
get_variance(const MyakuMoments *self)
{
  return self->squares / (self->count - 1);
}

void
myaku_time_sums_add(MyakuTimeSums *self, const MyakuHrvPoint *previous, const MyakuHrvPoint *point)
{
  self->n_points++;
  if (!point->normal)
    return;
  add_moment(&self->normal, point->interval_ms);
  self->jitter_squares += point->jitter_ms * point->jitter_ms;
  if (previous && previous->normal && point->follows) {
    double step_ms = (double)point->interval_ms - previous->interval_ms;

    add_moment(&self->steps, step_ms);
    self->n_large_steps += fabs(step_ms) > LARGE_STEP_MS;
  }
}

/* Successive intervals share a beat, so a step between them has three times their jitter's
 * variance. */
gboolean
myaku_time_sums_are_noisy(const MyakuTimeSums *self)
{
  return self->steps.count >= LEAST_INTERVALS &&
         myaku_jitter_spoils(sqrt(self->jitter_squares / self->normal.count) / 1000,
                             sqrt(get_variance(&self->steps) / 3) / 1000, self->normal.mean / 1000);
}

static MyakuMeasure
if_enough(double value, guint n_steps, guint least)
{
  if (n_steps < least)
    return myaku_measure_reason(MYAKU_PHRASE(N_("Needs {1} normal beats"), least));
  return myaku_measure_value(value);
}

void
myaku_time_sums_describe(const MyakuTimeSums *self, MyakuMeasures *measures)
{
  const MyakuMoments *steps = &self->steps;
  guint count = steps->count;
  double variance = get_variance(&self->normal);
  double sd1_squared = get_variance(steps) / 2;
  MyakuMeasure *of = measures->of;

  of[MYAKU_MEASURE_SDNN] = if_enough(sqrt(variance), count, LEAST_INTERVALS);
  of[MYAKU_MEASURE_RMSSD] =
      if_enough(sqrt(steps->squares / count + steps->mean * steps->mean), count, LEAST_INTERVALS);
  of[MYAKU_MEASURE_PNN50] = if_enough(100.0 * self->n_large_steps / count, count, LEAST_FOR_PNN50);
  of[MYAKU_MEASURE_SD1] = if_enough(sqrt(sd1_squared), count, LEAST_INTERVALS);
  of[MYAKU_MEASURE_SD2] =
      if_enough(sqrt(fmax(2 * variance - sd1_squared, 0)), count, LEAST_INTERVALS);
  of[MYAKU_MEASURE_CORRECTED_SHARE] =
      self->n_points < LEAST_INTERVALS
          ? of[MYAKU_MEASURE_SDNN]
          : myaku_measure_value(100.0 * (self->n_points - self->normal.count) / self->n_points);
}
