#include "report/strips.h"

#include <math.h>

#include "dsp/filter.h"
#include "monitor/alarms/alarm.h"

#define N_CANDIDATES 16
#define N_CLEANEST 2
/* Two more pages of strips. The list of events names them all. */
#define MAX_EVENT_STRIPS 8
/* What raises an alarm lies before it; what is marked lies around it. */
#define BEFORE_ALARM_S 6.0
#define BEFORE_MARK_S 3.5
#define NOTCH_WIDTH_HZ 3.0
/* Hum shows once it is this share of the trace's span, which is about the width of the pen. */
#define VISIBLE_HUM_SHARE 0.01
/* The heart and noise have about as much power at 50 Hz as at 60; hum has not. */
#define HUM_CONTRAST 2.0

typedef struct {
  GPtrArray *candidates;
  GPtrArray *of_events;
  const MyakuAnalyzerOutput *output;
  MyakuAnalyzer *analyzer;
} Collector;

static void
strip_free(gpointer data)
{
  MyakuStrip *strip = data;

  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++)
    g_array_unref(strip->values[signal]);
  g_free(strip);
}

static void
add_strip(GPtrArray *strips, double from_s, double duration_s, const MyakuEvent *event)
{
  MyakuStrip *strip = g_new0(MyakuStrip, 1);

  strip->from_s = floor(fmax(0, fmin(from_s, duration_s - MYAKU_STRIP_S)));
  strip->event = event;
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++)
    strip->values[signal] = g_array_new(FALSE, FALSE, sizeof(double));
  g_ptr_array_add(strips, strip);
}

static gboolean
is_mark(const MyakuEvent *event)
{
  return g_str_equal(event->category, MYAKU_EVENT_MARK);
}

/* 0 for an event that gets no strip. A mark ranks just below the gravest alarms. */
static double
rank_event(const MyakuEvent *event)
{
  if (is_mark(event))
    return MYAKU_PRIORITY_HIGH - 0.5;
  return myaku_event_raises_alarm(event) ? event->value : 0;
}

static gboolean
is_shown(const GPtrArray *strips, const MyakuEvent *event)
{
  for (guint i = 0; i < strips->len; i++) {
    const MyakuStrip *strip = g_ptr_array_index(strips, i);

    if (fabs(strip->event->time_s - event->time_s) < BEFORE_MARK_S)
      return TRUE;
  }
  return FALSE;
}

/* The first of the gravest events that have no strip yet, or NULL. */
static const MyakuEvent *
choose_event(const GArray *events, const GPtrArray *strips)
{
  const MyakuEvent *chosen = NULL;

  for (guint i = 0; i < events->len; i++) {
    const MyakuEvent *event = &g_array_index(events, MyakuEvent, i);

    if (rank_event(event) > (chosen ? rank_event(chosen) : 0) && !is_shown(strips, event))
      chosen = event;
  }
  return chosen;
}

static void
plan_strips(Collector *self, const MyakuSubject *subject)
{
  double duration_s = subject->recording->duration_s;
  guint count = (guint)CLAMP(duration_s / (MYAKU_STRIP_S + 1), 1, N_CANDIDATES);
  const MyakuEvent *event;

  for (guint i = 0; i < count; i++)
    add_strip(self->candidates, duration_s * (i + 1) / count - MYAKU_STRIP_S, duration_s, NULL);
  while (self->of_events->len < MAX_EVENT_STRIPS &&
         (event = choose_event(subject->events, self->of_events)))
    add_strip(self->of_events, event->time_s - (is_mark(event) ? BEFORE_MARK_S : BEFORE_ALARM_S),
              duration_s, event);
}

