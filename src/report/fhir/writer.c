/* The results of a visit, its cuff readings and a strip of its ECG, as FHIR observations. */
#include <math.h>

#include "monitor/pressure/calibration.h"
#include "report/fhir/bundle.h"
#include "report/json-text.h"
#include "report/strips.h"
#include "report/writers.h"
#include "store/cuff.h"

#define LOINC MYAKU_FHIR_LOINC
#define IEEE_11073 "urn:oid:2.16.840.1.113883.6.24"
#define VITAL_SIGNS "vital-signs"

static const struct {
  MyakuMeasureId id;
  const char *category;
  MyakuCoding codings[2];
} coded_measures[] = {
    {MYAKU_MEASURE_HEART_RATE, VITAL_SIGNS, {{LOINC, "8867-4", "Heart rate"}}},
    {MYAKU_MEASURE_PULSE_RATE, VITAL_SIGNS, {{LOINC, "8867-4", "Heart rate"}}},
    {MYAKU_MEASURE_RESPIRATION_RATE, VITAL_SIGNS, {{LOINC, "9279-1", "Respiratory rate"}}},
    {MYAKU_MEASURE_SPO2,
     VITAL_SIGNS,
     {{LOINC, "2708-6", "Oxygen saturation in Arterial blood"},
      {LOINC, "59408-5", "Oxygen saturation in Arterial blood by Pulse oximetry"}}},
    {MYAKU_MEASURE_SDNN, "exam", {{LOINC, "80404-7"}}},
};

/* The units that UCUM spells differently. */
static const char *const ucum_codes[][2] = {
    {"bpm", "/min"}, {"°C", "Cel"}, {"ms²", "ms2"}, {"mmHg", "mm[Hg]"}, {"years", "a"}, {"", "1"},
};

static const struct {
  MyakuMeasureId systolic;
  MyakuMeasureId diastolic;
  MyakuCoding method;
  gboolean uses_cuff;
} estimates[] = {
    {MYAKU_MEASURE_ESTIMATED_SYSTOLIC,
     MYAKU_MEASURE_ESTIMATED_DIASTOLIC,
     {MYAKU_FHIR_METHODS, "arrival-time", "Estimated from pulse arrival time"},
     TRUE},
    {MYAKU_MEASURE_SHAPE_SYSTOLIC,
     MYAKU_MEASURE_SHAPE_DIASTOLIC,
     {MYAKU_FHIR_METHODS, "pulse-shape", "Estimated from pulse shape"},
     TRUE},
    {MYAKU_MEASURE_OSCILLOMETRIC_SYSTOLIC,
     MYAKU_MEASURE_OSCILLOMETRIC_DIASTOLIC,
     {MYAKU_FHIR_METHODS, "oscillometric", "Estimated from the oscillations of a deflating cuff"},
     FALSE},
};

typedef struct {
  MyakuBundle *bundle;
  const MyakuRecording *recording;
  GPtrArray *calibrating_urls;
} Writer;

static JsonObject *
quantity_of(MyakuMeasureId id, double value)
{
  const char *unit = myaku_measure_id_get_unit(id), *ucum = unit;
  double factor = pow(10, myaku_measure_id_get_decimals(id));

  for (gsize i = 0; i < G_N_ELEMENTS(ucum_codes); i++)
    if (g_str_equal(unit, ucum_codes[i][0]))
      ucum = ucum_codes[i][1];
  return myaku_fhir_quantity(rint(value * factor) / factor, unit, ucum);
}

static JsonObject *
add_own_observation(Writer *self, const char *category, JsonObject *code, double from_s,
                    double to_s)
{
  gint64 start = self->recording->started_unix_s;
  JsonObject *observation = myaku_bundle_add_observation(
      self->bundle, category, code, start + lround(from_s), start + lround(to_s), NULL);

  json_object_set_object_member(observation, "device",
                                myaku_fhir_reference(self->bundle->device_url));
  return observation;
}

static void
add_measure_note(JsonObject *observation, const MyakuMeasure *measure)
{
  g_autofree char *note = myaku_phrase_to_english(&measure->note);

  myaku_fhir_add_note(observation, note);
}

