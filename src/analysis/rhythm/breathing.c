#include "analysis/rhythm/breathing.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "dsp/periodogram.h"

#define FFT_SIZE 256
#define BIN_HZ (MYAKU_BREATH_RATE_HZ / FFT_SIZE)
/* 4.7 a minute: the lowest bin that the window keeps apart from drift. */
#define FIRST_BIN 5
/* The main lobe of the window, to either side. */
#define PEAK_BINS 3
/* Drift and the waves of blood pressure outweigh breathing at the low end. Below this frequency,
 * power is scaled down in proportion. */
#define FULL_WEIGHT_HZ 0.3
#define LONGEST_HOLE_S 4.0
/* Beats take a while to settle. */
#define STALE_S 10.0
/* A wave is still when its last 15 s swing this little beside the whole window. */
#define STILL_SAMPLES 60
#define STILL_SHARE 0.15
/* A breath later, a wave differs from itself at most this much, beside half a breath later. */
#define MAX_MISMATCH 0.7

void
myaku_breath_wave_init(MyakuBreathWave *self, double least_band_share)
{
  *self = (MyakuBreathWave){.least_band_share = least_band_share, .last_s = -INFINITY};
  myaku_ring_init(&self->ring, MYAKU_BREATH_WINDOW);
}

void
myaku_breath_wave_clear(MyakuBreathWave *self)
{
  myaku_ring_clear(&self->ring);
}

static void
restart_after_hole(MyakuBreathWave *self, double time_s, double value)
{
  if (time_s - self->last_s <= LONGEST_HOLE_S)
    return;
  *self = (MyakuBreathWave){.ring = self->ring,
                            .least_band_share = self->least_band_share,
                            .last_s = time_s,
                            .last_value = value};
  myaku_ring_restart(&self->ring, (gint64)floor(time_s * MYAKU_BREATH_RATE_HZ));
}

/* Each sample is shared between the two outputs beside it, which keeps the pulse's harmonics from
 * folding down among the breaths. */
void
myaku_breath_wave_add_samples(MyakuBreathWave *self, double time_s, double rate_hz,
                              const double *values, gsize count)
{
  double step = MYAKU_BREATH_RATE_HZ / rate_hz;

  restart_after_hole(self, time_s, values[0]);

  double share = time_s * MYAKU_BREATH_RATE_HZ - (double)self->ring.end;

  for (gsize i = 0; i < count; i++) {
    while (share >= 1) {
      if (self->weights[0] > 0)
        self->last_value = self->sums[0] / self->weights[0];
      myaku_ring_push(&self->ring, self->last_value);
      self->sums[0] = self->sums[1];
      self->weights[0] = self->weights[1];
      self->sums[1] = self->weights[1] = 0;
      share--;
    }
    self->sums[0] += (1 - share) * values[i];
    self->weights[0] += 1 - share;
    self->sums[1] += share * values[i];
    self->weights[1] += share;
    share += step;
  }
  self->last_s = time_s + (double)(count - 1) / rate_hz;
}

void
myaku_breath_wave_add_point(MyakuBreathWave *self, double time_s, double value)
{
  restart_after_hole(self, time_s, value);
  while (time_s > self->last_s && self->ring.end / MYAKU_BREATH_RATE_HZ <= time_s) {
    double share = (self->ring.end / MYAKU_BREATH_RATE_HZ - self->last_s) / (time_s - self->last_s);

    myaku_ring_push(&self->ring, self->last_value + fmax(share, 0) * (value - self->last_value));
  }
  self->last_s = time_s;
  self->last_value = value;
}

/* The mean square of the wave's change over `lag` samples. */
static double
get_mismatch(const double *values, double lag)
{
  guint whole = (guint)lag;
  guint count = MYAKU_BREATH_WINDOW - whole - 1;
  double sum = 0;

  for (guint i = 0; i < count; i++) {
    const double *later = values + i + whole;
    double change = later[0] + (lag - whole) * (later[1] - later[0]) - values[i];

    sum += change * change;
  }
  return sum / count;
}

