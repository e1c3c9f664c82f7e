/* The register of patients. Ids are compared without regard to case or character width. */
#pragma once

#include "store/patient.h"
#include "store/store.h"

/* Both check every field, and fail with MYAKU_ERROR_EXISTS for an id that is taken.
 * The first returns the new key, or 0. */
gint64 myaku_store_add_patient(MyakuStore *self, const MyakuPatient *patient, GError **error);
gboolean myaku_store_update_patient(MyakuStore *self, const MyakuPatient *patient, GError **error);
/* Whether the id is free, or already that of the patient `key`. */
gboolean myaku_store_check_patient_id(MyakuStore *self, const char *id, gint64 key, GError **error);
/* A free id that continues the clinic's own numbering. */
char *myaku_store_suggest_patient_id(MyakuStore *self, GError **error);

/* Both fail with MYAKU_ERROR_NOT_FOUND. */
MyakuPatient *myaku_store_get_patient(MyakuStore *self, gint64 key, GError **error);
MyakuPatient *myaku_store_find_patient(MyakuStore *self, const char *id, GError **error);

typedef enum {
  MYAKU_PATIENTS_CURRENT = 1 << 0,
  MYAKU_PATIENTS_ARCHIVED = 1 << 1,
  MYAKU_PATIENTS_ALL = MYAKU_PATIENTS_CURRENT | MYAKU_PATIENTS_ARCHIVED,
} MyakuPatientFilter;

/* The keys (gint64) of those whose name or id holds every word of the text, whatever the case,
 * accents or character width, or who were born on the day YYYY-MM-DD. NULL or blank text finds
 * everyone. In order of name, but the patient with exactly that id comes first. */
GArray *myaku_store_search_patients(MyakuStore *self, const char *text, MyakuPatientFilter filter,
                                    GError **error);
/* The same search, giving MyakuPatients. */
GPtrArray *myaku_store_list_patients(MyakuStore *self, const char *text, MyakuPatientFilter filter,
                                     GError **error);
/* A few other MyakuPatients who may be the same person, judged by name and birth date. */
GPtrArray *myaku_store_find_duplicates(MyakuStore *self, const MyakuPatient *patient,
                                       GError **error);

gboolean myaku_store_archive_patient(MyakuStore *self, gint64 key, gboolean archived,
                                     GError **error);
/* Removes the patient with all recordings, readings and settings, and overwrites them in the
 * files. It can take seconds, and cannot be part of a transaction. */
gboolean myaku_store_erase_patient(MyakuStore *self, gint64 key, GError **error);
