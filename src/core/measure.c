#include "core/measure.h"

#include <glib/gi18n-lib.h>
#include <math.h>

static const struct {
  const char *key;
  const char *unit;
  const char *label;
  guint decimals;
} measures[MYAKU_N_MEASURES] = {
    [MYAKU_MEASURE_HEART_RATE] = {"heart_rate", N_("bpm"), N_("Heart rate"), 0},
    [MYAKU_MEASURE_PULSE_RATE] = {"pulse_rate", N_("bpm"), N_("Pulse rate"), 0},
    [MYAKU_MEASURE_RESPIRATION_RATE] = {"respiration_rate", N_("/min"), N_("Respiration rate"), 0},
    [MYAKU_MEASURE_SPO2] = {"spo2", "%", N_("SpO₂"), 0},
    [MYAKU_MEASURE_PERFUSION_INDEX] = {"perfusion_index", "%", N_("Perfusion index"), 1},
    [MYAKU_MEASURE_TEMPERATURE] = {"temperature", "°C", N_("Skin temperature"), 1},
    [MYAKU_MEASURE_RHYTHM] = {"rhythm", "", N_("Rhythm"), 0},
    [MYAKU_MEASURE_CVRR] = {"cvrr", "%", N_("CVR-R"), 2},
    [MYAKU_MEASURE_CVRR_PACED] = {"cvrr_paced", "%", N_("CVR-R, paced breathing"), 2},
    [MYAKU_MEASURE_DIABETES_RISK] = {"diabetes_risk", "", N_("Diabetes risk"), 0},
    [MYAKU_MEASURE_STRESS] = {"stress", "", N_("Stress"), 0},
    [MYAKU_MEASURE_SDNN] = {"sdnn", "ms", N_("SDNN"), 1},
    [MYAKU_MEASURE_RMSSD] = {"rmssd", "ms", N_("RMSSD"), 1},
    [MYAKU_MEASURE_PNN50] = {"pnn50", "%", N_("pNN50"), 1},
    [MYAKU_MEASURE_SD1] = {"sd1", "ms", N_("SD1"), 1},
    [MYAKU_MEASURE_SD2] = {"sd2", "ms", N_("SD2"), 1},
    [MYAKU_MEASURE_VLF] = {"vlf", "ms²", N_("VLF power"), 0},
    [MYAKU_MEASURE_LF] = {"lf", "ms²", N_("LF power"), 0},
    [MYAKU_MEASURE_HF] = {"hf", "ms²", N_("HF power"), 0},
    [MYAKU_MEASURE_LF_HF] = {"lf_hf", "", N_("LF/HF"), 2},
    [MYAKU_MEASURE_CORRECTED_SHARE] = {"corrected_share", "%", N_("Intervals corrected"), 1},
    [MYAKU_MEASURE_PAT] = {"pat", "ms", N_("Arrival time"), 0},
    [MYAKU_MEASURE_ESTIMATED_SYSTOLIC] = {"estimated_systolic", "mmHg",
                                          N_("Systolic, from arrival time"), 0},
    [MYAKU_MEASURE_ESTIMATED_DIASTOLIC] = {"estimated_diastolic", "mmHg",
                                           N_("Diastolic, from arrival time"), 0},
    [MYAKU_MEASURE_SHAPE_SYSTOLIC] = {"shape_systolic", "mmHg", N_("Systolic, from pulse shape"),
                                      0},
    [MYAKU_MEASURE_SHAPE_DIASTOLIC] = {"shape_diastolic", "mmHg", N_("Diastolic, from pulse shape"),
                                       0},
    [MYAKU_MEASURE_VASCULAR_AGE] = {"vascular_age", N_("years"), N_("Vascular age"), 0},
    [MYAKU_MEASURE_AGEING_INDEX] = {"ageing_index", "", N_("Ageing index"), 2},
    [MYAKU_MEASURE_PULSE_CLASS] = {"pulse_class", "", N_("Pulse class"), 0},
    [MYAKU_MEASURE_OSCILLOMETRIC_SYSTOLIC] = {"oscillometric_systolic", "mmHg",
                                              N_("Systolic, oscillometric"), 0},
    [MYAKU_MEASURE_OSCILLOMETRIC_DIASTOLIC] = {"oscillometric_diastolic", "mmHg",
                                               N_("Diastolic, oscillometric"), 0},
    [MYAKU_MEASURE_OSCILLOMETRIC_MEAN] = {"oscillometric_mean", "mmHg",
                                          N_("Mean pressure, oscillometric"), 0},
};

const char *
myaku_measure_id_to_key(MyakuMeasureId id)
{
  return measures[id].key;
}

gboolean
myaku_measure_id_from_key(const char *key, MyakuMeasureId *id)
{
  for (*id = 0; *id < MYAKU_N_MEASURES; (*id)++)
    if (g_str_equal(key, measures[*id].key))
      return TRUE;
  return FALSE;
}

const char *
myaku_measure_id_get_unit(MyakuMeasureId id)
{
  return measures[id].unit;
}

guint
myaku_measure_id_get_decimals(MyakuMeasureId id)
{
  return measures[id].decimals;
}

const char *
myaku_measure_id_get_english_label(MyakuMeasureId id)
{
  return measures[id].label;
}

const char *
myaku_measure_id_get_label(MyakuMeasureId id)
{
  return _(measures[id].label);
}

const char *
myaku_measure_id_get_unit_label(MyakuMeasureId id)
{
  /* The translation of an empty string is the catalogue's header. */
  return *measures[id].unit ? _(measures[id].unit) : "";
}

MyakuMeasure
myaku_measure_value(double value)
{
  if (!isfinite(value))
    return myaku_measure_reason(MYAKU_PHRASE(N_("Cannot be computed from this signal")));
  return (MyakuMeasure){.has_value = TRUE, .value = value};
}

MyakuMeasure
myaku_measure_grade(const char *grade)
{
  return (MyakuMeasure){.has_value = TRUE, .grade = grade};
}

MyakuMeasure
myaku_measure_reason(MyakuPhrase reason)
{
  return (MyakuMeasure){.reason = reason};
}

gboolean
myaku_measure_applies(const MyakuMeasure *self)
{
  return self->has_value || self->reason.text;
}

char *
myaku_measure_format(MyakuMeasureId id, const MyakuMeasure *self)
{
  if (!self->has_value)
    return g_strdup("—");
  if (self->grade)
    return g_strdup(_(self->grade));
  return g_strdup_printf("%.*f", (int)measures[id].decimals, self->value);
}

char *
myaku_measure_describe(MyakuMeasureId id, const MyakuMeasure *self)
{
  if (!self->has_value)
    return myaku_phrase_translate(&self->reason);

  g_autofree char *number = myaku_measure_format(id, self);
  const char *unit = myaku_measure_id_get_unit_label(id);

  return *unit ? g_strconcat(number, " ", unit, NULL) : g_steal_pointer(&number);
}