gboolean
myaku_breath_wave_repeats(const MyakuBreathWave *self, double per_minute)
{
  double values[MYAKU_BREATH_WINDOW];
  double period = 60 * MYAKU_BREATH_RATE_HZ / per_minute;

  return 2 * period <= MYAKU_BREATH_WINDOW &&
         myaku_ring_read(&self->ring, self->ring.end - MYAKU_BREATH_WINDOW, values,
                         MYAKU_BREATH_WINDOW) &&
         get_mismatch(values, period) < MAX_MISMATCH * get_mismatch(values, period / 2);
}

void
myaku_breath_spectrum_fade(MyakuBreathSpectrum *self, double kept_share)
{
  for (guint bin = 0; bin < MYAKU_BREATH_N_BINS; bin++)
    self->power[bin] *= kept_share;
}

/* Returns the share of the power around the highest peak, or 0 if the highest bin is no peak. */
static double
find_peak(const double *power, guint *peak, double *total)
{
  double near = 0;

  *peak = gsl_stats_max_index(power, 1, MYAKU_BREATH_N_BINS);
  *total = 0;
  for (guint bin = 0; bin < MYAKU_BREATH_N_BINS; bin++) {
    *total += power[bin];
    if (bin + PEAK_BINS >= *peak && bin <= *peak + PEAK_BINS)
      near += power[bin];
  }
  return *peak > FIRST_BIN && *peak + 1 < MYAKU_BREATH_N_BINS ? near / *total : 0;
}

static gboolean
is_above_band(const double *power, double highest_hz, double least_share)
{
  double inside = 0;
  double above = 0;

  for (guint bin = FIRST_BIN; bin < FFT_SIZE / 2; bin++) {
    if (bin < MYAKU_BREATH_N_BINS && bin * BIN_HZ <= highest_hz)
      inside += power[bin];
    else
      above += power[bin];
  }
  return inside < least_share * above;
}

MyakuBreathState
myaku_breath_spectrum_add(MyakuBreathSpectrum *self, const MyakuBreathWave *wave, double now_s,
                          double highest_hz, double least_swing)
{
  double values[FFT_SIZE];
  double total;
  guint peak;

  if (now_s - wave->last_s > STALE_S ||
      !myaku_ring_read(&wave->ring, wave->ring.end - MYAKU_BREATH_WINDOW, values,
                       MYAKU_BREATH_WINDOW))
    return MYAKU_BREATH_MISSING;

  double swing = gsl_stats_sd(values, 1, MYAKU_BREATH_WINDOW);

  if (swing <= least_swing * fabs(wave->last_value))
    return MYAKU_BREATH_MISSING;
  if (gsl_stats_sd(values + MYAKU_BREATH_WINDOW - STILL_SAMPLES, 1, STILL_SAMPLES) <
      STILL_SHARE * swing)
    return MYAKU_BREATH_STILL;

  myaku_periodogram(values, MYAKU_BREATH_WINDOW, FFT_SIZE, MYAKU_BREATH_RATE_HZ);
  if (is_above_band(values, highest_hz, wave->least_band_share))
    return MYAKU_BREATH_STILL;
  for (guint bin = 0; bin < MYAKU_BREATH_N_BINS; bin++)
    values[bin] *=
        bin < FIRST_BIN || bin * BIN_HZ > highest_hz ? 0 : fmin(bin * BIN_HZ / FULL_WEIGHT_HZ, 1);

  double clarity = find_peak(values, &peak, &total);

  for (guint bin = 0; clarity > 0 && bin < MYAKU_BREATH_N_BINS; bin++)
    self->power[bin] += clarity * clarity * values[bin] / total;
  return MYAKU_BREATH_TAKEN;
}

double
myaku_breath_spectrum_find_rate(const MyakuBreathSpectrum *self, double *per_minute)
{
  double total;
  guint peak;
  double clarity = find_peak(self->power, &peak, &total);

  if (clarity > 0) {
    const double *at = self->power + peak;

    *per_minute = 60 * BIN_HZ * (peak + (at[1] - at[-1]) / (2 * (2 * at[0] - at[1] - at[-1])));
  }
  return clarity;
}
