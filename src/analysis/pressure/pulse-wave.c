#include "analysis/pressure/pulse-wave.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

/* The e wave marks the end of ejection, which shortens with the root of the beat's length. These
 * bound its delay after the a wave, for a beat of one second. */
#define EARLIEST_E_S 0.22
#define LATEST_E_S 0.48

gboolean
myaku_pulse_wave_scale(MyakuPulseWave *self)
{
  for (MyakuWaveKind kind = 0; kind < MYAKU_N_WAVES; kind++) {
    double *wave = self->of[kind];
    double base = kind == MYAKU_WAVE_PULSE ? gsl_stats_min(wave, 1, self->length) : 0;
    double height = gsl_stats_max(wave, 1, self->length) - base;

    if (!(height > 0))
      return FALSE;
    for (guint i = 0; i < self->length; i++)
      wave[i] = (wave[i] - base) / height;
  }
  return TRUE;
}

/* The most extreme turning point strictly between two indices: a maximum for a sign of 1, a
 * minimum for -1. 0 if there is none. */
static guint
find_turn(const double *wave, guint after, guint before, double sign)
{
  guint best = 0;

  for (guint i = after + 1; i < before; i++)
    if (sign * (wave[i] - wave[i - 1]) > 0 && sign * (wave[i] - wave[i + 1]) >= 0 &&
        (best == 0 || sign * (wave[i] - wave[best]) > 0))
      best = i;
  return best;
}

static guint
find_next_minimum(const double *wave, guint after, guint before)
{
  for (guint i = after + 1; i < before; i++)
    if (wave[i] < 0 && wave[i] <= wave[i + 1])
      return i;
  return 0;
}

/* Where the rise from b to e slackens most. */
static guint
find_inflection(const double *wave, guint b, guint e)
{
  double slope[MYAKU_WAVE_MAX_LENGTH] = {0};

  for (guint i = b; i <= e; i++)
    slope[i] = wave[i + 1] - wave[i - 1];
  return find_turn(slope, b, e, -1);
}

static void
find_late_peaks(const MyakuPulseWave *self, MyakuPeaks *peaks)
{
  const double *wave = self->of[MYAKU_WAVE_ACCELERATION];
  guint *at = peaks->index;
  double scale = sqrt((double)self->length * MYAKU_WAVE_RATE_HZ);
  guint earliest = MAX(at[MYAKU_PEAK_B], at[MYAKU_PEAK_A] + (guint)(EARLIEST_E_S * scale));
  guint latest = MIN(self->length - 1, at[MYAKU_PEAK_A] + (guint)(LATEST_E_S * scale));

  at[MYAKU_PEAK_E] = find_turn(wave, earliest, latest, 1);
  if (at[MYAKU_PEAK_E] == 0)
    return;
  at[MYAKU_PEAK_C] = find_turn(wave, at[MYAKU_PEAK_B], at[MYAKU_PEAK_E], 1);
  if (at[MYAKU_PEAK_C] > 0) {
    at[MYAKU_PEAK_D] = find_turn(wave, at[MYAKU_PEAK_C], at[MYAKU_PEAK_E], -1);
    return;
  }
  at[MYAKU_PEAK_C] = at[MYAKU_PEAK_D] = find_inflection(wave, at[MYAKU_PEAK_B], at[MYAKU_PEAK_E]);
  peaks->merged = at[MYAKU_PEAK_C] > 0;
}

MyakuPeaks
myaku_pulse_wave_find_peaks(const MyakuPulseWave *self)
{
  const double *wave = self->of[MYAKU_WAVE_ACCELERATION];
  MyakuPeaks peaks = {0};
  guint *at = peaks.index;

  at[MYAKU_PEAK_A] = find_turn(wave, 0, MYAKU_WAVE_UPSTROKE + 1, 1);
  if (at[MYAKU_PEAK_A] == 0 || wave[at[MYAKU_PEAK_A]] <= 0)
    return (MyakuPeaks){0};
  at[MYAKU_PEAK_B] = find_next_minimum(wave, at[MYAKU_PEAK_A], self->length - 1);
  if (at[MYAKU_PEAK_B] > 0)
    find_late_peaks(self, &peaks);
  for (MyakuPeak peak = 0; peak < MYAKU_N_PEAKS; peak++) {
    peaks.found[peak] = at[peak] > 0;
    peaks.height[peak] = peaks.found[peak] ? wave[at[peak]] / wave[at[MYAKU_PEAK_A]] : 0;
  }
  return peaks;
}

gboolean
myaku_peaks_get_ageing_index(const MyakuPeaks *self, double *index)
{
  for (MyakuPeak peak = 0; peak < MYAKU_N_PEAKS; peak++)
    if (!self->found[peak])
      return FALSE;
  *index = self->height[MYAKU_PEAK_B] - self->height[MYAKU_PEAK_C] - self->height[MYAKU_PEAK_D] -
           self->height[MYAKU_PEAK_E];
  return TRUE;
}
