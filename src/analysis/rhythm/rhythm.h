/* Tells a sinus rhythm, however strongly it follows the breath, from fibrillation and ectopy. */
#pragma once

#include "analysis/rhythm/intervals.h"

#define MYAKU_RHYTHM_WINDOW 100

typedef enum {
  MYAKU_RHYTHM_UNKNOWN, /* too few clear beats */
  MYAKU_RHYTHM_REGULAR,
  MYAKU_RHYTHM_ECTOPY,
  MYAKU_RHYTHM_FIBRILLATION,
} MyakuRhythm;

/* Follows the latest clear intervals. All zeros has seen none. */
typedef struct {
  MyakuInterval window[MYAKU_RHYTHM_WINDOW];
  guint64 count;
  MyakuRhythm rhythm;
  gboolean premature; /* the newest interval revealed a premature beat */
} MyakuRhythmTracker;

/* What a tracker found over any span of time. All zeros is an empty one. */
typedef struct {
  guint n_beats; /* the clear ones */
  guint n_unclear;
  guint n_premature;
  guint n_judged;
  guint n_fibrillating;
} MyakuRhythmTally;

void myaku_rhythm_tracker_add(MyakuRhythmTracker *self, const MyakuInterval *interval);
/* Unknown once the beats have stopped coming. */
MyakuRhythm myaku_rhythm_tracker_get(const MyakuRhythmTracker *self, double now_s);

/* Counts the interval that the tracker took last. */
void myaku_rhythm_tally_add(MyakuRhythmTally *self, const MyakuInterval *interval,
                            const MyakuRhythmTracker *tracker);
MyakuRhythm myaku_rhythm_tally_get(const MyakuRhythmTally *self);

/* Whether intervals vary both widely and unpredictably. There are MYAKU_RHYTHM_WINDOW at most. */
gboolean myaku_rhythm_is_chaotic(const double *intervals_s, guint count);

MyakuMeasure myaku_rhythm_to_measure(MyakuRhythm rhythm);
/* Why variability says nothing of the autonomic nerves in an irregular rhythm. */
MyakuPhrase myaku_rhythm_get_objection(MyakuRhythm rhythm);

static inline gboolean
myaku_rhythm_is_irregular(MyakuRhythm rhythm)
{
  return rhythm == MYAKU_RHYTHM_ECTOPY || rhythm == MYAKU_RHYTHM_FIBRILLATION;
}