static void
set_value(JsonObject *observation, MyakuMeasureId id, const MyakuMeasure *measure)
{
  g_autofree char *reason = myaku_phrase_to_english(&measure->reason);
  const MyakuCoding unknown[] = {
      {"http://terminology.hl7.org/CodeSystem/data-absent-reason", "unknown"}, {0}};

  if (!measure->has_value)
    json_object_set_object_member(observation, "dataAbsentReason",
                                  myaku_fhir_concept(unknown, reason));
  else if (measure->grade)
    json_object_set_object_member(observation, "valueCodeableConcept",
                                  myaku_fhir_concept(NULL, measure->grade));
  else
    json_object_set_object_member(observation, "valueQuantity", quantity_of(id, measure->value));
  add_measure_note(observation, measure);
}

static void
add_measure(Writer *self, MyakuMeasureId id, const MyakuMeasure *measure)
{
  const char *category = "exam";
  MyakuCoding codings[4] = {0};
  guint count = 0;

  for (gsize i = 0; i < G_N_ELEMENTS(coded_measures); i++) {
    for (; coded_measures[i].id == id && count < 2 && coded_measures[i].codings[count].code;
         count++) {
      category = coded_measures[i].category;
      codings[count] = coded_measures[i].codings[count];
    }
  }
  codings[count] = (MyakuCoding){MYAKU_FHIR_MEASURES, myaku_measure_id_to_key(id)};
  set_value(add_own_observation(self, category,
                                myaku_fhir_concept(codings, myaku_measure_id_get_english_label(id)),
                                0, self->recording->duration_s),
            id, measure);
}

static JsonObject *
pressure_code(const char *text)
{
  return myaku_fhir_concept(
      (MyakuCoding[]){{LOINC, "85354-9", "Blood pressure panel with all children optional"}, {0}},
      text);
}

static void
add_pressure_components(JsonObject *observation, double systolic_mmhg, double diastolic_mmhg)
{
  static const MyakuCoding parts[][2] = {{{LOINC, "8480-6", "Systolic blood pressure"}},
                                         {{LOINC, "8462-4", "Diastolic blood pressure"}}};

  for (gsize i = 0; i < G_N_ELEMENTS(parts); i++) {
    JsonObject *component = myaku_fhir_append(observation, "component", json_object_new());

    json_object_set_object_member(component, "code", myaku_fhir_concept(parts[i], NULL));
    json_object_set_object_member(
        component, "valueQuantity",
        quantity_of(MYAKU_MEASURE_ESTIMATED_SYSTOLIC, i == 0 ? systolic_mmhg : diastolic_mmhg));
  }
}

/* This visit's readings, and those of other visits that the estimates rest on. */
static gboolean
add_cuff_readings(Writer *self, const MyakuSubject *subject, GError **error)
{
  g_autoptr(GPtrArray) cuffs =
      self->recording->patient_key
          ? myaku_store_list_cuffs(subject->store, self->recording->patient_key, error)
          : myaku_store_list_recording_cuffs(subject->store, self->recording->id, error);

  for (guint i = 0; cuffs && i < cuffs->len; i++) {
    const MyakuCuffEntry *entry = g_ptr_array_index(cuffs, i);
    gboolean calibrates = myaku_cuff_serves(entry, subject->setup->name, subject->setup->origin);
    const char *url;

    if (entry->excluded || (entry->recording_id != self->recording->id && !calibrates))
      continue;

    JsonObject *observation = myaku_bundle_add_observation(
        self->bundle, VITAL_SIGNS, pressure_code("Blood pressure by cuff"),
        entry->reading.taken_unix_s, entry->reading.taken_unix_s, &url);

    add_pressure_components(observation, entry->reading.systolic_mmhg,
                            entry->reading.diastolic_mmhg);
    if (calibrates)
      g_ptr_array_add(self->calibrating_urls, (gpointer)url);
  }
  return cuffs != NULL;
}

static void
add_estimate(Writer *self, gsize row, const MyakuMeasures *measures)
{
  const MyakuMeasure *high = &measures->of[estimates[row].systolic];
  const MyakuMeasure *low = &measures->of[estimates[row].diastolic];
  const MyakuCoding *method = &estimates[row].method;

  if (!high->has_value || !low->has_value)
    return;

  JsonObject *observation = add_own_observation(
      self, VITAL_SIGNS, pressure_code("Estimated blood pressure"), 0, self->recording->duration_s);
  g_autofree char *caution =
      g_strdup_printf("An estimate, not a measurement. Typical error %ld/%ld mmHg.",
                      lrint(high->uncertainty), lrint(low->uncertainty));

  json_object_set_object_member(observation, "method",
                                myaku_fhir_concept((MyakuCoding[]){*method, {0}}, method->display));
  add_pressure_components(observation, high->value, low->value);
  myaku_fhir_add_note(observation, high->uncertainty > 0 ? caution : NULL);
  add_measure_note(observation, high);
  for (guint i = 0; estimates[row].uses_cuff && i < self->calibrating_urls->len; i++)
    myaku_fhir_append(observation, "derivedFrom",
                      myaku_fhir_reference(g_ptr_array_index(self->calibrating_urls, i)));
}

