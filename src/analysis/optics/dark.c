#include "analysis/optics/dark.h"

#include <math.h>

/* Lets through an offset that was rounded to whole milliseconds. */
#define WHOLE_TOLERANCE_PERIODS 0.025
#define LAG_TOLERANCE_PERIODS 0.005
/* Waiting longer for a dark sample would hold up the live trace. */
#define MAX_WAIT_S 0.061
/* The wrong frequency must leave this many times the power before it is given up. */
#define DETECTION_MARGIN 9.0

static gboolean
is_whole(double span_s, double mains_hz, double tolerance)
{
  return fabs(remainder(span_s * mains_hz, 1)) <= tolerance;
}

/* The shift of the last dark sample that is not after the lit one. */
static gint64
shift_before(double rate_hz, double delay_s)
{
  return (gint64)floor(-delay_s * rate_hz + 1e-6);
}

/* Walks from `shift` in one direction until a dark sample is whole periods away. */
static gboolean
find_whole(double rate_hz, double delay_s, double mains_hz, int direction, gint64 *shift)
{
  for (;; *shift += direction) {
    double distance_s = delay_s + (double)*shift / rate_hz;

    if (distance_s > MAX_WAIT_S || distance_s < -MYAKU_DARK_REACH_S)
      return FALSE;
    if (is_whole(distance_s, mains_hz, WHOLE_TOLERANCE_PERIODS))
      return TRUE;
  }
}

static MyakuDarkPlan
interpolate(double rate_hz, double delay_s, gint64 before, gint64 after)
{
  double part = (-delay_s * rate_hz - (double)before) / (double)(after - before);

  if (fabs(part) < 1e-6)
    return (MyakuDarkPlan){1, {{FALSE, before, 1}}};
  return (MyakuDarkPlan){2, {{FALSE, before, 1 - part}, {FALSE, after, part}}};
}

/* The slope comes from the newest two samples of the other pattern that are whole periods apart. */
static MyakuDarkPlan
extrapolate(double rate_hz, double delay_s, double other_delay_s, double mains_hz, gint64 shift)
{
  gint64 lag = myaku_mains_get_lag(rate_hz, mains_hz);
  gint64 newest = shift_before(rate_hz, other_delay_s - MAX_WAIT_S);

  if (lag == 0)
    return (MyakuDarkPlan){1, {{FALSE, shift, 1}}};

  double weight = (-delay_s * rate_hz - (double)shift) / (double)lag;

  return (MyakuDarkPlan){
      3, {{FALSE, shift, 1}, {TRUE, newest, weight}, {TRUE, newest - lag, -weight}}};
}

MyakuDarkPlan
myaku_dark_plan(double rate_hz, double delay_s, double other_delay_s, double mains_hz)
{
  gint64 nearest = shift_before(rate_hz, delay_s);
  gint64 before = nearest;
  gint64 after = nearest + 1;
  gboolean has_before = find_whole(rate_hz, delay_s, mains_hz, -1, &before);
  gboolean has_after = find_whole(rate_hz, delay_s, mains_hz, 1, &after);

  if (has_before && has_after)
    return interpolate(rate_hz, delay_s, before, after);
  if (has_before || has_after)
    return extrapolate(rate_hz, delay_s, other_delay_s, mains_hz, has_before ? before : after);
  /* What this leaves of the mains cancels in the differences, which span whole periods. */
  return interpolate(rate_hz, delay_s, nearest, nearest + 1);
}

guint
myaku_mains_get_lag(double rate_hz, double mains_hz)
{
  for (guint lag = 1; lag / rate_hz <= MYAKU_DARK_REACH_S; lag++)
    if (is_whole(lag / rate_hz, mains_hz, LAG_TOLERANCE_PERIODS))
      return lag;
  return 0;
}

static double
nearest_whole_s(double rate_hz, double delay_s, double mains_hz)
{
  double nearest_s = INFINITY;

  for (int direction = -1; direction <= 1; direction += 2) {
    gint64 shift = shift_before(rate_hz, delay_s) + (direction > 0);

    if (find_whole(rate_hz, delay_s, mains_hz, direction, &shift))
      nearest_s = fmin(nearest_s, fabs(delay_s + (double)shift / rate_hz));
  }
  return nearest_s;
}

double
myaku_mains_guess(double rate_hz, double delay_s)
{
  return nearest_whole_s(rate_hz, delay_s, 60) < nearest_whole_s(rate_hz, delay_s, 50) ? 60 : 50;
}

/* Second differences leave out drift. */
static double
unrepeated_power(const MyakuRing *dark, gint64 count, gint64 lag)
{
  double sum = 0;

  for (gint64 i = dark->end - count; i < dark->end; i++)
    sum += pow(myaku_ring_at(dark, i) - 2 * myaku_ring_at(dark, i - lag) +
                   myaku_ring_at(dark, i - 2 * lag),
               2);
  return sum;
}

double
myaku_mains_detect(const MyakuRing *dark, double rate_hz)
{
  gint64 count = (gint64)ceil(rate_hz / 2);
  gint64 lag_50 = myaku_mains_get_lag(rate_hz, 50);
  gint64 lag_60 = myaku_mains_get_lag(rate_hz, 60);

  if (lag_50 == 0 || lag_60 == 0 ||
      dark->end - myaku_ring_get_start(dark) < count + 2 * MAX(lag_50, lag_60))
    return 0;

  double power_50 = unrepeated_power(dark, count, lag_50);
  double power_60 = unrepeated_power(dark, count, lag_60);

  if (power_50 > DETECTION_MARGIN * power_60)
    return 60;
  return power_60 > DETECTION_MARGIN * power_50 ? 50 : 0;
}
