/* The time-difference method. Every sample gives a pair: the relative change over Δt of infrared
 * and of red. The pairs lie on a line whose slope is p. A second's worth is summed up as a block.
 */
#pragma once

#include "analysis/optics/light.h"

typedef struct {
  double p;
  double correlation;
  double power;      /* the variance of the infrared changes, by which the block is weighed */
  double scatter;    /* the RMS distance of the pairs from the line */
  double scatter_hz; /* the RMS frequency of that distance: high if it is noise */
  double perfusion;  /* the largest systolic fall of infrared, as a share of its level */
  double abruptness; /* the skewness of infrared's slope: over 0 if it falls faster than it rises */
  double light;      /* the lesser colour's mean level */
  gboolean clipped;
} MyakuBlock;

typedef struct _MyakuPairs MyakuPairs;

MyakuPairs *myaku_pairs_new(const MyakuLightLayout *layout);
void myaku_pairs_free(MyakuPairs *self);

/* Sets Δt for a pulse of this length. `mains_hz` is 0 if it is not known. */
void myaku_pairs_tune(MyakuPairs *self, double beat_s, double mains_hz);
double myaku_pairs_get_interval_s(const MyakuPairs *self);
/* Exchanges the colours, and forgets the past. */
void myaku_pairs_set_swapped(MyakuPairs *self, gboolean swapped);

/* TRUE when the sample completes a block. No pair spans a skipped index. */
gboolean myaku_pairs_add(MyakuPairs *self, const MyakuLightSample *sample, MyakuBlock *block);
/* At the end: the last block, if enough of it came. */
gboolean myaku_pairs_flush(MyakuPairs *self, MyakuBlock *block);
