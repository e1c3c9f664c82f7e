#include "monitor/pressure/calibration.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/pressure/arrival-stage.h"
#include "analysis/pressure/learning/model-file.h"
#include "analysis/pressure/learning/population.h"
#include "analysis/pressure/shape-stage.h"
#include "monitor/pressure/pairing.h"
#include "store/patients.h"
#include "store/settings.h"

#define DAY_S 86400

/* Older readings than these would hardly count. */
#define MAX_READINGS 50
/* From this many checks on, the uncertainty is never less than what they found. */
#define MIN_CHECKS 3
/* Readings this close in time are of one visit. */
#define VISIT_S 3600

/* When a new reading is due. */
#define DUE_AFTER_S DAY_S
#define DUE_EXCESS_S 0.030
#define DUE_CHANGE_MMHG 15.0
#define DUE_ERROR_MMHG 10.0

gboolean
myaku_cuff_serves(const MyakuCuffEntry *entry, const char *sensor, MyakuOrigin origin)
{
  return entry->sensor && g_strcmp0(entry->sensor, sensor) == 0 && entry->origin == origin &&
         myaku_cuff_use_is_good(myaku_cuff_get_use(entry));
}

/* A pressure typed during a simulation is nobody's, and is shown beside simulations only. */
static const MyakuCuffEntry *
find_last(const GPtrArray *entries, MyakuOrigin origin)
{
  for (guint i = entries->len; i-- > 0;) {
    const MyakuCuffEntry *entry = entries->pdata[i];

    if (!entry->excluded && (entry->origin == MYAKU_ORIGIN_LIVE || entry->origin == origin))
      return entry;
  }
  return NULL;
}

static void
take_point(MyakuCalibration *self, const MyakuCuffEntry *entry, const MyakuPairing *pairing)
{
  MyakuArrivalPoint point = {
      .taken_unix_s = entry->reading.taken_unix_s,
      .mmhg = {entry->reading.systolic_mmhg, entry->reading.diastolic_mmhg},
      .arrival_s = pairing->arrival_s,
      .rate_bpm = pairing->rate_bpm,
      .after_exercise = entry->after_exercise,
  };

  if (pairing->has_arrival && self->points->len < MAX_READINGS)
    g_array_prepend_val(self->points, point);
}

static void
take_shape_offset(MyakuCalibration *self, const MyakuCuffEntry *entry,
                  const MyakuFeatures *features, const MyakuShapeModel *own,
                  const MyakuPerson *person)
{
  double cuff_mmhg[] = {entry->reading.systolic_mmhg, entry->reading.diastolic_mmhg};

  self->n_shape_readings++;
  for (MyakuPressureKind kind = 0; kind < MYAKU_N_PRESSURES; kind++) {
    MyakuTarget target = (MyakuTarget)kind;
    const MyakuValidated *fit =
        myaku_shape_model_get_fit(myaku_shape_model_choose(own, target, person), target, person);
    double offset = cuff_mmhg[kind] - myaku_estimator_apply(&fit->estimator, features, person);

    self->shape_offset_mmhg[kind] +=
        (offset - self->shape_offset_mmhg[kind]) / self->n_shape_readings;
  }
}

/* The shape offset follows the readings of the latest visit. */
static void
take_entries(MyakuCalibration *self, const char *sensor, MyakuOrigin origin, GVariant *settings,
             const MyakuPerson *person)
{
  g_autoptr(MyakuShapeModel) own = NULL;
  const char *json;

  if (self->entries->len > 0 && g_variant_lookup(settings, MYAKU_SETTING_SHAPE_MODEL, "&s", &json))
    own = myaku_shape_model_from_json(json, -1, NULL);
  for (guint i = self->entries->len; i-- > 0;) {
    const MyakuCuffEntry *entry = self->entries->pdata[i];

    if (!myaku_cuff_serves(entry, sensor, origin))
      continue;

    MyakuPairing pairing = myaku_cuff_get_pairing(entry);

    take_point(self, entry, &pairing);
    if (entry->after_exercise)
      continue;
    if (!self->last_used)
      self->last_used = entry;
    if (pairing.has_shape &&
        self->last_used->reading.taken_unix_s - entry->reading.taken_unix_s < VISIT_S)
      take_shape_offset(self, entry, &pairing.features, own, person);
  }
}

