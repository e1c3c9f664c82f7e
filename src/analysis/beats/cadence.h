/* Tells early and late beats from the swing of a normal rhythm, by their intervals alone. */
#pragma once

#include "analysis/beats/recent.h"
#include "core/beat.h"

/* A longer time without a beat is a pause or a lost signal, and no interval. */
#define MYAKU_LONGEST_INTERVAL_S 4.0

/* All zeros knows nothing yet. */
typedef struct {
  MyakuRecent intervals_s;
  double swing; /* the usual change from one normal interval to the next, as a share */
  guint n_swings;
  double last_normal_s; /* the last interval between two normal beats */
  gboolean last_was_normal;
  MyakuBeatKind last_kind;
} MyakuCadence;

/* From 0 if the last intervals were all different, to 1 if most were alike. */
double myaku_cadence_get_regularity(const MyakuCadence *self);
/* Judges the beat between two intervals, either of which is 0 if it is not known. */
MyakuBeatKind myaku_cadence_judge(const MyakuCadence *self, double interval_s, double next_s);
/* Whether it comes sooner than is usual, though perhaps not enough to tell by that alone. */
gboolean myaku_cadence_is_hasty(const MyakuCadence *self, double interval_s, double next_s);
/* Whether it comes later than is usual, with no early beat before it to explain that. */
gboolean myaku_cadence_is_tardy(const MyakuCadence *self, double interval_s);
/* Whether both intervals are the usual one, as far as the rhythm is steady. */
gboolean myaku_cadence_is_punctual(const MyakuCadence *self, double interval_s, double next_s);
/* Takes in that beat, with the kind that it was finally given. */
void myaku_cadence_learn(MyakuCadence *self, double interval_s, MyakuBeatKind kind);
