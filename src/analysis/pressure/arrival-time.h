/* Arrival time: from an R peak to the peak of the pulse that it caused.
 *
 * A sensor may delay one channel by more than a beat, so that is not always the next pulse. Each
 * pulse is matched to the R peak that lies nearest to a reference time before it. */
#pragma once

#include "core/beat.h"

typedef struct {
  const GArray *ecg;
  const GArray *pulse;
} MyakuBeatPair;

/* The pulses that peak within a span of time. */
typedef struct {
  guint n_pulses;
  guint n_clean;    /* the rest is of these, and 0 without any */
  double arrival_s; /* the mean of the middle half */
  double spread_s;  /* a robust SD */
  double rate_bpm;
  double middle_s; /* their mean time */
} MyakuArrival;

MyakuArrival myaku_arrival_over(const MyakuBeatPair *beats, double from_s, double to_s,
                                double reference_s);
/* Whether enough pulses are clean, and keep step with the ECG. */
gboolean myaku_arrival_is_steady(const MyakuArrival *self);

/* Finds the reference, or 0. It is the steady one nearest to `expected_s`, if that is not 0; else
 * the next pulse's, unless the pulses clearly follow the intervals of other R peaks.
 * `present_s`, unless it is 0, is the reference so far, which is always among those tried. */
double myaku_arrival_find_reference(const MyakuBeatPair *beats, double from_s, double to_s,
                                    double present_s, double expected_s);
