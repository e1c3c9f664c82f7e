#pragma once

#include "core/setup.h"
#include "store/recordings.h"

/* The a{sv} that the stages get for this patient (or 0) on this sensor: the stored settings and
 * the pressure calibration as of one of their recordings, or with NULL as of today. Any thread. */
GVariant *myaku_gather_settings(MyakuStore *store, gint64 patient_key, const MyakuSetup *setup,
                                const MyakuRecording *as_of, GError **error);
