#include "analysis/pressure/arrival-time.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

/* Half a minute at 250 a minute. */
#define MAX_BEATS 128
/* An R peak further than this from where it is expected belongs to another pulse. */
#define MATCH_TOLERANCE_S 0.12
#define MIN_CLEAN_BEATS 3
/* Breathing moves the arrival by 10 ms or so; unrelated beats scatter by far more. */
#define MAX_SPREAD_S 0.030
#define QUARTILES_PER_SD 1.349

/* No pulse peaks sooner after its own R peak, unless the sensor delays the ECG. */
#define SHORTEST_NATURAL_S 0.10
#define SHORTEST_S 0.02
#define LONGEST_S 2.5
#define CANDIDATE_PULSES 3
#define MAX_CANDIDATES 32
/* Another R peak is preferred if the pulses follow it this much more closely. The floor is the
 * jitter of sampling, within which no match is better than another. */
#define CLEARLY_STEADIER 0.5
#define SPREAD_FLOOR_S 0.002
#define MIN_BEATS_TO_COMPARE 8

static gboolean
match_beat(const MyakuBeatPair *beats, guint pulse_index, double reference_s, double *arrival_s,
           double *interval_s)
{
  const MyakuBeat *pulse = myaku_beats_at(beats->pulse, pulse_index);
  double expected_s = pulse->time_s - reference_s;
  guint r = myaku_beats_find(beats->ecg, expected_s - MATCH_TOLERANCE_S);

  if (pulse->kind != MYAKU_BEAT_NORMAL || r == beats->ecg->len ||
      !myaku_beats_get_normal_interval(beats->ecg, r, interval_s))
    return FALSE;
  *arrival_s = pulse->time_s - myaku_beats_at(beats->ecg, r)->time_s;
  return *arrival_s >= fmax(SHORTEST_S, reference_s - MATCH_TOLERANCE_S);
}

MyakuArrival
myaku_arrival_over(const MyakuBeatPair *beats, double from_s, double to_s, double reference_s)
{
  guint first = myaku_beats_find(beats->pulse, from_s);
  guint end = MIN(myaku_beats_find(beats->pulse, to_s), first + MAX_BEATS);
  MyakuArrival arrival = {0};
  double times_s[MAX_BEATS];
  double intervals_s = 0;

  for (guint i = first; i < end; i++) {
    double interval_s;

    arrival.n_pulses++;
    if (!match_beat(beats, i, reference_s, &times_s[arrival.n_clean], &interval_s))
      continue;
    arrival.n_clean++;
    arrival.middle_s += myaku_beats_at(beats->pulse, i)->time_s;
    intervals_s += interval_s;
  }
  if (arrival.n_clean == 0)
    return arrival;

  gsl_sort(times_s, 1, arrival.n_clean);
  arrival.arrival_s = gsl_stats_trmean_from_sorted_data(0.25, times_s, 1, arrival.n_clean);
  arrival.spread_s = (gsl_stats_quantile_from_sorted_data(times_s, 1, arrival.n_clean, 0.75) -
                      gsl_stats_quantile_from_sorted_data(times_s, 1, arrival.n_clean, 0.25)) /
                     QUARTILES_PER_SD;
  arrival.rate_bpm = 60 * arrival.n_clean / intervals_s;
  arrival.middle_s /= arrival.n_clean;
  return arrival;
}

gboolean
myaku_arrival_is_steady(const MyakuArrival *self)
{
  return self->n_clean >= MIN_CLEAN_BEATS && 2 * self->n_clean >= self->n_pulses &&
         self->spread_s <= MAX_SPREAD_S;
}

static gboolean
is_clearly_steadier(const MyakuArrival *one, const MyakuArrival *other)
{
  return one->n_clean >= MIN_BEATS_TO_COMPARE &&
         one->spread_s + SPREAD_FLOOR_S < CLEARLY_STEADIER * (other->spread_s + SPREAD_FLOOR_S);
}

/* Candidates come in order of length. */
static gboolean
replaces(const MyakuArrival *longer, const MyakuArrival *best, double expected_s)
{
  if (expected_s > 0)
    return fabs(longer->arrival_s - expected_s) < fabs(best->arrival_s - expected_s);
  if (best->arrival_s < SHORTEST_NATURAL_S)
    return !is_clearly_steadier(best, longer);
  return is_clearly_steadier(longer, best);
}

/* The times from each of the last few normal pulses back to the R peaks before it. Several pulses
 * are asked, as any one may have lost its own R peak. */
static guint
list_candidates(const MyakuBeatPair *beats, double to_s, double *candidates_s)
{
  guint n_pulses = 0;
  guint count = 0;

  for (guint i = myaku_beats_find(beats->pulse, to_s); i-- > 0 && n_pulses < CANDIDATE_PULSES;) {
    const MyakuBeat *pulse = myaku_beats_at(beats->pulse, i);
    guint end = myaku_beats_find(beats->ecg, pulse->time_s);

    if (pulse->kind != MYAKU_BEAT_NORMAL)
      continue;
    n_pulses++;
    for (guint r = myaku_beats_find(beats->ecg, pulse->time_s - LONGEST_S);
         r < end && count < MAX_CANDIDATES; r++)
      candidates_s[count++] = pulse->time_s - myaku_beats_at(beats->ecg, r)->time_s;
  }
  return count;
}

double
myaku_arrival_find_reference(const MyakuBeatPair *beats, double from_s, double to_s,
                             double present_s, double expected_s)
{
  double candidates_s[1 + MAX_CANDIDATES] = {present_s};
  guint count = 1 + list_candidates(beats, to_s, candidates_s + 1);
  MyakuArrival best = {0};

  gsl_sort(candidates_s, 1, count);
  for (guint i = present_s > 0 ? 0 : 1; i < count; i++) {
    MyakuArrival arrival = myaku_arrival_over(beats, from_s, to_s, candidates_s[i]);

    if (myaku_arrival_is_steady(&arrival) &&
        (best.n_clean == 0 || replaces(&arrival, &best, expected_s)))
      best = arrival;
  }
  return best.arrival_s;
}
