#include "monitor/recorded-signals.h"

#include <math.h>

#include "analysis/leads-stage.h"

/* How far from a peak one may point: less than the way to the T wave or the dicrotic wave. */
#define PEAK_REACH_S 0.1
#define MOST_SUMMED_PER_COLUMN 128

struct _MyakuRecordedSignals {
  MyakuWaveforms *waveforms;
  MyakuLead leads[MYAKU_N_SIGNALS];
};

/* Channels that hold the pulse where only a stage of its own can derive it. */
static const struct {
  MyakuRole role;
  double sign;
} pulse_carriers[] = {
    {MYAKU_ROLE_IR_AC, -1},
    {MYAKU_ROLE_RF_AMPLITUDE, 1},
    {MYAKU_ROLE_RF_B2, 1},
    {MYAKU_ROLE_RF_B1, 1},
};

static MyakuLead
choose_lead(const MyakuSetup *setup, MyakuSignal signal)
{
  MyakuLead lead = myaku_lead_choose(setup, signal, -1);

  for (gsize i = 0;
       signal == MYAKU_SIGNAL_PULSE && !lead.n_terms && i < G_N_ELEMENTS(pulse_carriers); i++) {
    lead = myaku_lead_choose(setup, signal, myaku_setup_find_role(setup, pulse_carriers[i].role));
    lead.weights[0] = pulse_carriers[i].sign;
  }
  return lead;
}

MyakuRecordedSignals *
myaku_recorded_signals_new(MyakuStore *store, gint64 recording_id, GError **error)
{
  MyakuWaveforms *waveforms = myaku_store_open_waveforms(store, recording_id, error);

  if (!waveforms)
    return NULL;

  MyakuRecordedSignals *self = g_new0(MyakuRecordedSignals, 1);

  self->waveforms = waveforms;
  for (MyakuSignal signal = 0; signal < MYAKU_N_SIGNALS; signal++)
    self->leads[signal] = choose_lead(myaku_waveforms_get_setup(waveforms), signal);
  return self;
}

void
myaku_recorded_signals_free(MyakuRecordedSignals *self)
{
  myaku_waveforms_free(self->waveforms);
  g_free(self);
}

const MyakuChannel *
myaku_recorded_signals_get_form(MyakuRecordedSignals *self, MyakuSignal signal)
{
  return self->leads[signal].n_terms > 0 ? &self->leads[signal].form : NULL;
}

gboolean
myaku_recorded_signals_read(MyakuRecordedSignals *self, MyakuSignal signal, gint64 index,
                            double *values, gsize count, GError **error)
{
  const MyakuLead *lead = &self->leads[signal];
  g_autofree double *term = g_new(double, count);

  memset(values, 0, count * sizeof *values);
  for (guint i = 0; i < lead->n_terms; i++) {
    if (!myaku_waveforms_read(self->waveforms, lead->channels[i], index, term, count, error))
      return FALSE;
    for (gsize j = 0; j < count; j++)
      values[j] += lead->weights[i] * term[j];
  }
  return TRUE;
}

static gboolean
sum_envelope(MyakuRecordedSignals *self, MyakuSignal signal, double from_s, double column_s,
             double *lows, double *highs, gsize n_columns, GError **error)
{
  const MyakuChannel *form = &self->leads[signal].form;
  double values[MOST_SUMMED_PER_COLUMN + 1];

  for (gsize i = 0; i < n_columns; i++) {
    gint64 index = myaku_channel_index_at(form, from_s + (double)i * column_s);
    gsize count = myaku_channel_index_at(form, from_s + (double)(i + 1) * column_s) - index;

    if (!myaku_recorded_signals_read(self, signal, index, values, count, error))
      return FALSE;
    lows[i] = highs[i] = NAN;
    for (gsize j = 0; j < count; j++) {
      lows[i] = fmin(lows[i], values[j]);
      highs[i] = fmax(highs[i], values[j]);
    }
  }
  return TRUE;
}

gboolean
myaku_recorded_signals_read_envelope(MyakuRecordedSignals *self, MyakuSignal signal, double from_s,
                                     double to_s, double *lows, double *highs, gsize n_columns,
                                     GError **error)
{
  const MyakuLead *lead = &self->leads[signal];
  gboolean flipped = lead->weights[0] < 0;
  double column_s = (to_s - from_s) / (double)n_columns;

  if (lead->n_terms > 1 && column_s * lead->form.rate_hz < MOST_SUMMED_PER_COLUMN)
    return sum_envelope(self, signal, from_s, column_s, lows, highs, n_columns, error);
  if (!myaku_waveforms_read_envelope(self->waveforms, lead->channels[0], from_s, to_s,
                                     flipped ? highs : lows, flipped ? lows : highs, n_columns,
                                     error))
    return FALSE;
  for (gsize i = 0; i < n_columns; i++) {
    lows[i] *= lead->weights[0];
    highs[i] *= lead->weights[0];
  }
  return TRUE;
}

double
myaku_recorded_signals_find_peak_s(MyakuRecordedSignals *self, MyakuSignal signal, double time_s,
                                   gboolean downward)
{
  const MyakuChannel *form = &self->leads[signal].form;
  gint64 first = myaku_channel_index_at(form, time_s - PEAK_REACH_S);
  gsize count = myaku_channel_index_at(form, time_s + PEAK_REACH_S) + 1 - first, best = 0;
  g_autofree double *values = g_new(double, count);

  if (!myaku_recorded_signals_read(self, signal, first, values, count, NULL))
    return time_s;
  for (gsize i = 1; i < count; i++)
    if (downward ? values[i] < values[best] : values[i] > values[best])
      best = i;
  if (best == 0 || best == count - 1)
    return time_s;

  double before = values[best - 1], after = values[best + 1];
  double shift = (before - after) / (2 * (before - 2 * values[best] + after));

  return myaku_channel_time_s(form, first + (gint64)best) +
         (isfinite(shift) ? shift / form->rate_hz : 0);
}