static void
fill_strips(GPtrArray *strips, const MyakuChannel *form, const MyakuStretch *stretch)
{
  double from_s = myaku_channel_time_s(form, stretch->index);
  double to_s = myaku_channel_time_s(form, stretch->index + (gint64)stretch->count);

  for (guint i = 0; i < strips->len; i++) {
    MyakuStrip *strip = g_ptr_array_index(strips, i);
    GArray *values = strip->values[stretch->signal];

    if (to_s < strip->from_s || from_s > strip->from_s + MYAKU_STRIP_S)
      continue;

    gint64 first = strip->first_index[stretch->signal] =
        myaku_channel_index_at(form, strip->from_s);
    gint64 end = MIN(myaku_channel_index_at(form, strip->from_s + MYAKU_STRIP_S),
                     stretch->index + (gint64)stretch->count);

    for (gint64 at = first + values->len; at < end; at++) {
      double value = at < stretch->index ? NAN : stretch->values[at - stretch->index];

      g_array_append_val(values, value);
    }
  }
}

static void
on_stretch(const MyakuStretch *stretch, gpointer user_data)
{
  Collector *self = user_data;
  const MyakuChannel *form = myaku_analyzer_get_signal(self->analyzer, stretch->signal);

  if (stretch->signal >= MYAKU_N_BEAT_SIGNALS)
    return;
  fill_strips(self->candidates, form, stretch);
  fill_strips(self->of_events, form, stretch);
}

static void
on_second(MyakuAnalyzer *analyzer, gpointer user_data)
{
  const MyakuAnalyzerOutput *output = ((Collector *)user_data)->output;

  if (output && output->second)
    output->second(analyzer, output->user_data);
}

/* Ectopic beats count as clean: a strip must not hide them. */
static double
rate_strip(const MyakuStrip *strip, MyakuAnalyzer *analyzer)
{
  double score = 0;

  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++) {
    const GArray *beats = myaku_analyzer_get_beats(analyzer, signal);
    guint first = myaku_beats_find(beats, strip->from_s);
    guint end = myaku_beats_find(beats, strip->from_s + MYAKU_STRIP_S);
    double weight = signal == MYAKU_SIGNAL_ECG ? 2 : 1;

    for (guint i = first; i < end; i++) {
      const MyakuBeat *beat = myaku_beats_at(beats, i);

      if (beat->kind != MYAKU_BEAT_DOUBTFUL && !beat->after_gap)
        score += weight * (beat->kind == MYAKU_BEAT_ECTOPIC ? 1 : beat->quality) / (end - first);
    }
  }
  return score;
}

static int
compare_strips(gconstpointer first, gconstpointer second, gpointer analyzer)
{
  double a = rate_strip(*(MyakuStrip *const *)first, analyzer);
  double b = rate_strip(*(MyakuStrip *const *)second, analyzer);

  return (a < b) - (a > b);
}

static int
compare_starts(gconstpointer first, gconstpointer second)
{
  double a = (*(MyakuStrip *const *)first)->from_s;
  double b = (*(MyakuStrip *const *)second)->from_s;

  return (a > b) - (a < b);
}

static void
drop_empty_strips(GPtrArray *strips)
{
  for (guint i = strips->len; i-- > 0;) {
    const MyakuStrip *strip = g_ptr_array_index(strips, i);

    if (strip->values[MYAKU_SIGNAL_ECG]->len == 0 && strip->values[MYAKU_SIGNAL_PULSE]->len == 0)
      g_ptr_array_remove_index(strips, i);
  }
}

static void
drop_repeats(GPtrArray *candidates, const GPtrArray *of_events)
{
  for (guint k = 0; k < of_events->len; k++) {
    const MyakuStrip *shown = g_ptr_array_index(of_events, k);

    for (guint i = candidates->len; i-- > 0;)
      if (fabs(((MyakuStrip *)candidates->pdata[i])->from_s - shown->from_s) < MYAKU_STRIP_S)
        g_ptr_array_remove_index(candidates, i);
  }
}

