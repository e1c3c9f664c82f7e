#include "analysis/resonance/oscillometry-stage.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define MMHG_PER_KPA 7.50062
#define MIN_RATE_HZ 20.0
#define WORKING_RATE_HZ 50.0
/* A cycle begins above the first pressure and ends below the second. */
#define INFLATED_MMHG 50.0
#define EMPTY_MMHG 20.0
/* No cuff may stay on longer; only this much of a cycle is kept. */
#define LONGEST_S 180.0
/* A shorter gap hides little of a beat, and the pressure is held across it. */
#define BRIDGED_GAP_S 0.1
/* The live display drops a reading after this long. */
#define FRESH_S 300.0

typedef struct {
  MyakuAnalyzer *analyzer;
  const MyakuChannel *channel;
  guint number;
  double mmhg_per_unit;
  guint factor; /* samples to one that is kept */
  guint n_summed;
  double sum;
  gint64 next_index;
  GArray *cycle;
  MyakuPhrase flaw; /* of the cycle under way */
  MyakuOscillometryDetail detail;
  MyakuDeflation last_good; /* has a reason while there is none */
} Oscillometry;

static gpointer
create(MyakuAnalyzer *analyzer)
{
  const MyakuSetup *setup = myaku_analyzer_get_setup(analyzer);
  int number = myaku_setup_find_role(setup, MYAKU_ROLE_CUFF_PRESSURE);

  if (number < 0)
    return NULL;

  Oscillometry *self = g_new0(Oscillometry, 1);

  self->analyzer = analyzer;
  self->number = number;
  self->channel = &setup->channels[number];
  self->factor = (guint)CLAMP(self->channel->rate_hz / WORKING_RATE_HZ, 1, G_MAXINT);
  self->cycle = g_array_new(FALSE, FALSE, sizeof(double));
  self->last_good.reason = MYAKU_PHRASE(N_("The cuff has not been pumped up"));
  if (self->channel->rate_hz < MIN_RATE_HZ)
    self->last_good.reason = MYAKU_PHRASE(N_("The cuff pressure is sampled too slowly"));
  else if (g_ascii_strcasecmp(self->channel->unit, "mmHg") == 0)
    self->mmhg_per_unit = 1;
  else if (g_ascii_strcasecmp(self->channel->unit, "kPa") == 0)
    self->mmhg_per_unit = MMHG_PER_KPA;
  else
    self->last_good.reason = MYAKU_PHRASE(N_("The cuff pressure is not in mmHg or kPa"));
  self->detail.result = self->last_good;
  return self;
}

static void
destroy(gpointer data)
{
  g_array_unref(((Oscillometry *)data)->cycle);
  g_free(data);
}

static double
get_rate_hz(const Oscillometry *self)
{
  return self->channel->rate_hz / self->factor;
}

static void
end_cycle(Oscillometry *self)
{
  MyakuDeflation *result = &self->detail.result;

  *result = self->flaw.text ? (MyakuDeflation){.reason = self->flaw}
                            : myaku_deflation_analyze(&g_array_index(self->cycle, double, 0),
                                                      self->cycle->len, get_rate_hz(self));
  if (!result->reason.text || self->last_good.reason.text)
    self->last_good = *result;
  self->detail.inflated = FALSE;
  self->detail.has_result = TRUE;
  self->detail.result_s = myaku_analyzer_get_time_s(self->analyzer);
  self->flaw = (MyakuPhrase){0};
  g_array_set_size(self->cycle, 0);
  myaku_analyzer_note(self->analyzer, MYAKU_EVENT_NOTICE,
                      result->reason.text ? result->reason
                                          : MYAKU_PHRASE(N_("Oscillometric pressure {1}/{2} mmHg"),
                                                         round(result->systolic_mmhg),
                                                         round(result->diastolic_mmhg)));
}

static void
take_pressure(Oscillometry *self, double mmhg)
{
  self->detail.cuff_mmhg = mmhg;
  self->detail.inflated |= mmhg > INFLATED_MMHG;
  if (!self->detail.inflated)
    return;
  if (self->cycle->len < LONGEST_S * get_rate_hz(self))
    g_array_append_val(self->cycle, mmhg);
  else
    self->flaw = MYAKU_PHRASE(N_("The cuff was on for too long"));
  if (mmhg < EMPTY_MMHG)
    end_cycle(self);
}

static void
take_sample(Oscillometry *self, double mmhg)
{
  self->sum += mmhg;
  if (++self->n_summed == self->factor) {
    take_pressure(self, self->sum / self->factor);
    self->sum = 0;
    self->n_summed = 0;
  }
}

static void
receive(gpointer data, const MyakuPacket *packet)
{
  Oscillometry *self = data;
  const MyakuSamples *samples = &packet->samples;

  if (packet->kind != MYAKU_PACKET_SAMPLES || samples->channel != self->number ||
      self->mmhg_per_unit == 0)
    return;

  gint64 missing = self->detail.inflated ? samples->index - self->next_index : 0;

  if ((double)missing > BRIDGED_GAP_S * self->channel->rate_hz)
    self->flaw = MYAKU_PHRASE(N_("Part of the cuff’s pressure was lost"));
  else
    while (missing-- > 0)
      take_sample(self, self->detail.cuff_mmhg);
  for (gsize i = 0; i < samples->count; i++)
    take_sample(self,
                self->mmhg_per_unit * myaku_channel_physical(self->channel, samples->values[i]));
  self->next_index = samples->index + (gint64)samples->count;
}

/* A recording may end after the diastolic pressure was passed, but before the cuff is empty. */
static void
finish(gpointer data)
{
  Oscillometry *self = data;

  if (self->detail.inflated)
    end_cycle(self);
}

static MyakuDeflation
get_present(const Oscillometry *self, double time_s)
{
  const MyakuOscillometryDetail *detail = &self->detail;

  if (detail->inflated)
    return (MyakuDeflation){
        .reason = MYAKU_PHRASE(N_("Measuring: the cuff is at {1} mmHg"), round(detail->cuff_mmhg))};
  if (detail->has_result && time_s - detail->result_s > FRESH_S)
    return (MyakuDeflation){.reason = MYAKU_PHRASE(N_("The cuff was last used {1} min ago"),
                                                   floor((time_s - detail->result_s) / 60))};
  return detail->result;
}

static void
describe(gpointer data, MyakuScope scope, MyakuResults *results, gpointer detail)
{
  static const MyakuMeasureId ids[] = {MYAKU_MEASURE_OSCILLOMETRIC_SYSTOLIC,
                                       MYAKU_MEASURE_OSCILLOMETRIC_DIASTOLIC,
                                       MYAKU_MEASURE_OSCILLOMETRIC_MEAN};
  Oscillometry *self = data;
  MyakuDeflation shown =
      scope == MYAKU_SCOPE_NOW ? get_present(self, results->time_s) : self->last_good;
  double values[] = {shown.systolic_mmhg, shown.diastolic_mmhg, shown.mean_mmhg};

  for (gsize i = 0; i < G_N_ELEMENTS(ids); i++) {
    MyakuMeasure *measure = &results->measures.of[ids[i]];

    *measure =
        shown.reason.text ? myaku_measure_reason(shown.reason) : myaku_measure_value(values[i]);
    if (measure->has_value)
      measure->note = MYAKU_PHRASE(N_("Not clinically validated"));
  }
  *(MyakuOscillometryDetail *)detail = self->detail;
}

const MyakuStage myaku_oscillometry_stage = {
    .detail_size = sizeof(MyakuOscillometryDetail),
    .create = create,
    .destroy = destroy,
    .receive = receive,
    .finish = finish,
    .describe = describe,
};
