#include "monitor/pressure/models.h"

#include <glib/gi18n-lib.h>
#include <glib/gstdio.h>

#include "analysis/pressure/learning/model-file.h"
#include "analysis/pressure/shape-stage.h"
#include "core/error.h"
#include "core/whole-file.h"
#include "monitor/pressure/pairing.h"
#include "store/patients.h"
#include "store/settings.h"

/* The largest model, with a sum for every class, is a tenth of this. */
#define MAX_MODEL_BYTES (2 << 20)

static MyakuShapeModel *
read_model(const char *path, GError **error)
{
  g_autofree char *json = NULL;
  gsize length;
  GStatBuf status;

  if (g_stat(path, &status) != 0) {
    g_set_error_literal(error, MYAKU_ERROR, MYAKU_ERROR_NOT_FOUND, g_strerror(errno));
    return NULL;
  }
  if (!S_ISREG(status.st_mode) || status.st_size > MAX_MODEL_BYTES) {
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_UNSUPPORTED, _("It is not a pulse shape model"));
    return NULL;
  }
  if (!g_file_get_contents(path, &json, &length, error))
    return NULL;
  return myaku_shape_model_from_json(json, (gssize)length, error);
}

MyakuShapeModel *
myaku_shape_model_load(const char *path, GError **error)
{
  g_autofree char *name = g_filename_display_name(path);
  MyakuShapeModel *model = read_model(path, error);

  if (!model)
    g_prefix_error(error, _("The model file “%s” cannot be used. "), name);
  return model;
}

gboolean
myaku_shape_model_save(const MyakuShapeModel *model, const char *path, gboolean replace,
                       GError **error)
{
  g_autoptr(MyakuWholeFile) file = myaku_whole_file_new(path, replace, error);
  g_autofree char *json = myaku_shape_model_to_json(model);

  return file && myaku_whole_file_write(file, json, strlen(json), error) &&
         myaku_whole_file_commit(file, error);
}

gboolean
myaku_clinic_set_shape_model(MyakuStore *store, const MyakuShapeModel *model, GError **error)
{
  GVariant *json = model ? g_variant_new_take_string(myaku_shape_model_to_json(model)) : NULL;

  return myaku_store_set_setting(store, 0, NULL, MYAKU_SETTING_SHAPE_MODEL, json, error);
}

gboolean
myaku_clinic_get_shape_model(MyakuStore *store, MyakuShapeModel **model, GError **error)
{
  g_autoptr(GVariant) settings = myaku_store_get_settings(store, 0, NULL, error);
  const char *json;

  *model = NULL;
  if (!settings || !g_variant_lookup(settings, MYAKU_SETTING_SHAPE_MODEL, "&s", &json))
    return settings != NULL;
  *model = myaku_shape_model_from_json(json, -1, error);
  if (!*model)
    g_prefix_error(error, _("The clinic’s model cannot be used, so the shipped one is. "));
  return *model != NULL;
}

static gboolean
can_teach(const MyakuCuffEntry *entry)
{
  MyakuCuffUse use = myaku_cuff_get_use(entry);

  return entry->origin == MYAKU_ORIGIN_LIVE && entry->patient_key != 0 &&
         (use == MYAKU_USE_CALIBRATES || use == MYAKU_USE_SHAPE);
}

/* With a sensor, those that have an arrival time on it; with NULL, those that have a shape. */
static GArray *
list_examples(MyakuStore *store, const char *sensor, GError **error)
{
  g_autoptr(GPtrArray) entries = myaku_store_list_paired_cuffs(store, error);
  g_autoptr(GArray) examples = g_array_new(FALSE, FALSE, sizeof(MyakuExample));

  for (guint i = 0; entries && i < entries->len; i++) {
    const MyakuCuffEntry *entry = entries->pdata[i];
    MyakuPairing pairing = myaku_cuff_get_pairing(entry);

    if (!can_teach(entry) ||
        !(sensor ? pairing.has_arrival && g_str_equal(entry->sensor, sensor) : pairing.has_shape))
      continue;

    g_autoptr(MyakuPatient) patient = myaku_store_get_patient(store, entry->patient_key, error);
    MyakuPerson person = myaku_patient_get_person(patient, entry->reading.taken_unix_s);
    MyakuExample example = {
        .subject = entry->patient_key,
        .person = person,
        .truth = {entry->reading.systolic_mmhg, entry->reading.diastolic_mmhg,
                  person.has_age ? person.age_years : 0},
        .features = pairing.features,
        .arrival_s = pairing.arrival_s,
    };

    if (!patient)
      return NULL;
    g_array_append_val(examples, example);
  }
  return entries ? g_steal_pointer(&examples) : NULL;
}

GArray *
myaku_clinic_list_shape_examples(MyakuStore *store, GError **error)
{
  g_autoptr(GArray) examples = list_examples(store, NULL, error);

  if (examples && examples->len == 0) {
    g_set_error_literal(error, MYAKU_ERROR, MYAKU_ERROR_INVALID,
                        _("No cuff reading is paired with a clean pulse from a real sensor yet. "
                          "Simulated data and files do not count"));
    return NULL;
  }
  return g_steal_pointer(&examples);
}

GArray *
myaku_clinic_list_arrival_examples(MyakuStore *store, const char *sensor, GError **error)
{
  g_return_val_if_fail(sensor != NULL, NULL);

  return list_examples(store, sensor, error);
}

static gboolean
teaches_arrival(gconstpointer entry, gconstpointer sensor)
{
  return can_teach(entry) && myaku_cuff_get_pairing(entry).has_arrival &&
         g_str_equal(((const MyakuCuffEntry *)entry)->sensor, sensor);
}

GStrv
myaku_clinic_list_arrival_sensors(MyakuStore *store, GError **error)
{
  g_autoptr(GPtrArray) entries = myaku_store_list_paired_cuffs(store, error);
  g_auto(GStrv) all = entries ? myaku_store_list_sensors(store, error) : NULL;
  g_autoptr(GStrvBuilder) chosen = g_strv_builder_new();
  MyakuPopulation population;

  if (!all)
    return NULL;
  for (char **sensor = all; *sensor; sensor++)
    if (g_ptr_array_find_with_equal_func(entries, *sensor, teaches_arrival, NULL) ||
        myaku_clinic_get_population(store, *sensor, &population))
      g_strv_builder_add(chosen, *sensor);
  return g_strv_builder_end(chosen);
}

gboolean
myaku_clinic_set_population(MyakuStore *store, const char *sensor,
                            const MyakuPopulation *population, GError **error)
{
  if (population && !myaku_population_check(population, error))
    return FALSE;
  return myaku_store_set_setting(store, 0, sensor, MYAKU_SETTING_POPULATION,
                                 population ? myaku_population_to_variant(population) : NULL,
                                 error);
}

gboolean
myaku_clinic_get_population(MyakuStore *store, const char *sensor, MyakuPopulation *population)
{
  g_autoptr(GVariant) settings = myaku_store_get_settings(store, 0, sensor, NULL);
  g_autoptr(GVariant) stored =
      settings ? g_variant_lookup_value(settings, MYAKU_SETTING_POPULATION, NULL) : NULL;

  return myaku_population_from_variant(population, stored);
}
