#include "monitor/settings.h"

#include "monitor/pressure/calibration.h"
#include "store/settings.h"

GVariant *
myaku_gather_settings(MyakuStore *store, gint64 patient_key, const MyakuSetup *setup,
                      GError **error)
{
  g_autoptr(GVariant) stored = myaku_store_merge_settings(store, patient_key, setup->name, error);

  if (!stored)
    return NULL;

  g_autoptr(GVariantDict) settings = g_variant_dict_new(stored);

  if (!myaku_calibration_add_settings(store, patient_key, setup, settings, error))
    return NULL;
  return g_variant_ref_sink(g_variant_dict_end(settings));
}
