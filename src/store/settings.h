/* Clinical settings: GVariants by key. A patient's key (or 0) and a sensor's name (or NULL) give
 * the scope: the clinic, a sensor, a patient, or a patient on a sensor.
 *
 * Setters sink a floating value, and remove the key for NULL. Getters return full references. */
#pragma once

#include "store/store.h"

/* A real change is noted in the audit trail, by its key alone. */
gboolean myaku_store_set_setting(MyakuStore *self, gint64 patient_key, const char *sensor,
                                 const char *key, GVariant *value, GError **error);
/* The same for what the program learns by itself, such as a gain: it is not audited. */
gboolean myaku_store_remember_setting(MyakuStore *self, gint64 patient_key, const char *sensor,
                                      const char *key, GVariant *value, GError **error);
/* An a{sv} of what is set in exactly this scope. */
GVariant *myaku_store_get_settings(MyakuStore *self, gint64 patient_key, const char *sensor,
                                   GError **error);
/* An a{sv} of all that holds for this patient on this sensor. Of the four scopes in the order
 * above, the later wins. */
GVariant *myaku_store_merge_settings(MyakuStore *self, gint64 patient_key, const char *sensor,
                                     GError **error);
/* The names of the sensors that have settings or recordings, sorted. A file is among them only if
 * it holds red light, since it then needs a calibration for SpO2. */
GStrv myaku_store_list_sensors(MyakuStore *self, GError **error);

/* Each recording has an a{sv} of its own, for whatever else must be kept with it. */
gboolean myaku_store_set_recording_detail(MyakuStore *self, gint64 recording_id, const char *key,
                                          GVariant *value, GError **error);
GVariant *myaku_store_get_recording_details(MyakuStore *self, gint64 recording_id, GError **error);
