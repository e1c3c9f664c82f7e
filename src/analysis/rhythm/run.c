#include "analysis/rhythm/run.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "dsp/statistics.h"

/* A burst of fibrillation can hide in a run that is calm as a whole. */
#define PART (MYAKU_CVRR_INTERVALS / 3)

/* A sudden shortening and then a leap is a premature beat, whatever its label. The leap is this
 * share of the mean and this many times the run's larger steps; the shortening is half that. */
#define LEAP_SHARE 0.14
#define LEAP_STEPS 4.5

G_STATIC_ASSERT(MYAKU_CVRR_INTERVALS <= MYAKU_RHYTHM_WINDOW);

static gboolean
holds_chaos(const MyakuRun *self)
{
  for (guint end = MYAKU_CVRR_INTERVALS; end >= PART; end -= PART)
    if (myaku_rhythm_is_chaotic(self->intervals_s + end - PART, PART))
      return TRUE;
  return myaku_rhythm_is_chaotic(self->intervals_s, MYAKU_CVRR_INTERVALS);
}

/* Noise passes for variability, and so for health. After a noisy count a wide spread is no excuse,
 * or counting would go on until an artefact supplied one. */
static gboolean
is_noisy(const MyakuRun *self)
{
  double squares = 0;

  for (gsize i = 0; i < MYAKU_CVRR_INTERVALS; i++)
    squares += self->jitters_s[i] * self->jitters_s[i];
  return myaku_jitter_spoils(
      sqrt(squares / MYAKU_CVRR_INTERVALS),
      self->was_noisy ? 0 : gsl_stats_sd(self->intervals_s, 1, MYAKU_CVRR_INTERVALS),
      gsl_stats_mean(self->intervals_s, 1, MYAKU_CVRR_INTERVALS));
}

/* How many intervals of a full count lie up to the last premature beat in it; 0 if there is none.
 * In a very steady heart, one such beat would double CVR-R. */
static guint
count_spoiled(const MyakuRun *self)
{
  const double *at = self->intervals_s;
  double steps_s[MYAKU_CVRR_INTERVALS - 1];

  for (gsize i = 0; i < G_N_ELEMENTS(steps_s); i++)
    steps_s[i] = fabs(at[i + 1] - at[i]);

  double leap_s = fmax(LEAP_SHARE * gsl_stats_mean(at, 1, MYAKU_CVRR_INTERVALS),
                       LEAP_STEPS * myaku_quantile(steps_s, G_N_ELEMENTS(steps_s), 0.75));

  for (guint i = MYAKU_CVRR_INTERVALS - 1; i >= 3; i--)
    if (at[i] - at[i - 1] > leap_s &&
        fmax(at[i - 2] - at[i - 1], at[i - 3] - at[i - 2]) > leap_s / 2)
      return i + 1;
  return 0;
}

static void
drop_first(MyakuRun *self, guint count)
{
  for (guint i = 0; i < count; i++)
    self->from_s += self->intervals_s[i];
  self->n_restarts += count > 0;
  self->count -= count;
  memmove(self->intervals_s, self->intervals_s + count, self->count * sizeof *self->intervals_s);
  memmove(self->jitters_s, self->jitters_s + count, self->count * sizeof *self->jitters_s);
}

void
myaku_run_add(MyakuRun *self, const MyakuInterval *interval, const MyakuRhythmTracker *tracker)
{
  double begins_s = interval->time_s - interval->length_s;

  if (myaku_run_is_complete(self) || begins_s < self->start_s)
    return;
  myaku_rhythm_tally_add(&self->tally, interval, tracker);
  if (!interval->normal || !interval->follows)
    drop_first(self, self->count);
  if (!interval->normal)
    return;

  if (self->count == 0)
    self->from_s = begins_s;
  self->to_s = interval->time_s;
  self->jitters_s[self->count] = interval->jitter_s;
  self->intervals_s[self->count++] = interval->length_s;
  if (myaku_run_is_complete(self)) {
    self->was_chaotic = holds_chaos(self);
    self->was_noisy = is_noisy(self);
    drop_first(self, self->was_chaotic || self->was_noisy ? self->count : count_spoiled(self));
  }
  self->longest = MAX(self->longest, self->count);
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