static void
fit_points(MyakuCalibration *self, GVariant *settings, const MyakuPerson *person)
{
  g_autoptr(GVariant) stored = g_variant_lookup_value(settings, MYAKU_SETTING_POPULATION, NULL);
  const MyakuArrivalPoint *points = (const MyakuArrivalPoint *)self->points->data;
  MyakuPopulation population;
  MyakuArrivalFit clinic = {0};

  self->has_population = myaku_population_from_variant(&population, stored);
  if (self->has_population)
    self->fit = clinic = myaku_population_get_fit(&population, person);

  const MyakuArrivalFit *prior = self->has_population ? &clinic : NULL;

  self->has_fit = myaku_arrival_fit_points(&self->fit, points, self->points->len, prior) ||
                  self->has_population;
  self->check = myaku_arrival_check_points(points, self->points->len, prior);
  for (MyakuPressureKind kind = 0; kind < MYAKU_N_PRESSURES; kind++) {
    const MyakuErrors *errors = &self->check.estimate[kind];
    double *scatter = &self->fit.lines[kind].scatter_mmhg;

    if (errors->count >= MIN_CHECKS)
      *scatter = fmax(*scatter, hypot(errors->bias, errors->sd));
  }
}

static gboolean
comes_after(const MyakuCuffEntry *entry, const MyakuRecording *visit)
{
  if (entry->recording_id == 0)
    return entry->reading.taken_unix_s >
           visit->started_unix_s + (gint64)visit->duration_s + VISIT_S;
  return entry->started_unix_s == visit->started_unix_s
             ? entry->recording_id > visit->id
             : entry->started_unix_s > visit->started_unix_s;
}

static MyakuCalibration *
load(MyakuStore *store, gint64 patient_key, const char *sensor, MyakuOrigin origin,
     const MyakuRecording *visit, GError **error)
{
  g_autoptr(GVariant) settings = myaku_store_merge_settings(store, patient_key, sensor, error);
  g_autoptr(MyakuPatient) patient = NULL;

  if (!settings)
    return NULL;
  if (patient_key != 0) {
    patient = myaku_store_get_patient(store, patient_key, error);
    if (!patient)
      return NULL;
  }

  GPtrArray *entries =
      patient ? myaku_store_list_cuffs(store, patient_key, error) : g_ptr_array_new();

  if (!entries)
    return NULL;
  for (guint i = entries->len; visit && i-- > 0;)
    if (comes_after(entries->pdata[i], visit))
      g_ptr_array_remove_index(entries, i);

  MyakuCalibration *self = g_new0(MyakuCalibration, 1);
  MyakuPerson person = myaku_patient_get_person(
      patient, visit ? visit->started_unix_s : g_get_real_time() / G_USEC_PER_SEC);

  self->entries = entries;
  self->last = find_last(entries, origin);
  self->points = g_array_new(FALSE, FALSE, sizeof(MyakuArrivalPoint));
  take_entries(self, sensor, origin, settings, &person);
  fit_points(self, settings, &person);
  return self;
}

MyakuCalibration *
myaku_calibration_load(MyakuStore *store, gint64 patient_key, const char *sensor,
                       MyakuOrigin origin, GError **error)
{
  return load(store, patient_key, sensor, origin, NULL, error);
}

MyakuCalibration *
myaku_calibration_load_as_of(MyakuStore *store, const MyakuRecording *visit, GError **error)
{
  return load(store, visit->patient_key, visit->sensor, visit->origin, visit, error);
}

void
myaku_calibration_free(MyakuCalibration *self)
{
  g_ptr_array_unref(self->entries);
  g_array_unref(self->points);
  g_free(self);
}

void
myaku_calibration_add_settings(const MyakuCalibration *self, GVariantDict *settings)
{
  if (self->has_fit)
    myaku_arrival_settings_set_fit(settings, &self->fit);
  if (self->n_shape_readings > 0)
    g_variant_dict_insert(settings, MYAKU_SETTING_SHAPE_OFFSET, "(dd)",
                          self->shape_offset_mmhg[MYAKU_SYSTOLIC],
                          self->shape_offset_mmhg[MYAKU_DIASTOLIC]);
}

