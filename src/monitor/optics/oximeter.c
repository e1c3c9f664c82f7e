#include "monitor/optics/oximeter.h"

#include <glib/gi18n-lib.h>

#include "analysis/optics/oximetry-stage.h"
#include "core/error.h"
#include "monitor/optics/p-file.h"
#include "store/settings.h"

#define REFERENCES_KEY "oximetry.references"

MyakuOximeter *
myaku_oximeter_load(MyakuStore *store, const char *sensor, GError **error)
{
  g_autoptr(GVariant) settings = myaku_store_get_settings(store, 0, sensor, error);

  if (!settings)
    return NULL;

  MyakuOximeter *self = g_new0(MyakuOximeter, 1);

  self->store = g_object_ref(store);
  self->sensor = g_strdup(sensor);
  self->table = myaku_p_table_from_settings(settings, MYAKU_SETTING_P_TABLE);
  self->references = myaku_p_points_from_settings(settings, REFERENCES_KEY);
  g_variant_lookup(settings, MYAKU_SETTING_SWAP, "b", &self->swapped);
  return self;
}

void
myaku_oximeter_free(MyakuOximeter *self)
{
  g_object_unref(self->store);
  g_free(self->sensor);
  g_array_unref(self->table);
  g_array_unref(self->references);
  g_free(self);
}

static gboolean
save_points(MyakuOximeter *self, const char *key, const GArray *points, GError **error)
{
  return myaku_store_set_setting(
      self->store, 0, self->sensor, key,
      points && points->len > 0 ? myaku_p_points_to_variant(points) : NULL, error);
}

gboolean
myaku_oximeter_import_table(MyakuOximeter *self, const char *path, GError **error)
{
  g_autoptr(GArray) table = myaku_p_file_read(path, error);

  return table && myaku_p_table_check(table, error) &&
         save_points(self, MYAKU_SETTING_P_TABLE, table, error);
}

gboolean
myaku_oximeter_fit_table(MyakuOximeter *self, const char *path, GError **error)
{
  g_autoptr(GArray) readings = path ? myaku_p_file_read(path, error) : myaku_p_points_new();
  g_autoptr(GArray) table =
      readings
          ? myaku_p_table_fit(
                g_array_append_vals(readings, self->references->data, self->references->len), error)
          : NULL;

  return table && save_points(self, MYAKU_SETTING_P_TABLE, table, error);
}

gboolean
myaku_oximeter_remove_table(MyakuOximeter *self, GError **error)
{
  return save_points(self, MYAKU_SETTING_P_TABLE, NULL, error);
}

gboolean
myaku_oximeter_get_ratio(const MyakuResults *results, double *p, GError **error)
{
  const MyakuOximetryDetail *detail = myaku_results_get_detail(results, &myaku_oximetry_stage);
  const MyakuPhrase *reason = &results->measures.of[MYAKU_MEASURE_SPO2].reason;

  if (detail && detail->has_ratio) {
    *p = detail->p;
    return TRUE;
  }

  g_autofree char *why = myaku_phrase_translate(reason);

  g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID, _("There is no ratio at this moment: %s"),
              detail && reason->text ? why : _("The sensor sends no red and infrared light"));
  return FALSE;
}

gboolean
myaku_oximeter_add_reference(MyakuOximeter *self, double p, double spo2_percent, GError **error)
{
  g_autoptr(GArray) references = g_array_copy(self->references);
  MyakuPPoint point = {p, spo2_percent};

  return myaku_p_reading_check(&point, error) &&
         save_points(self, REFERENCES_KEY, g_array_append_val(references, point), error);
}

gboolean
myaku_oximeter_clear_references(MyakuOximeter *self, GError **error)
{
  return save_points(self, REFERENCES_KEY, NULL, error);
}

/* The readings were taken with the colours the other way round, which turns p into 1 / p. */
gboolean
myaku_oximeter_set_swapped(MyakuOximeter *self, gboolean swapped, GError **error)
{
  g_autoptr(GArray) references = g_array_copy(self->references);

  for (guint i = 0; swapped != self->swapped && i < references->len; i++) {
    MyakuPPoint *point = &g_array_index(references, MyakuPPoint, i);

    point->p = 1 / MAX(point->p, MYAKU_MIN_P);
  }
  return myaku_store_set_setting(self->store, 0, self->sensor, MYAKU_SETTING_SWAP,
                                 swapped ? g_variant_new_boolean(TRUE) : NULL, error) &&
         save_points(self, REFERENCES_KEY, references, error);
}

char *
myaku_oximeter_describe(const MyakuOximeter *self)
{
  if (self->table->len == 0)
    return g_strdup(_("Uncalibrated: SpO₂ comes from a generic curve, and may be off by 5 points"));
  return g_strdup_printf(_("Calibrated for SpO₂ from %.0f to %.0f%%"),
                         g_array_index(self->table, MyakuPPoint, self->table->len - 1).spo2_percent,
                         g_array_index(self->table, MyakuPPoint, 0).spo2_percent);
}
