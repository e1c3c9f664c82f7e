/* Finds the rate of breathing in slow waves that rise and fall with it. */
#pragma once

#include "dsp/ring.h"

#define MYAKU_BREATH_RATE_HZ 4.0
#define MYAKU_BREATH_WINDOW 128 /* 32 s */
#define MYAKU_BREATH_N_BINS 80  /* up to 75 a minute */

/* A wave at MYAKU_BREATH_RATE_HZ, made either from a signal or from one value for each beat. */
typedef struct {
  MyakuRing ring;
  double least_band_share;
  double sums[2]; /* weighted, for the next two samples */
  double weights[2];
  double last_s;
  double last_value;
} MyakuBreathWave;

/* The heartbeat's harmonics fold faintly into the band of breathing. With less power there than
 * `least_band_share` of that above it, the wave counts as still. */
void myaku_breath_wave_init(MyakuBreathWave *self, double least_band_share);
void myaku_breath_wave_clear(MyakuBreathWave *self);
void myaku_breath_wave_add_samples(MyakuBreathWave *self, double time_s, double rate_hz,
                                   const double *values, gsize count);
void myaku_breath_wave_add_point(MyakuBreathWave *self, double time_s, double value);
/* Whether the latest window repeats at a rate that its spectrum gave. Drift does not, nor do slow
 * breaths at one of their harmonics. */
gboolean myaku_breath_wave_repeats(const MyakuBreathWave *self, double per_minute);

/* The spectra of any number of waves, each counting by how clear a peak it has. The older count for
 * less. All zeros is an empty one. */
typedef struct {
  double power[MYAKU_BREATH_N_BINS];
} MyakuBreathSpectrum;

typedef enum {
  MYAKU_BREATH_MISSING, /* too short, stale or flat */
  MYAKU_BREATH_STILL,   /* it has died away, or only the heartbeat is left */
  MYAKU_BREATH_TAKEN,
} MyakuBreathState;

void myaku_breath_spectrum_fade(MyakuBreathSpectrum *self, double kept_share);
/* Adds the latest window of a wave, up to `highest_hz`. It is flat if it swings by no more
 * than the share `least_swing` of its level. */
MyakuBreathState myaku_breath_spectrum_add(MyakuBreathSpectrum *self, const MyakuBreathWave *wave,
                                           double now_s, double highest_hz, double least_swing);
/* The share of the power that lies around the highest peak, whose rate is set unless that is 0. */
double myaku_breath_spectrum_find_rate(const MyakuBreathSpectrum *self, double *per_minute);
