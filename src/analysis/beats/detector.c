#include "analysis/beats/detector.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/beats/judge.h"
#include "analysis/beats/spans.h"
#include "analysis/beats/spectrum.h"

#define MIN_RATE_HZ 12.0
#define MAX_RATE_HZ 1e6
/* Amplitudes are kept as floats. */
#define MAX_VALUE 1e36
#define SETTLE_EVERY_S MYAKU_MOVEMENT_EVERY_S
#define LOOK_AHEAD_S 3.0
/* A beat that is ruled on later may lie this far before the time that was settled. */
#define SETTLE_MARGIN_S 0.85
/* Spans stay until they have left the spectrum's window. */
#define SPANS_S (MYAKU_SPECTRUM_WINDOW_S - LOOK_AHEAD_S)
/* Settled candidates stay this long, as neighbours of the open ones. */
#define NEIGHBOURS_S 1.3
/* Over a shorter gap the trace holds its value; after a longer one it starts anew. */
#define LONG_GAP_S 1.5
/* Samples are ignored for this long after a change of gain. */
#define STEP_S 0.06
/* The edges of a step, or of a lead coming off, look like beats within this margin. */
#define EDGE_MARGIN_S 0.07

#define FLAT_S 1.5
#define HUM_SHARE 0.5
#define STARTING_S 4.0
/* Beats are overdue after this long, or this many usual intervals. */
#define OVERDUE_S 2.0
#define OVERDUE_INTERVALS 1.8
/* A trace is quiet if no bump reaches this share of a beat's height. */
#define QUIET_SHARE 0.35
/* The last beat's own T wave, or second wave, is no noise. */
#define AFTERMATH_S 0.6
/* What a QRS complex of 0.5 mV measures, for an ECG that has shown none yet. */
#define SMALL_QRS_HEIGHT_MV 0.1

struct _MyakuDetector {
  MyakuChannel form;
  MyakuTrace trace;
  const MyakuFinder *finder;
  gpointer finder_state;
  GArray *candidates;
  GArray *spans;
  GArray *beats;
  double presumed_height;
  gboolean follows_movement;

  gboolean running;
  double started_s;
  gint64 next_pushed; /* the index after the newest sample */
  gint64 next_index;  /* the same, of those that the trace has taken */
  gint64 n_to_settle; /* input samples until beats are next settled */

  MyakuJudge judge;
  MyakuJudge preview; /* the copy that ruled on the open seconds */
  guint n_open_beats;
  gboolean stale; /* the open beats are to be ruled on again */
  double now_s;
};

MyakuPhrase
myaku_detector_check_form(const MyakuChannel *form)
{
  if (form->rate_hz < MIN_RATE_HZ)
    return MYAKU_PHRASE(N_("The sampling rate is too low to show beats"));
  if (!(form->rate_hz <= MAX_RATE_HZ &&
        fabs(form->scale) * (fabs(form->baseline) + G_MAXINT32) < MAX_VALUE))
    return MYAKU_PHRASE(N_("The signal’s sampling rate or scale is not credible"));
  return (MyakuPhrase){0};
}

MyakuDetector *
myaku_detector_new(MyakuSignal signal, const MyakuChannel *form, GArray *beats)
{
  MyakuDetector *self = g_new0(MyakuDetector, 1);

  self->form = (MyakuChannel){.rate_hz = form->rate_hz, .offset_s = form->offset_s};
  self->finder = signal == MYAKU_SIGNAL_ECG ? &myaku_qrs_finder : &myaku_pulse_finder;
  myaku_trace_init(&self->trace, form->rate_hz, self->finder->blur_s);
  self->finder_state = self->finder->create(&self->trace);
  self->candidates = g_array_new(FALSE, FALSE, sizeof(MyakuCandidate));
  self->spans = myaku_spans_new();
  self->beats = beats;
  self->follows_movement = signal == MYAKU_SIGNAL_PULSE;
  if (signal == MYAKU_SIGNAL_ECG && g_strcmp0(form->unit, "mV") == 0)
    self->presumed_height = SMALL_QRS_HEIGHT_MV;
  myaku_judge_init(&self->judge, self->finder, self->finder_state, self->spans);
  self->preview = self->judge;
  return self;
}

void
myaku_detector_free(MyakuDetector *self)
{
  self->finder->destroy(self->finder_state);
  myaku_trace_clear(&self->trace);
  g_array_unref(self->candidates);
  g_array_unref(self->spans);
  g_free(self);
}

static double
get_end_s(const MyakuDetector *self)
{
  return myaku_channel_time_s(&self->form, self->next_index);
}

static MyakuCandidate *
get_candidate(const MyakuDetector *self, guint index)
{
  return &g_array_index(self->candidates, MyakuCandidate, index);
}

static void
drop_edges(MyakuDetector *self)
{
  for (guint i = self->candidates->len; self->spans->len > 0 && i-- > 0;) {
    double time_s = get_candidate(self, i)->near_s;

    if (myaku_spans_find(self->spans, time_s - EDGE_MARGIN_S, time_s + EDGE_MARGIN_S) &
        (MYAKU_SPAN_STEP | MYAKU_SPAN_DETACHED))
      g_array_remove_index(self->candidates, i);
  }
}

