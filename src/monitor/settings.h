#pragma once

#include "core/setup.h"
#include "store/store.h"

/* The a{sv} that the stages get for this patient (or 0) on this sensor: the stored settings and
 * today's pressure calibration. Any thread. */
GVariant *myaku_gather_settings(MyakuStore *store, gint64 patient_key, const MyakuSetup *setup,
                                GError **error);
