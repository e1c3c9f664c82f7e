/* Brings a measurement that a sensor stored into the clinic, as a recording with its results. */
#pragma once

#include "sensors/devices/sensor-memory.h"
#include "store/store.h"

typedef struct {
  gint64 recording_id;
  gint64 n_missing; /* samples that never arrived, and are gaps */
} MyakuUpload;

/* The recording that an earlier upload of this measurement made, or 0. Only a measurement whose age
 * the sensor tells can be known again, as ids are used over and over. */
gint64 myaku_upload_find_earlier(MyakuStore *store, const MyakuSensorMemory *sensor,
                                 const MyakuMemory *memory);
/* It blocks. After a failure there is no recording, and the sensor still has the measurement. */
gboolean myaku_upload(MyakuStore *store, MyakuSensorMemory *sensor, const MyakuMemory *memory,
                      gint64 patient_key, MyakuUpload *upload, GError **error);