static void
rule(MyakuDetector *self, MyakuJudge *judge, double until_s)
{
  g_array_set_size(self->beats, self->beats->len - MIN(self->n_open_beats, self->beats->len));
  self->n_open_beats = 0;
  drop_edges(self);
  myaku_judge_rule(judge, self->candidates, until_s, get_end_s(self) - self->finder->delay_s,
                   self->beats);
}

static void
settle(MyakuDetector *self, double until_s)
{
  guint n_old = 0;

  rule(self, &self->judge, until_s);
  while (n_old < self->candidates->len &&
         get_candidate(self, n_old)->near_s < until_s - NEIGHBOURS_S)
    n_old++;
  g_array_remove_range(self->candidates, 0, n_old);

  /* The spans since the last beat are about to be forgotten. */
  if (myaku_spans_find(self->spans, self->judge.last_beat_s, until_s - SPANS_S) &
      ~MYAKU_SPAN_SMOOTHED)
    self->judge.broken = TRUE;
  myaku_spans_forget(self->spans, until_s - SPANS_S);
  self->stale = TRUE;
}

static void
scan(MyakuDetector *self, const double *values, gsize count)
{
  guint n_known = self->candidates->len;

  myaku_trace_push(&self->trace, values, count);
  self->finder->scan(self->finder_state, self->candidates);
  for (guint i = n_known; i < self->candidates->len; i++)
    self->stale |= get_candidate(self, i)->only_sign != -self->preview.sign;
}

static gint64
count_inputs(const MyakuDetector *self, double duration_s)
{
  return myaku_trace_count(&self->trace, duration_s) * self->trace.factor;
}

/* A change of gain would pass for movement, and what was known of the calm pulse goes with it. */
static void
follow_movement(MyakuDetector *self)
{
  double end_s = get_end_s(self);

  if (!self->judge.moving &&
      myaku_spans_find(self->spans, end_s - MYAKU_SPECTRUM_WINDOW_S, end_s) & MYAKU_SPAN_STEP)
    self->judge.movement = (MyakuMovement){0};
  else if (end_s - self->started_s > MYAKU_SPECTRUM_WINDOW_S / 2)
    myaku_movement_update(&self->judge.movement, &self->trace);
}

/* NULL values hold the last one. */
static void
feed(MyakuDetector *self, const double *values, gint64 count)
{
  while (count > 0) {
    gint64 part = MIN(count, self->n_to_settle);

    scan(self, values, part);
    values = values ? values + part : NULL;
    count -= part;
    self->next_index += part;
    self->n_to_settle -= part;
    if (self->n_to_settle == 0) {
      if (self->follows_movement)
        follow_movement(self);
      settle(self, get_end_s(self) - LOOK_AHEAD_S);
      self->n_to_settle = count_inputs(self, SETTLE_EVERY_S);
    }
  }
}

void
myaku_detector_finish(MyakuDetector *self)
{
  double end_s = get_end_s(self);

  if (!self->running)
    return;
  /* Lets out the candidates that wait for what follows them. */
  scan(self, NULL, count_inputs(self, self->finder->delay_s));
  settle(self, end_s);
  /* A wave that was still rising at the end has no peak. */
  if (self->beats->len > 0 &&
      myaku_beats_at(self->beats, self->beats->len - 1)->time_s > end_s - 1 / self->trace.rate_hz)
    g_array_set_size(self->beats, self->beats->len - 1);
  g_array_set_size(self->candidates, 0);
  self->judge.broken = TRUE;
  self->judge.movement = (MyakuMovement){0};
  self->preview = self->judge;
  self->running = FALSE;
}

static void
take(MyakuDetector *self, gint64 index, const double *values, gint64 count)
{
  double time_s = myaku_channel_time_s(&self->form, index);

  if (time_s - get_end_s(self) > LONG_GAP_S)
    myaku_detector_finish(self);
  if (self->running) {
    feed(self, NULL, index - self->next_index);
  } else {
    myaku_trace_restart(&self->trace, time_s, values[0]);
    self->finder->restart(self->finder_state);
    self->running = TRUE;
    self->started_s = time_s;
    self->next_index = index;
    self->n_to_settle = count_inputs(self, SETTLE_EVERY_S);
  }
  feed(self, values, count);
}

/* Whether the sample at `index` is to be ignored. `end` is lowered to where that may change. */
static gboolean
is_blind(const MyakuDetector *self, gint64 index, gint64 *end)
{
  gboolean blind = FALSE;

  for (guint i = 0; i < self->spans->len; i++) {
    const MyakuSpan *span = &g_array_index(self->spans, MyakuSpan, i);

    if (!(span->kind & (MYAKU_SPAN_STEP | MYAKU_SPAN_DETACHED)))
      continue;

    gint64 from = myaku_channel_index_at(&self->form, span->from_s);
    gint64 until = myaku_channel_index_at(&self->form, span->until_s);

    if (until > index) {
      blind |= from <= index;
      *end = MIN(*end, from <= index ? until : from);
    }
  }
  return blind;
}

