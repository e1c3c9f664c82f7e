#include "formats/text/shape.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

#define MAX_EXAMINED 3000
#define MIN_EXAMINED 40
/* Fewer samples hold too few beats to show spikes or a period. */
#define MIN_LONG_WAVE 400
/* So many values that often repeat are a slow or flat signal sooner than a paced heart. */
#define MIN_STILL_WAVE 1500
/* These lie between what the ECGs, PPGs and interval lists of the public records show. */
#define SPIKY_KURTOSIS 4
#define ROUND_KURTOSIS (-1.2)
#define SPIKY_PERSISTENCE 0.15
#define SMOOTH_PERSISTENCE 0.55
#define SMOOTH 0.9
#define VERY_SMOOTH 0.95
#define FAST_HEART_MS 600
/* In samples. Breathing and the baroreflex sway intervals faster than this. */
#define MIN_WAVE_PERIOD 40
#define MIN_REPEAT_CORRELATION 0.5

#define WINDOW_S 2
#define MIN_ECG_RATE_HZ 50
/* Moving means of these lengths part QRS complexes from pulse waves, and those from drift. */
#define FINE_S 0.02
#define MEDIUM_S 0.1
#define COARSE_S 0.8
#define MIN_ECG_SHARPNESS 0.2
#define MIN_ECG_KURTOSIS 3
#define MAX_PPG_SHARPNESS 0.12

static double
correlate(const double *values, gsize count, gsize lag)
{
  return gsl_stats_correlation(values, 1, values + lag, 1, count - lag);
}

/* The first lag at which the series comes round again, or 0. */
static gsize
find_period(const double *values, gsize count)
{
  gsize lag = 1;

  while (lag < count / 2 && correlate(values, count, lag) > 0)
    lag += 1 + lag / 32;
  for (; lag < count / 2; lag += 1 + lag / 32)
    if (correlate(values, count, lag) > MIN_REPEAT_CORRELATION)
      return lag;
  return 0;
}

gboolean
myaku_shape_is_waveform(const double *values, gsize count)
{
  double steps[MAX_EXAMINED];
  gsize n_still = 0;

  if (count < MIN_EXAMINED)
    return FALSE;
  count = MIN(count, MAX_EXAMINED);
  for (gsize i = 1; i < count; i++) {
    steps[i - 1] = values[i] - values[i - 1];
    n_still += steps[i - 1] == 0;
  }
  if (count >= MIN_STILL_WAVE && n_still * 3 > count)
    return TRUE;

  /* A wave goes on as it was going. Intervals jump about, and turn back after an early beat. */
  double persistence = correlate(steps, count - 1, 1);
  double kurtosis = gsl_stats_kurtosis(steps, 1, count - 1);
  double smoothness = correlate(values, count, 1);
  gboolean is_spiky = kurtosis > SPIKY_KURTOSIS;

  if (count >= MIN_LONG_WAVE && is_spiky && persistence > SPIKY_PERSISTENCE)
    return TRUE;
  /* Slow, deep breathing also sways intervals smoothly, but only those of a slow heart, and in a
   * rounder wave than any pulse. */
  if (persistence > SMOOTH_PERSISTENCE && kurtosis > ROUND_KURTOSIS &&
      (gsl_stats_mean(values, 1, count) < FAST_HEART_MS || smoothness > VERY_SMOOTH))
    return TRUE;
  return count >= MIN_LONG_WAVE && (smoothness > SMOOTH || is_spiky) &&
         find_period(values, count) >= MIN_WAVE_PERIOD;
}

static double
mean_around(const double *sums, gsize count, gsize at, double length)
{
  gsize half = (gsize)(length / 2);
  gsize from = at - MIN(half, at);
  gsize to = MIN(at + half + 1, count);

  return (sums[to] - sums[from]) / (double)(to - from);
}

static MyakuRole
judge_window(const double *values, gsize count, double rate_hz)
{
  g_autofree double *sums = g_new0(double, count + 1);
  g_autofree double *fast = g_new(double, count);
  g_autofree double *slow = g_new(double, count);

  for (gsize i = 0; i < count; i++)
    sums[i + 1] = sums[i] + values[i] - values[0];
  for (gsize i = 0; i < count; i++) {
    double medium = mean_around(sums, count, i, MEDIUM_S * rate_hz);

    fast[i] = mean_around(sums, count, i, FINE_S * rate_hz) - medium;
    slow[i] = medium - mean_around(sums, count, i, COARSE_S * rate_hz);
  }

  double sharpness = gsl_stats_variance(fast, 1, count) / gsl_stats_variance(slow, 1, count);

  if (sharpness < MAX_PPG_SHARPNESS)
    return MYAKU_ROLE_PPG;
  if (rate_hz >= MIN_ECG_RATE_HZ && sharpness > MIN_ECG_SHARPNESS &&
      gsl_stats_kurtosis(fast, 1, count) > MIN_ECG_KURTOSIS)
    return MYAKU_ROLE_ECG;
  return MYAKU_ROLE_OTHER;
}

MyakuRole
myaku_shape_guess_role(const double *values, gsize count, double rate_hz)
{
  gsize length = (gsize)fmin(WINDOW_S * rate_hz, (double)count);
  guint n_windows = 0;
  guint n_ecg = 0;
  guint n_ppg = 0;

  for (gsize at = 0; length >= MIN_EXAMINED && at + length <= count; at += length) {
    MyakuRole role = judge_window(values + at, length, rate_hz);

    n_windows++;
    n_ecg += role == MYAKU_ROLE_ECG;
    n_ppg += role == MYAKU_ROLE_PPG;
  }
  if (n_ecg * 3 > n_windows * 2)
    return MYAKU_ROLE_ECG;
  return n_ppg * 3 > n_windows * 2 ? MYAKU_ROLE_PPG : MYAKU_ROLE_OTHER;
}
