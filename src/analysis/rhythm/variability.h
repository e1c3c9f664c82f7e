/* The sums from which the figures of heart-rate variability come, so that a recording of any length
 * takes the same memory. All zeros is an empty sum. */
#pragma once

#include "analysis/rhythm/hrv-stage.h"

/* The spectrum is the mean of those of stretches no longer than this. */
#define MYAKU_HRV_SEGMENT_S 300.0

/* A running mean and sum of squared deviations, by Welford's method. */
typedef struct {
  guint count;
  double mean;
  double squares;
} MyakuMoments;

typedef struct {
  guint n_points;
  MyakuMoments normal;
  MyakuMoments steps; /* from each normal interval to the next */
  guint n_large_steps;
  double jitter_squares; /* of the normal intervals */
} MyakuTimeSums;

/* `previous` may be NULL. */
void myaku_time_sums_add(MyakuTimeSums *self, const MyakuHrvPoint *previous,
                         const MyakuHrvPoint *point);
/* Whether the steps between intervals are largely the work of noise. */
gboolean myaku_time_sums_are_noisy(const MyakuTimeSums *self);
/* Sets SDNN, RMSSD, pNN50, SD1, SD2 and the share corrected. */
void myaku_time_sums_describe(const MyakuTimeSums *self, MyakuMeasures *measures);

typedef struct {
  double density[MYAKU_HRV_N_BINS]; /* each weighted by its stretch's length */
  double weight_s[MYAKU_HRV_N_BINS];
  double longest_s;
  gboolean met_artefacts; /* a stretch was long enough, but too much of it was not normal */
} MyakuSpectrumSums;

/* Whether too much is missing between two normal points for a curve to be drawn across. */
gboolean myaku_hrv_is_break(const MyakuHrvPoint *before, const MyakuHrvPoint *after);
/* The points have no break and span MYAKU_HRV_SEGMENT_S at most. Too few add nothing. */
void myaku_spectrum_sums_add(MyakuSpectrumSums *self, const MyakuHrvPoint *points, guint count);
/* Sets the three bands, LF/HF and the detail's spectrum. */
void myaku_spectrum_sums_describe(const MyakuSpectrumSums *self, MyakuMeasures *measures,
                                  MyakuHrvDetail *detail);
