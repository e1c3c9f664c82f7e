#include "monitor/settings.h"

#include "monitor/pressure/calibration.h"
#include "store/settings.h"

GVariant *
myaku_gather_settings(MyakuStore *store, gint64 patient_key, const MyakuSetup *setup,
                      const MyakuRecording *as_of, GError **error)
{
  g_autoptr(GVariant) stored = myaku_store_merge_settings(store, patient_key, setup->name, error);

  if (!stored)
    return NULL;

  g_autoptr(GVariantDict) settings = g_variant_dict_new(stored);
  g_autoptr(MyakuCalibration) calibration =
      as_of ? myaku_calibration_load_as_of(store, as_of, error)
            : myaku_calibration_load(store, patient_key, setup->name, setup->origin, error);

  if (!calibration)
    return NULL;
  myaku_calibration_add_settings(calibration, settings);
  return g_variant_ref_sink(g_variant_dict_end(settings));
}