/* A notch rings where it starts, so each half comes from the pass that starts at the other end. */
static void
run_without_ringing(const MyakuFilter *notch, double *values, guint count)
{
  g_autofree double *reversed = g_new(double, count);

  for (guint i = 0; i < count; i++)
    reversed[i] = values[count - 1 - i];
  myaku_filter_run_both_ways(notch, values, count);
  myaku_filter_run_both_ways(notch, reversed, count);
  for (guint i = 0; i < count / 2; i++)
    values[i] = reversed[count - 1 - i];
}

/* Fills `filtered`, each run between gaps by itself. Returns the RMS of what was taken out. */
static double
apply_notch(const GArray *values, double rate_hz, double mains_hz, double *filtered)
{
  MyakuFilter notch = myaku_filter_notch(rate_hz, mains_hz, NOTCH_WIDTH_HZ);
  const double *raw = (const double *)values->data;
  double power = 0;

  memcpy(filtered, raw, values->len * sizeof(double));
  for (guint from = 0, end = 0; from < values->len; from = ++end) {
    while (end < values->len && !isnan(raw[end]))
      end++;
    if (end > from)
      run_without_ringing(&notch, filtered + from, end - from);
    for (guint i = from; i < end; i++)
      power += (raw[i] - filtered[i]) * (raw[i] - filtered[i]);
  }
  return sqrt(power / values->len);
}

void
myaku_strip_get_range(const MyakuStrip *self, MyakuSignal signal, double *low, double *high)
{
  const GArray *values = self->values[signal];

  *low = INFINITY;
  *high = -INFINITY;
  for (guint i = 0; i < values->len; i++) {
    *low = fmin(*low, g_array_index(values, double, i));
    *high = fmax(*high, g_array_index(values, double, i));
  }
}

double
myaku_strip_remove_hum(MyakuStrip *self, double rate_hz)
{
  GArray *values = self->values[MYAKU_SIGNAL_ECG];
  double low, high;

  myaku_strip_get_range(self, MYAKU_SIGNAL_ECG, &low, &high);
  if (low >= high)
    return 0;

  g_autofree double *without_50 = g_new(double, values->len);
  g_autofree double *without_60 = g_new(double, values->len);
  double at_50 = apply_notch(values, rate_hz, 50, without_50);
  double at_60 = apply_notch(values, rate_hz, 60, without_60);

  if (fmax(at_50, at_60) <
      fmax(VISIBLE_HUM_SHARE * (high - low), HUM_CONTRAST * fmin(at_50, at_60)))
    return 0;
  memcpy(values->data, at_50 > at_60 ? without_50 : without_60, values->len * sizeof(double));
  return at_50 > at_60 ? 50 : 60;
}

MyakuReview *
myaku_review_with_strips(const MyakuSubject *subject, const MyakuAnalyzerOutput *output,
                         const MyakuProgress *progress, GPtrArray **strips, GError **error)
{
  g_autoptr(GPtrArray) candidates = g_ptr_array_new_with_free_func(strip_free);
  g_autoptr(GPtrArray) of_events = g_ptr_array_new_with_free_func(strip_free);
  Collector collector = {candidates, of_events, output};
  g_autoptr(MyakuReview) review = myaku_review_new(
      subject->store, subject->recording->id,
      &(MyakuAnalyzerOutput){.stretch = on_stretch, .second = on_second, .user_data = &collector},
      error);

  if (!review)
    return NULL;
  collector.analyzer = review->analyzer;
  plan_strips(&collector, subject);
  if (!myaku_review_run(review, progress, error) || !myaku_review_save(review, error))
    return NULL;
  drop_empty_strips(candidates);
  drop_empty_strips(of_events);
  drop_repeats(candidates, of_events);
  g_ptr_array_sort_with_data(candidates, compare_strips, review->analyzer);
  g_ptr_array_set_size(candidates, MIN(candidates->len, N_CLEANEST));
  g_ptr_array_sort(of_events, compare_starts);
  g_ptr_array_extend_and_steal(candidates, g_steal_pointer(&of_events));
  *strips = g_steal_pointer(&candidates);
  return g_steal_pointer(&review);
}
