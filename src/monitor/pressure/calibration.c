#include "monitor/pressure/calibration.h"

/* PLACEHOLDER */
gboolean
myaku_calibration_add_settings(MyakuStore *store, gint64 patient_key, const char *sensor,
                               GVariantDict *settings, GError **error)
{
  return TRUE;
}
