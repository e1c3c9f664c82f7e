#include "monitor/optics/clinic-optics.h"

#include "analysis/optics/oximetry-stage.h"
#include "store/settings.h"

gboolean
myaku_clinic_optics_load(MyakuClinicOptics *self, MyakuStore *store, GError **error)
{
  g_autoptr(GVariant) settings = myaku_store_get_settings(store, 0, NULL, error);

  if (!settings)
    return FALSE;
  *self = (MyakuClinicOptics){myaku_gain_mode_from_settings(settings),
                              myaku_initial_levels_from_settings(settings)};
  g_variant_lookup(settings, MYAKU_SETTING_MAINS_HZ, "u", &self->mains_hz);
  return TRUE;
}

/* What is standard is not stored, so that the audit trail notes only real changes. */
gboolean
myaku_clinic_optics_save(const MyakuClinicOptics *self, MyakuStore *store, GError **error)
{
  g_autoptr(GVariant) levels = g_variant_ref_sink(myaku_initial_levels_to_variant(&self->levels));
  const char *mode = myaku_gain_mode_to_name(self->mode);

  return myaku_store_set_setting(store, 0, NULL, MYAKU_SETTING_INITIAL_LEVELS,
                                 g_variant_n_children(levels) > 0 ? levels : NULL, error) &&
         myaku_store_set_setting(
             store, 0, NULL, MYAKU_SETTING_GAIN_MODE,
             self->mode != MYAKU_GAIN_MODE_JUMP ? g_variant_new_string(mode) : NULL, error) &&
         myaku_store_set_setting(store, 0, NULL, MYAKU_SETTING_MAINS_HZ,
                                 self->mains_hz ? g_variant_new_uint32(self->mains_hz) : NULL,
                                 error);
}