static gboolean
is_part_of_estimate(MyakuMeasureId id)
{
  for (gsize i = 0; i < G_N_ELEMENTS(estimates); i++)
    if (estimates[i].systolic == id || estimates[i].diastolic == id)
      return TRUE;
  return FALSE;
}

/* In microvolts; "E" is FHIR's mark for a missing sample. */
static JsonObject *
sampled_data_of(const GArray *values, double rate_hz)
{
  JsonObject *sampled = json_object_new();
  g_autoptr(GString) data = g_string_new(NULL);

  for (guint i = 0; i < values->len; i++) {
    double millivolts = g_array_index(values, double, i);

    if (isnan(millivolts))
      g_string_append(data, " E");
    else
      g_string_append_printf(data, " %ld", lround(millivolts * 1000));
  }
  json_object_set_object_member(sampled, "origin", myaku_fhir_quantity(0, "mV", "mV"));
  json_object_set_double_member(sampled, "period", 1000 / rate_hz);
  json_object_set_double_member(sampled, "factor", 0.001);
  json_object_set_int_member(sampled, "dimensions", 1);
  json_object_set_string_member(sampled, "data", data->str + 1);
  return sampled;
}

static void
add_ecg(Writer *self, const MyakuStrip *strip, const MyakuChannel *form)
{
  const MyakuCoding ecg[] = {{IEEE_11073, "131328", "MDC_ECG_ELEC_POTL"}, {0}};

  if (strip->values[MYAKU_SIGNAL_ECG]->len == 0 || !g_str_equal(form->unit, "mV"))
    return;

  JsonObject *observation =
      add_own_observation(self, "procedure", myaku_fhir_concept(ecg, "ECG strip"), strip->from_s,
                          strip->from_s + MYAKU_STRIP_S);
  JsonObject *component = myaku_fhir_append(observation, "component", json_object_new());

  json_object_set_object_member(component, "code",
                                myaku_fhir_concept(ecg, *form->name ? form->name : NULL));
  json_object_set_object_member(component, "valueSampledData",
                                sampled_data_of(strip->values[MYAKU_SIGNAL_ECG], form->rate_hz));
}

static gboolean
write_bundle(const MyakuBundle *bundle, MyakuWholeFile *file, GError **error)
{
  g_autoptr(JsonNode) root = json_node_init_object(json_node_alloc(), bundle->root);
  g_autofree char *text = myaku_json_to_text(root, TRUE);

  return myaku_whole_file_write(file, text, strlen(text), error) &&
         myaku_whole_file_write(file, "\n", 1, error);
}

gboolean
myaku_write_fhir(const MyakuExportJob *job, GError **error)
{
  g_autoptr(GPtrArray) strips = NULL;
  g_autoptr(MyakuReview) review =
      myaku_review_with_strips(job->subject, NULL, job->options->progress, &strips, error);
  g_autoptr(MyakuBundle) bundle = myaku_bundle_new(job->subject);
  g_autoptr(GPtrArray) calibrating_urls = g_ptr_array_new();
  Writer writer = {bundle, job->subject->recording, calibrating_urls};

  if (!review || !add_cuff_readings(&writer, job->subject, error))
    return FALSE;

  const MyakuMeasures *measures = &review->results->measures;

  for (MyakuMeasureId id = 0; id < MYAKU_N_MEASURES; id++)
    if (myaku_measure_applies(&measures->of[id]) && !is_part_of_estimate(id))
      add_measure(&writer, id, &measures->of[id]);
  for (gsize i = 0; i < G_N_ELEMENTS(estimates); i++)
    add_estimate(&writer, i, measures);
  if (strips->len > 0)
    add_ecg(&writer, g_ptr_array_index(strips, 0),
            myaku_analyzer_get_signal(review->analyzer, MYAKU_SIGNAL_ECG));
  return write_bundle(bundle, job->file, error);
}
