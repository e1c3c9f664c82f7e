#include "analysis/rhythm/intervals.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/beats/beat-stage.h"

/* 250 and 24 a minute. No sinus beat lies outside these, whatever its label. */
#define SHORTEST_S 0.24
#define LONGEST_S 2.5
/* How long the clearness of a signal is remembered. */
#define MEMORY_S 600.0
/* The pulse overstates variability, so it must be the better signal by a wide margin. */
#define ECG_LEAST_SHARE 0.7
/* The two signals' beats settle at different moments. */
#define ECG_HEAD_START_S MYAKU_BEATS_SETTLE_S
/* Noise both mars a pulse's outline and moves its slow upstroke: by about this, times the root of
 * the quality that is lost. A QRS complex is too steep to be moved. */
#define PULSE_JITTER_S 0.035
/* Jitter matters from this share of the mean interval, and of the spread. */
#define JITTER_OF_MEAN 0.01
#define JITTER_OF_SPREAD 0.5
/* Rounded intervals often equal the one before, to the millisecond, and otherwise differ from it by
 * whole steps. It takes this many of each to tell. */
#define TIE_S 0.0015
#define ROUNDING_CASES 4

static MyakuCondition
get_condition(const MyakuIntervalReader *self, MyakuSignal signal)
{
  return myaku_beat_stage_get_status(self->beat_stage, signal)->condition;
}

gboolean
myaku_interval_reader_is_ready_made(const MyakuIntervalReader *self, MyakuSignal signal)
{
  return myaku_beat_stage_get_status(self->beat_stage, signal)->from_intervals;
}

gboolean
myaku_interval_reader_init(MyakuIntervalReader *self, MyakuAnalyzer *analyzer)
{
  *self = (MyakuIntervalReader){
      .analyzer = analyzer,
      .beat_stage = myaku_analyzer_get_stage(analyzer, &myaku_beat_stage),
  };
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++)
    self->of[signal].last_s = -INFINITY;
  return self->beat_stage != NULL;
}

static gboolean
make_interval(const GArray *beats, guint index, MyakuSignal signal, MyakuInterval *interval)
{
  if (!myaku_beats_get_interval(beats, index, &interval->length_s) || interval->length_s <= 0)
    return FALSE;

  const MyakuBeat *start = myaku_beats_at(beats, index - 1);
  const MyakuBeat *end = myaku_beats_at(beats, index);

  interval->time_s = end->time_s;
  interval->amplitude = end->amplitude;
  if (signal == MYAKU_SIGNAL_PULSE)
    interval->jitter_s =
        (float)(PULSE_JITTER_S * sqrt(fmax(1 - (start->quality + end->quality) / 2, 0)));
  interval->clear = start->kind != MYAKU_BEAT_DOUBTFUL && end->kind != MYAKU_BEAT_DOUBTFUL &&
                    interval->length_s >= SHORTEST_S && interval->length_s <= LONGEST_S;
  interval->normal =
      interval->clear && start->kind == MYAKU_BEAT_NORMAL && end->kind == MYAKU_BEAT_NORMAL;
  interval->ends_early = end->kind == MYAKU_BEAT_ECTOPIC;
  return TRUE;
}

static void
add_rounding(MyakuRounding *self, MyakuInterval *interval)
{
  double step_s = fabs(interval->length_s - self->last_s);

  self->last_s = interval->length_s;
  if (step_s < TIE_S)
    self->n_ties++;
  else
    self->least_step_s = self->n_steps++ > 0 ? fmin(self->least_step_s, step_s) : step_s;
  /* Each end is off by up to half a step, with a variance of a twelfth of its square. */
  if (MIN(self->n_ties, self->n_steps) >= ROUNDING_CASES)
    interval->jitter_s = fmaxf(interval->jitter_s, (float)(self->least_step_s / sqrt(6)));
}

static guint
find_next(const MyakuIntervalReader *self, MyakuSignal signal, const GArray *beats)
{
  guint guess = self->of[signal].next;
  double last_s = self->of[signal].last_s;

  if (guess > 0 && guess <= beats->len && myaku_beats_at(beats, guess - 1)->time_s == last_s)
    return guess;
  return myaku_beats_find(beats, nextafter(last_s, INFINITY));
}

/* Both signals fade by the time that either covers, so their ratio stays fair. */
static void
count_clear(MyakuIntervalReader *self, MyakuSignal signal, double length_s)
{
  for (MyakuSignal each = 0; each < MYAKU_N_BEAT_SIGNALS; each++)
    self->of[each].clear_s *= 1 - length_s / MEMORY_S;
  self->of[signal].clear_s += length_s;
}

void
myaku_interval_reader_read(MyakuIntervalReader *self, gboolean at_end, MyakuIntervalFunc take,
                           gpointer user_data)
{
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++) {
    const GArray *beats = myaku_analyzer_get_beats(self->analyzer, signal);
    double until_s =
        at_end ? INFINITY : myaku_beat_stage_get_status(self->beat_stage, signal)->settled_s;
    guint i = find_next(self, signal, beats);

    for (; i < beats->len && myaku_beats_at(beats, i)->time_s < until_s; i++) {
      MyakuInterval interval = {.follows = self->of[signal].joined};

      self->of[signal].last_s = myaku_beats_at(beats, i)->time_s;
      self->of[signal].joined = make_interval(beats, i, signal, &interval);
      if (interval.normal && myaku_interval_reader_is_ready_made(self, signal))
        add_rounding(&self->of[signal].rounding, &interval);
      if (interval.clear)
        count_clear(self, signal, interval.length_s);
      if (self->of[signal].joined)
        take(user_data, signal, &interval);
    }
    self->of[signal].next = i;
  }
}

MyakuSignal
myaku_interval_reader_get_source(const MyakuIntervalReader *self)
{
  double ecg_s = self->of[MYAKU_SIGNAL_ECG].clear_s + ECG_HEAD_START_S;

  return get_condition(self, MYAKU_SIGNAL_ECG) != MYAKU_CONDITION_ABSENT &&
                 ecg_s >= ECG_LEAST_SHARE * self->of[MYAKU_SIGNAL_PULSE].clear_s
             ? MYAKU_SIGNAL_ECG
             : MYAKU_SIGNAL_PULSE;
}

gboolean
myaku_jitter_spoils(double jitter_s, double spread_s, double mean_s)
{
  return jitter_s > fmax(JITTER_OF_MEAN * mean_s, JITTER_OF_SPREAD * spread_s);
}

MyakuPhrase
myaku_interval_reader_explain_jitter(const MyakuIntervalReader *self, MyakuSignal signal)
{
  if (myaku_interval_reader_is_ready_made(self, signal))
    return MYAKU_PHRASE(N_("The beat intervals are rounded too coarsely"));
  return myaku_condition_get_reason(MYAKU_CONDITION_NOISE, signal);
}

MyakuPhrase
myaku_interval_reader_get_trouble(const MyakuIntervalReader *self, MyakuSignal signal)
{
  MyakuCondition condition = get_condition(self, signal);

  if (condition == MYAKU_CONDITION_GOOD || condition == MYAKU_CONDITION_STARTING)
    return (MyakuPhrase){0};
  return myaku_condition_get_reason(condition, signal);
}