void
myaku_detector_push(MyakuDetector *self, const MyakuStretch *stretch)
{
  gint64 index = stretch->index;
  gint64 end = index + (gint64)stretch->count;

  myaku_spans_switch(self->spans, MYAKU_SPAN_SMOOTHED, myaku_channel_time_s(&self->form, index),
                     stretch->smoothed);
  if (self->running && index > self->next_pushed)
    myaku_spans_add(self->spans, MYAKU_SPAN_GAP,
                    myaku_channel_time_s(&self->form, self->next_pushed),
                    myaku_channel_time_s(&self->form, index));
  for (gint64 at = MAX(index, self->next_pushed), until; at < end; at = until) {
    until = end;
    if (!is_blind(self, at, &until))
      take(self, at, stretch->values + (at - index), until - at);
  }
  self->next_pushed = MAX(self->next_pushed, end);
}

void
myaku_detector_follow_movement(MyakuDetector *self, gboolean follow)
{
  self->follows_movement = follow;
  if (!follow)
    self->judge.movement = (MyakuMovement){0};
}

void
myaku_detector_note_step(MyakuDetector *self, double time_s)
{
  myaku_spans_add(self->spans, MYAKU_SPAN_STEP, time_s, time_s + STEP_S);
  self->stale = TRUE;
}

void
myaku_detector_set_detached(MyakuDetector *self, double time_s, gboolean detached)
{
  myaku_spans_switch(self->spans, MYAKU_SPAN_DETACHED, time_s, detached);
}

void
myaku_detector_advance(MyakuDetector *self, double time_s)
{
  self->now_s = time_s;
  if (time_s - get_end_s(self) > LONG_GAP_S)
    myaku_detector_finish(self);
  if (!self->running) {
    myaku_spans_forget(self->spans, time_s - SPANS_S);
  } else if (self->stale) {
    guint n_settled = self->beats->len - MIN(self->n_open_beats, self->beats->len);

    self->preview = self->judge;
    rule(self, &self->preview, INFINITY);
    self->n_open_beats = self->beats->len - n_settled;
    self->stale = FALSE;
  }
}

static gboolean
is_quiet(const MyakuDetector *self)
{
  const MyakuJudge *judge = &self->preview;
  double height =
      judge->heights.count > 0 ? myaku_recent_get_median(&judge->heights) : self->presumed_height;
  double from_s = MAX(judge->last_beat_s + AFTERMATH_S, self->now_s - OVERDUE_S);

  for (guint i = self->candidates->len; i-- > 0 && get_candidate(self, i)->near_s > from_s;)
    if (get_candidate(self, i)->height > QUIET_SHARE * height)
      return FALSE;
  return TRUE;
}

/* A gap or a change of gain may hide one beat, which is then not overdue. */
static double
get_hidden_s(const MyakuDetector *self, double usual_s)
{
  guint spans = myaku_spans_find(self->spans, self->preview.last_beat_s, self->now_s);

  return spans & (MYAKU_SPAN_GAP | MYAKU_SPAN_STEP) ? MIN(usual_s, OVERDUE_S) : 0;
}

static MyakuCondition
get_condition(const MyakuDetector *self)
{
  const MyakuJudge *judge = &self->preview;
  const MyakuTrace *trace = &self->trace;
  double usual_s = myaku_recent_get_median(&judge->cadence.intervals_s);

  if (myaku_spans_find(self->spans, self->now_s, self->now_s) & MYAKU_SPAN_DETACHED)
    return MYAKU_CONDITION_DETACHED;
  if (self->now_s - myaku_channel_time_s(&self->form, self->next_pushed) > LONG_GAP_S)
    return MYAKU_CONDITION_NO_DATA;
  if (self->now_s - judge->last_beat_s - get_hidden_s(self, usual_s) <
      MAX(OVERDUE_S, OVERDUE_INTERVALS * MIN(usual_s, OVERDUE_S)) + self->finder->delay_s)
    return MYAKU_CONDITION_GOOD;
  if (trace->raw.end - trace->changed > myaku_trace_count(trace, FLAT_S))
    return MYAKU_CONDITION_FLAT;
  if (self->now_s - self->started_s < STARTING_S)
    return MYAKU_CONDITION_STARTING;

  gboolean quiet = is_quiet(self);

  /* A hum that did not hide the beats before does not hide them now. */
  if (!(quiet && judge->heights.count > 0) &&
      myaku_trace_get_hum_share(trace, trace->raw.end) > HUM_SHARE)
    return MYAKU_CONDITION_HUM;
  return quiet ? MYAKU_CONDITION_QUIET : MYAKU_CONDITION_NOISE;
}

void
myaku_detector_get_status(const MyakuDetector *self, MyakuSignalStatus *status)
{
  status->condition = get_condition(self);
  status->settled_s = self->running ? MAX(self->judge.settled_s - SETTLE_MARGIN_S, 0) : self->now_s;
  status->inverted = self->preview.sign < 0;
  status->moving = self->preview.moving ||
                   myaku_spans_find(self->spans, self->now_s, self->now_s) & MYAKU_SPAN_SMOOTHED;
}
