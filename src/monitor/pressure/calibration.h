#pragma once

#include <glib.h>

typedef struct _MyakuStore MyakuStore;

/* Adds what the pressure stages need for this patient (or 0) on this sensor. Any thread. */
gboolean myaku_calibration_add_settings(MyakuStore *store, gint64 patient_key, const char *sensor,
                                        GVariantDict *settings, GError **error);
