/* The candidates that were chosen in the open seconds, and how much like a heart's they look. */
#pragma once

#include "analysis/beats/selection.h"

typedef struct {
  MyakuChoice chosen[MYAKU_MAX_CHOSEN];
  guint count;

  double qualities[MYAKU_MAX_CHOSEN];
  double quality;      /* their mean, less an allowance if they are few */
  double merit;        /* negative if they have neither a rhythm nor the form of beats */
  gboolean believable; /* on their own, with no help from the past */
  gboolean orderly;
  gboolean sudden; /* they rise out of a calm, as no swing of the arm does */
} MyakuSequence;

/* Fills in all that follows `count`. In a short clip, the first or the last may be cut off. */
void myaku_sequence_assess(MyakuSequence *self, const MyakuFinder *finder, gboolean is_clip);
/* 0 if there are fewer than two. */
double myaku_sequence_get_mean_interval_s(const MyakuSequence *self);

/* The steadiest point of one of them. */
static inline double
myaku_sequence_get_time_s(const MyakuSequence *self, guint index)
{
  return self->chosen[index].candidate->time_s - self->chosen[index].candidate->lead_s;
}
