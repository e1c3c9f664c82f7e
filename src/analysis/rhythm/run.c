#include "analysis/rhythm/run.h"

#include <gsl/gsl_statistics_double.h>

/* A burst of fibrillation can hide in a run that is calm as a whole. */
#define PART (MYAKU_CVRR_INTERVALS / 3)

G_STATIC_ASSERT(MYAKU_CVRR_INTERVALS <= MYAKU_RHYTHM_WINDOW);

static gboolean
holds_chaos(const MyakuRun *self)
{
  for (guint end = MYAKU_CVRR_INTERVALS; end >= PART; end -= PART)
    if (myaku_rhythm_is_chaotic(self->intervals_s + end - PART, PART))
      return TRUE;
  return myaku_rhythm_is_chaotic(self->intervals_s, MYAKU_CVRR_INTERVALS);
}

static void
restart(MyakuRun *self)
{
  self->n_restarts += self->count > 0;
  self->count = 0;
}

void
myaku_run_add(MyakuRun *self, const MyakuInterval *interval, const MyakuRhythmTracker *tracker)
{
  double begins_s = interval->time_s - interval->length_s;

  if (myaku_run_is_complete(self) || begins_s < self->start_s)
    return;
  if (interval->clear)
    myaku_rhythm_tally_add(&self->tally, tracker);
  if (!interval->normal || !interval->follows)
    restart(self);
  if (!interval->normal)
    return;

  if (self->count == 0)
    self->from_s = begins_s;
  self->to_s = interval->time_s;
  self->intervals_s[self->count++] = interval->length_s;
  self->longest = MAX(self->longest, self->count);
  if (myaku_run_is_complete(self)) {
    self->was_chaotic = holds_chaos(self);
    if (self->was_chaotic)
      restart(self);
  }
}

gboolean
myaku_run_is_complete(const MyakuRun *self)
{
  return self->count == MYAKU_CVRR_INTERVALS;
}

MyakuRhythm
myaku_run_get_rhythm(const MyakuRun *self)
{
  return self->was_chaotic ? MYAKU_RHYTHM_FIBRILLATION : myaku_rhythm_tally_get(&self->tally);
}

double
myaku_run_get_cvrr(const MyakuRun *self)
{
  double mean_s = gsl_stats_mean(self->intervals_s, 1, self->count);

  return 100 * gsl_stats_sd_m(self->intervals_s, 1, self->count, mean_s) / mean_s;
}
