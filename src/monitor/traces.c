#include "monitor/traces.h"

#include <math.h>

#define SAMPLES_KEPT_S 60.0
#define BEATS_KEPT_S 600.0
/* Longer than any look back of the detectors. */
#define BEATS_UNSETTLED_S 30.0

typedef struct {
  MyakuSetup *form; /* holds the signal's one channel */
  double *ring;
  gint64 length;
  gint64 end;
} Trace;

struct _MyakuTraces {
  GMutex mutex;
  double time_s;
  Trace traces[MYAKU_N_SIGNALS];
  GArray *beats[MYAKU_N_BEAT_SIGNALS];
};

MyakuTraces *
myaku_traces_new(void)
{
  MyakuTraces *self = g_new0(MyakuTraces, 1);

  g_mutex_init(&self->mutex);
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++)
    self->beats[signal] = myaku_beats_new();
  return self;
}

void
myaku_traces_free(MyakuTraces *self)
{
  for (MyakuSignal signal = 0; signal < MYAKU_N_SIGNALS; signal++) {
    g_clear_pointer(&self->traces[signal].form, myaku_setup_unref);
    g_free(self->traces[signal].ring);
  }
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++)
    g_array_unref(self->beats[signal]);
  g_mutex_clear(&self->mutex);
  g_free(self);
}

void
myaku_traces_describe(MyakuTraces *self, MyakuAnalyzer *analyzer)
{
  const MyakuSetup *setup = myaku_analyzer_get_setup(analyzer);

  g_mutex_lock(&self->mutex);
  for (MyakuSignal signal = 0; signal < MYAKU_N_SIGNALS; signal++) {
    const MyakuChannel *form = myaku_analyzer_get_signal(analyzer, signal);
    Trace *trace = &self->traces[signal];

    if (!form)
      continue;
    trace->form = myaku_setup_new(setup->name, setup->origin);
    myaku_setup_add_channel(trace->form, form);
    trace->length = (gint64)ceil(SAMPLES_KEPT_S * form->rate_hz);
    trace->ring = g_new(double, trace->length);
  }
  g_mutex_unlock(&self->mutex);
}

void
myaku_traces_add(MyakuTraces *self, const MyakuStretch *stretch)
{
  Trace *trace = &self->traces[stretch->signal];
  gint64 end = stretch->index + (gint64)stretch->count;

  g_mutex_lock(&self->mutex);
  for (gint64 at = MAX(trace->end, end - trace->length); at < end; at++)
    trace->ring[at % trace->length] =
        at < stretch->index ? NAN : stretch->values[at - stretch->index];
  trace->end = MAX(trace->end, end);
  g_mutex_unlock(&self->mutex);
}

static void
append_beats_since(GArray *to, const GArray *from, double since_s)
{
  guint first = myaku_beats_find(from, since_s);

  if (first < from->len)
    g_array_append_vals(to, myaku_beats_at(from, first), from->len - first);
}

void
myaku_traces_catch_up(MyakuTraces *self, MyakuAnalyzer *analyzer)
{
  g_mutex_lock(&self->mutex);

  double unsettled_s = self->time_s - BEATS_UNSETTLED_S;

  self->time_s = myaku_analyzer_get_time_s(analyzer);
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++) {
    GArray *beats = self->beats[signal];

    g_array_set_size(beats, myaku_beats_find(beats, unsettled_s));
    append_beats_since(beats, myaku_analyzer_get_beats(analyzer, signal), unsettled_s);
    g_array_remove_range(beats, 0, myaku_beats_find(beats, self->time_s - BEATS_KEPT_S));
  }
  g_mutex_unlock(&self->mutex);
}

const MyakuChannel *
myaku_traces_get_signal(MyakuTraces *self, MyakuSignal signal)
{
  g_mutex_lock(&self->mutex);

  const MyakuSetup *form = self->traces[signal].form;

  g_mutex_unlock(&self->mutex);
  return form ? form->channels : NULL;
}

double
myaku_traces_get_time_s(MyakuTraces *self)
{
  g_mutex_lock(&self->mutex);

  double time_s = self->time_s;

  g_mutex_unlock(&self->mutex);
  return time_s;
}

gint64
myaku_traces_get_end(MyakuTraces *self, MyakuSignal signal)
{
  g_mutex_lock(&self->mutex);

  gint64 end = self->traces[signal].end;

  g_mutex_unlock(&self->mutex);
  return end;
}

void
myaku_traces_read(MyakuTraces *self, MyakuSignal signal, gint64 index, double *values, gsize count)
{
  const Trace *trace = &self->traces[signal];

  g_mutex_lock(&self->mutex);
  for (gsize i = 0; i < count; i++) {
    gint64 at = index + (gint64)i;
    gboolean held = at >= MAX(0, trace->end - trace->length) && at < trace->end;

    values[i] = held ? trace->ring[at % trace->length] : NAN;
  }
  g_mutex_unlock(&self->mutex);
}

GArray *
myaku_traces_copy_beats(MyakuTraces *self, MyakuSignal signal, double since_s)
{
  GArray *copy = myaku_beats_new();

  g_mutex_lock(&self->mutex);
  append_beats_since(copy, self->beats[signal], since_s);
  g_mutex_unlock(&self->mutex);
  return copy;
}
