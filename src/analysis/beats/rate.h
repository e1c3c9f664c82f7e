/* The rate of a list of beats: of its last seconds, and of the whole. */
#pragma once

#include "core/beat.h"

typedef struct {
  double duration_s;
  gint64 count;
} MyakuIntervalSum;

/* Running sums, since a live list drops its old beats. All zeros is the start. */
typedef struct {
  MyakuIntervalSum sure;
  MyakuIntervalSum doubtful;
  double quality_sum;
  gint64 n_beats;
  double last_s; /* the last beat counted */
} MyakuTally;

/* Counts the beats before a time that are not counted yet. */
void myaku_tally_add(MyakuTally *self, const GArray *beats, double until_s);
/* Both are FALSE if there are too few intervals. */
gboolean myaku_tally_get_rate(const MyakuTally *self, double *rate_bpm);
gboolean myaku_beats_get_recent_rate(const GArray *beats, double *rate_bpm);
/* The mean of the last few; 0 if there are none. */
double myaku_beats_get_recent_quality(const GArray *beats);
