/* One attempt at CVR-R on one signal: the first 100 consecutive normal intervals after a time. */
#pragma once

#include "analysis/rhythm/grading.h"
#include "analysis/rhythm/rhythm.h"

typedef struct {
  double start_s; /* no interval that begins earlier counts */
  double intervals_s[MYAKU_CVRR_INTERVALS];
  float jitters_s[MYAKU_CVRR_INTERVALS];
  guint count;
  guint longest;
  guint n_restarts;
  double from_s; /* what the counted intervals span */
  double to_s;
  MyakuRhythmTally tally; /* of every beat since the start, counted or not */
  gboolean was_chaotic;   /* a full count was thrown away for it */
  gboolean was_noisy;     /* the same */
} MyakuRun;

/* The tracker has taken the interval already. A complete run takes no more. */
void myaku_run_add(MyakuRun *self, const MyakuInterval *interval,
                   const MyakuRhythmTracker *tracker);
gboolean myaku_run_is_complete(const MyakuRun *self);
/* The rhythm from the start until the run was complete, or until now. */
MyakuRhythm myaku_run_get_rhythm(const MyakuRun *self);
/* In per cent, of a complete run. */
double myaku_run_get_cvrr(const MyakuRun *self);