static MyakuPhrase
get_due_from_results(const MyakuCalibration *self, const MyakuResults *results)
{
  const MyakuMeasure *pat = &results->measures.of[MYAKU_MEASURE_PAT];
  const MyakuMeasure *estimate = &results->measures.of[MYAKU_MEASURE_ESTIMATED_SYSTOLIC];

  if (!myaku_measure_applies(estimate))
    estimate = &results->measures.of[MYAKU_MEASURE_SHAPE_SYSTOLIC];

  double change_mmhg = fabs(estimate->value - self->last_used->reading.systolic_mmhg);

  if (estimate->has_value && change_mmhg > DUE_CHANGE_MMHG)
    return MYAKU_PHRASE(N_("The estimate is more than {1} mmHg from the last calibrating reading"),
                        DUE_CHANGE_MMHG);
  if (pat->has_value && self->fit.n_readings == 0)
    return MYAKU_PHRASE(N_("No reading has been paired with an arrival time"));
  if (pat->has_value &&
      myaku_arrival_fit_get_excess_s(&self->fit, pat->value / 1000) > DUE_EXCESS_S)
    return MYAKU_PHRASE(N_("The arrival time has left the range that was calibrated"));
  return (MyakuPhrase){0};
}

MyakuPhrase
myaku_calibration_get_due(const MyakuCalibration *self, gint64 now_unix_s,
                          const MyakuResults *results)
{
  const MyakuErrors *errors = &self->check.estimate[MYAKU_SYSTOLIC];

  if (!self->last_used)
    return MYAKU_PHRASE(N_("There is no calibration for this patient on this sensor"));
  if (now_unix_s - self->last_used->reading.taken_unix_s > DUE_AFTER_S)
    return MYAKU_PHRASE(N_("The last calibrating reading is more than a day old"));

  MyakuPhrase due = results ? get_due_from_results(self, results) : (MyakuPhrase){0};

  if (!due.text && errors->mae > DUE_ERROR_MMHG && errors->count < MIN_CHECKS)
    return MYAKU_PHRASE(N_("The estimate missed the cuff by {1} mmHg"), round(errors->mae));
  return due;
}

static const char *
describe_slope(const MyakuCalibration *self)
{
  if (self->fit.lines[MYAKU_SYSTOLIC].own_share >= 0.75)
    return _("The slope is the patient’s own.");
  if (self->fit.lines[MYAKU_SYSTOLIC].own_share >= 0.25)
    return _("The slope is partly the patient’s own.");
  if (self->has_population)
    return _("The slope is the clinic’s, until readings at clearly different pressures show the "
             "patient’s own.");
  return _("The slope is a general one, until readings at clearly different pressures show the "
           "patient’s own.");
}

char *
myaku_calibration_describe(const MyakuCalibration *self)
{
  guint count = self->fit.n_readings;

  if (!self->has_fit)
    return g_strdup(_("Arrival time is not calibrated for this patient on this sensor."));
  if (count == 0)
    return g_strdup(_("The clinic’s population fit is in use, not calibrated to this patient."));

  g_autofree char *basis = g_strdup_printf(
      ngettext("Calibrated with %u reading.", "Calibrated with %u readings.", count), count);
  double gamma = self->fit.lines[MYAKU_SYSTOLIC].gamma;
  g_autofree char *exercise =
      gamma > 0 ? g_strdup_printf(_("The exercise factor γ is %.2f."), gamma) : NULL;

  return g_strjoin(" ", basis, describe_slope(self), exercise, NULL);
}

char *
myaku_calibration_describe_errors(const MyakuCalibration *self)
{
  const MyakuArrivalCheck *check = &self->check;
  guint count = check->estimate[MYAKU_SYSTOLIC].count;

  if (count == 0)
    return g_strdup(_("The estimate has not yet been checked against a later cuff reading."));
  return g_strdup_printf(
      ngettext("Against %u later reading, the estimate was off by %.1f/%.1f mmHg; repeating the "
               "last cuff reading was off by %.1f/%.1f.",
               "Against %u later readings, the estimate was off by %.1f/%.1f mmHg on average; "
               "repeating the last cuff reading was off by %.1f/%.1f.",
               count),
      count, check->estimate[MYAKU_SYSTOLIC].mae, check->estimate[MYAKU_DIASTOLIC].mae,
      check->repeat[MYAKU_SYSTOLIC].mae, check->repeat[MYAKU_DIASTOLIC].mae);
}
