#include "analysis/readings-stage.h"

#include <glib/gi18n-lib.h>

/* Devices report about once a second, and a number must not outlive its signal by 3 s. */
#define FRESH_S 2.5
/* Skin is slow, and so are its thermometers. */
#define TEMPERATURE_FRESH_S 15.0

/* The measures that stand for the present moment, unlike the result of a test. */
static const MyakuMeasureId momentary[] = {
    MYAKU_MEASURE_HEART_RATE,
    MYAKU_MEASURE_PULSE_RATE,
    MYAKU_MEASURE_RESPIRATION_RATE,
    MYAKU_MEASURE_SPO2,
    MYAKU_MEASURE_PERFUSION_INDEX,
    MYAKU_MEASURE_TEMPERATURE,
    MYAKU_MEASURE_RHYTHM,
    MYAKU_MEASURE_PAT,
    MYAKU_MEASURE_ESTIMATED_SYSTOLIC,
    MYAKU_MEASURE_ESTIMATED_DIASTOLIC,
    MYAKU_MEASURE_SHAPE_SYSTOLIC,
    MYAKU_MEASURE_SHAPE_DIASTOLIC,
    MYAKU_MEASURE_VASCULAR_AGE,
    MYAKU_MEASURE_AGEING_INDEX,
    MYAKU_MEASURE_PULSE_CLASS,
};

typedef struct {
  double value;
  double expires_s;
  double sum;
  guint64 count;
} Reading;

typedef struct {
  const MyakuSetup *setup;
  Reading of[MYAKU_N_MEASURES];
  gboolean no_data;
} Readings;

static gpointer
create(MyakuAnalyzer *analyzer)
{
  Readings *self = g_new0(Readings, 1);

  self->setup = myaku_analyzer_get_setup(analyzer);
  return self;
}

static void
take(Readings *self, MyakuMeasureId id, double time_s, double value)
{
  Reading *reading = &self->of[id];

  reading->value = value;
  reading->expires_s = time_s + (id == MYAKU_MEASURE_TEMPERATURE ? TEMPERATURE_FRESH_S : FRESH_S);
  reading->sum += value;
  reading->count++;
}

static void
take_samples(Readings *self, const MyakuSamples *samples)
{
  const MyakuChannel *channel = &self->setup->channels[samples->channel];

  for (gsize i = 0; channel->role == MYAKU_ROLE_SKIN_TEMPERATURE && i < samples->count; i++)
    take(self, MYAKU_MEASURE_TEMPERATURE, myaku_channel_time_s(channel, samples->index + (gint64)i),
         myaku_channel_physical(channel, samples->values[i]));
}

static void
take_state(Readings *self, const MyakuPacket *state)
{
  if (g_str_equal(state->name, MYAKU_STATE_NO_DATA))
    self->no_data = state->value != 0;
  if (state->value == 0)
    return;
  if (g_str_equal(state->name, MYAKU_STATE_LEAD_OFF))
    self->of[MYAKU_MEASURE_HEART_RATE].expires_s = 0;
  if (g_str_equal(state->name, MYAKU_STATE_PROBE_OFF)) {
    self->of[MYAKU_MEASURE_PULSE_RATE].expires_s = 0;
    self->of[MYAKU_MEASURE_SPO2].expires_s = 0;
    self->of[MYAKU_MEASURE_PERFUSION_INDEX].expires_s = 0;
  }
}

static void
receive(gpointer data, const MyakuPacket *packet)
{
  MyakuMeasureId id;

  if (packet->kind == MYAKU_PACKET_SAMPLES)
    take_samples(data, &packet->samples);
  else if (packet->kind == MYAKU_PACKET_STATE)
    take_state(data, packet);
  else if (packet->kind == MYAKU_PACKET_READING && myaku_measure_id_from_key(packet->name, &id))
    take(data, id, packet->time_s, packet->value);
}

static void
blank_momentary_measures(MyakuMeasures *measures)
{
  for (gsize i = 0; i < G_N_ELEMENTS(momentary); i++)
    if (myaku_measure_applies(&measures->of[momentary[i]]))
      measures->of[momentary[i]] =
          myaku_measure_reason(MYAKU_PHRASE(N_("No data from the sensor")));
}

static void
describe(gpointer data, MyakuScope scope, MyakuResults *results, gpointer detail)
{
  Readings *self = data;

  for (MyakuMeasureId id = 0; id < MYAKU_N_MEASURES; id++) {
    const Reading *reading = &self->of[id];
    MyakuMeasure *measure = &results->measures.of[id];

    if (reading->count == 0 || (measure->has_value && id != MYAKU_MEASURE_SPO2))
      continue;
    if (scope == MYAKU_SCOPE_WHOLE || results->time_s < reading->expires_s) {
      *measure = myaku_measure_value(
          scope == MYAKU_SCOPE_WHOLE ? reading->sum / (double)reading->count : reading->value);
      measure->note = MYAKU_PHRASE(N_("The device’s own value"));
    } else if (!myaku_measure_applies(measure)) {
      *measure = myaku_measure_reason(MYAKU_PHRASE(N_("The device gives no value")));
    }
  }
  if (self->no_data && scope == MYAKU_SCOPE_NOW)
    blank_momentary_measures(&results->measures);
}

const MyakuStage myaku_readings_stage = {
    .create = create,
    .destroy = g_free,
    .receive = receive,
    .describe = describe,
};
