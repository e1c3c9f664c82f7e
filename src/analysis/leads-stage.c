#include "analysis/leads-stage.h"

#include <math.h>

/* Electrodes of one lead may arrive this far apart, which is more than the longest step. */
#define ELECTRODE_SKEW_S 10
#define CHUNK_LENGTH 1024

/* A sample that waits for those of the lead's other electrodes. */
typedef struct {
  gint64 index;
  double sum;
  guint n_terms;
} Partial;

typedef struct {
  MyakuAnalyzer *analyzer;
  const MyakuSetup *setup;
  MyakuLead leads[MYAKU_N_SIGNALS];
  Partial *partials; /* a ring, where the ECG has several terms */
  gsize n_partials;
} Leads;

/* The roles that give each signal, best first. */
static const struct {
  MyakuRole role;
  MyakuSignal signal;
  double sign;
} direct_roles[] = {
    {MYAKU_ROLE_ECG, MYAKU_SIGNAL_ECG, 1},
    {MYAKU_ROLE_PPG, MYAKU_SIGNAL_PULSE, 1},
    {MYAKU_ROLE_IR, MYAKU_SIGNAL_PULSE, -1},
    {MYAKU_ROLE_RED, MYAKU_SIGNAL_PULSE, -1},
    {MYAKU_ROLE_RESPIRATION, MYAKU_SIGNAL_RESPIRATION, 1},
};

gboolean
myaku_role_get_signal(MyakuRole role, MyakuSignal *signal)
{
  for (gsize i = 0; i < G_N_ELEMENTS(direct_roles); i++) {
    if (direct_roles[i].role == role) {
      *signal = direct_roles[i].signal;
      return TRUE;
    }
  }
  return FALSE;
}

double
myaku_unit_get_millivolts(const char *unit)
{
  static const struct {
    const char *unit;
    double millivolts;
  } units[] = {{"V", 1e3}, {"mV", 1}, {"uV", 1e-3}, {"µV", 1e-3}, {"μV", 1e-3}, {"nV", 1e-6}};

  for (gsize i = 0; i < G_N_ELEMENTS(units); i++)
    if (g_ascii_strcasecmp(unit, units[i].unit) == 0)
      return units[i].millivolts;
  return 0;
}

static MyakuLead
single_lead(const MyakuSetup *setup, int channel)
{
  MyakuLead lead = {.n_terms = 1, .channels = {channel}, .weights = {1}};

  for (gsize i = 0; i < G_N_ELEMENTS(direct_roles); i++)
    if (direct_roles[i].role == setup->channels[channel].role)
      lead.weights[0] = direct_roles[i].sign;
  return lead;
}

/* The wrist less the mean of the finger electrodes that share its rate. */
static MyakuLead
electrode_lead(const MyakuSetup *setup)
{
  int wrist = myaku_setup_find_role(setup, MYAKU_ROLE_E1);
  MyakuLead lead = {.n_terms = 1, .channels = {wrist}, .weights = {1}};

  for (MyakuRole role = MYAKU_ROLE_E2; wrist >= 0 && role <= MYAKU_ROLE_E3; role++) {
    int finger = myaku_setup_find_role(setup, role);

    if (finger >= 0 && setup->channels[finger].rate_hz == setup->channels[wrist].rate_hz)
      lead.channels[lead.n_terms++] = finger;
  }
  for (guint i = 1; i < lead.n_terms; i++)
    lead.weights[i] = -1.0 / (lead.n_terms - 1);
  return lead.n_terms > 1 ? lead : (MyakuLead){0};
}

MyakuLead
myaku_lead_choose(const MyakuSetup *setup, MyakuSignal signal, int channel)
{
  MyakuLead lead = {0};

  for (gsize i = 0; channel < 0 && i < G_N_ELEMENTS(direct_roles); i++)
    if (direct_roles[i].signal == signal)
      channel = myaku_setup_find_role(setup, direct_roles[i].role);
  if (channel >= 0)
    lead = single_lead(setup, channel);
  else if (signal == MYAKU_SIGNAL_ECG)
    lead = electrode_lead(setup);
  if (lead.n_terms == 0)
    return lead;

  lead.form = setup->channels[lead.channels[0]];
  for (guint i = 0; signal == MYAKU_SIGNAL_ECG && i < lead.n_terms; i++) {
    double millivolts = myaku_unit_get_millivolts(setup->channels[lead.channels[i]].unit);

    if (millivolts > 0) {
      lead.weights[i] *= millivolts;
      lead.form.unit = "mV";
    }
  }
  if (lead.n_terms > 1)
    lead.form.name = lead.n_terms == MYAKU_LEAD_MAX_TERMS ? "e1 − (e2 + e3)/2" : "e1 − e2";
  return lead;
}

