#include "app/monitor/trace.h"

#include <math.h>

#include "dsp/filter.h"

/* A wide screen at the slowest sweep. */
#define KEPT_S 120
#define CHUNK_LENGTH 512
#define NOTCH_WIDTH_HZ 4.0
/* The filter runs on across a gap this short, or one lost sample would shift the trace for seconds.
 * A change of gain leaves a longer one. */
#define BRIDGED_S 0.04

/* Keeps each trace in its lane: low enough to leave the wave's shape alone. */
static const double baseline_hz[MYAKU_N_SIGNALS] = {0.25, 0.2, 0.03};

struct _MyakuTrace {
  MyakuMonitor *monitor;
  MyakuSignal signal;
  const MyakuChannel *form;
  MyakuFilter filter;
  float *ring;
  gint64 length;
  gint64 end;
  gint64 n_missing; /* up to the end */
};

MyakuTrace *
myaku_trace_new(MyakuMonitor *monitor, MyakuSignal signal, int mains_hz)
{
  MyakuTrace *self = g_new0(MyakuTrace, 1);

  self->monitor = g_object_ref(monitor);
  self->signal = signal;
  self->form = myaku_monitor_get_signal(monitor, signal);
  self->filter = myaku_filter_high_pass(self->form->rate_hz, baseline_hz[signal], 1);
  if (mains_hz > 0) {
    /* Hum beyond half the sample rate folds back; only an ECG is fast enough to spare the notch. */
    double folded_hz = fabs(remainder(mains_hz, self->form->rate_hz));

    if (folded_hz > mains_hz / 2.0)
      myaku_filter_chain(&self->filter,
                         myaku_filter_notch(self->form->rate_hz, folded_hz, NOTCH_WIDTH_HZ));
  }
  self->length = (gint64)ceil(KEPT_S * self->form->rate_hz);
  self->ring = g_new(float, self->length);
  return self;
}

void
myaku_trace_free(MyakuTrace *self)
{
  g_object_unref(self->monitor);
  g_free(self->ring);
  g_free(self);
}

const MyakuChannel *
myaku_trace_get_form(const MyakuTrace *self)
{
  return self->form;
}

void
myaku_trace_catch_up(MyakuTrace *self)
{
  gint64 end = myaku_monitor_get_signal_end(self->monitor, self->signal);
  double values[CHUNK_LENGTH];

  self->end = MAX(self->end, end - self->length);
  while (self->end < end) {
    gsize count = MIN(CHUNK_LENGTH, end - self->end);

    myaku_monitor_read_signal(self->monitor, self->signal, self->end, values, count);
    for (gsize i = 0; i < count; i++, self->end++) {
      self->n_missing = isnan(values[i]) ? self->n_missing + 1 : 0;
      if (self->n_missing == 0)
        values[i] = myaku_filter_step(&self->filter, values[i]);
      else if ((double)self->n_missing > BRIDGED_S * self->form->rate_hz)
        myaku_filter_restart(&self->filter);
      self->ring[self->end % self->length] = (float)values[i];
    }
  }
}

double
myaku_trace_get_end_s(const MyakuTrace *self)
{
  return myaku_channel_time_s(self->form, self->end - 1);
}

double *
myaku_trace_read(const MyakuTrace *self, double from_s, double to_s, gint64 *first, gsize *count)
{
  *first = myaku_channel_index_at(self->form, from_s) - 1;
  *count = myaku_channel_index_at(self->form, to_s) + 1 - *first;

  double *values = g_new(double, *count);

  for (gsize i = 0; i < *count; i++) {
    gint64 at = *first + (gint64)i;
    gboolean held = at >= MAX(0, self->end - self->length) && at < self->end;

    values[i] = held ? self->ring[at % self->length] : NAN;
  }
  return values;
}

gboolean
myaku_trace_get_range(const MyakuTrace *self, double from_s, double to_s, double *low, double *high)
{
  gint64 first;
  gsize count;
  g_autofree double *values = myaku_trace_read(self, from_s, to_s, &first, &count);

  *low = INFINITY;
  *high = -INFINITY;
  for (gsize i = 0; i < count; i++) {
    *low = values[i] < *low ? values[i] : *low;
    *high = values[i] > *high ? values[i] : *high;
  }
  return *low <= *high;
}