static gboolean
offer_lead(Leads *self, MyakuSignal signal)
{
  MyakuLead lead = myaku_lead_choose(self->setup, signal,
                                     myaku_analyzer_get_chosen_channel(self->analyzer, signal));

  if (lead.n_terms == 0 || !myaku_analyzer_offer_signal(self->analyzer, signal, &lead.form))
    return FALSE;
  if (lead.n_terms > 1) {
    self->n_partials = (gsize)ceil(ELECTRODE_SKEW_S * lead.form.rate_hz);
    self->partials = g_new0(Partial, self->n_partials);
  }
  self->leads[signal] = lead;
  return TRUE;
}

static gpointer
create(MyakuAnalyzer *analyzer)
{
  g_autofree Leads *self = g_new0(Leads, 1);
  gboolean any = FALSE;

  self->analyzer = analyzer;
  self->setup = myaku_analyzer_get_setup(analyzer);
  for (MyakuSignal signal = 0; signal < MYAKU_N_SIGNALS; signal++)
    any |= offer_lead(self, signal);
  return any ? g_steal_pointer(&self) : NULL;
}

static void
destroy(gpointer data)
{
  Leads *self = data;

  g_free(self->partials);
  g_free(self);
}

/* Adds one electrode's share in place, and publishes the samples that it completes. */
static void
publish_completed(Leads *self, MyakuSignal signal, gint64 index, double *values, gsize count)
{
  MyakuLead *lead = &self->leads[signal];
  gsize start = 0;

  for (gsize i = 0; i <= count; i++) {
    gint64 at = index + (gint64)i;
    Partial *partial = &self->partials[(gsize)at % self->n_partials];

    if (i < count) {
      if (partial->index != at)
        *partial = (Partial){.index = at};
      values[i] = partial->sum += values[i];
      if (++partial->n_terms == lead->n_terms)
        continue;
    }
    myaku_analyzer_publish(
        self->analyzer, &(MyakuStretch){signal, index + (gint64)start, i - start, values + start});
    start = i + 1;
  }
}

static void
take_term(Leads *self, MyakuSignal signal, double weight, const MyakuSamples *samples)
{
  const MyakuChannel *channel = &self->setup->channels[samples->channel];
  double baseline = channel->baseline;
  double factor = channel->scale * weight;
  double values[CHUNK_LENGTH];

  for (gsize done = 0; done < samples->count; done += CHUNK_LENGTH) {
    gsize count = MIN(CHUNK_LENGTH, samples->count - done);
    gint64 index = samples->index + (gint64)done;

#pragma omp simd
    for (gsize i = 0; i < count; i++)
      values[i] = (samples->values[done + i] - baseline) * factor;
    if (self->leads[signal].n_terms > 1)
      publish_completed(self, signal, index, values, count);
    else
      myaku_analyzer_publish(self->analyzer, &(MyakuStretch){signal, index, count, values});
  }
}

static void
receive(gpointer data, const MyakuPacket *packet)
{
  Leads *self = data;

  if (packet->kind != MYAKU_PACKET_SAMPLES)
    return;
  for (MyakuSignal signal = 0; signal < MYAKU_N_SIGNALS; signal++)
    for (guint i = 0; i < self->leads[signal].n_terms; i++)
      if (self->leads[signal].channels[i] == packet->samples.channel)
        take_term(self, signal, self->leads[signal].weights[i], &packet->samples);
}

gboolean
myaku_leads_use_channel(gconstpointer stage, guint channel)
{
  const Leads *self = stage;

  for (MyakuSignal signal = 0; self && signal < MYAKU_N_SIGNALS; signal++)
    for (guint i = 0; i < self->leads[signal].n_terms; i++)
      if (self->leads[signal].channels[i] == channel)
        return TRUE;
  return FALSE;
}

const MyakuStage myaku_leads_stage = {.create = create, .destroy = destroy, .receive = receive};
