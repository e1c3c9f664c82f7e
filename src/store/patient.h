/* A patient's registration, as a plain value. */
#pragma once

#include <glib-object.h>

#include "core/person.h"

#define MYAKU_MAX_SKIN_TYPE 6

/* Calls that take a patient only read it, so it may be on the stack with borrowed strings. */
typedef struct {
  gint64 key; /* the row; 0 before registration */
  char *id;   /* the clinic's own number or code */
  char *name;
  GDate born; /* not valid when it is not known */
  MyakuSex sex;
  MyakuRace race;
  guint skin_type; /* Fitzpatrick 1 to 6; 0 when not stated, like the next two */
  double height_cm;
  double weight_kg;
  gboolean has_pacemaker;
  char *notes; /* may be NULL; never so from the store */

  /* Kept by the store. */
  gboolean archived;
  gint64 registered_unix_s;
  gint64 last_visit_unix_s; /* the start of the latest recording, or 0 */
} MyakuPatient;

typedef enum {
  MYAKU_PATIENT_FIELD_ID,
  MYAKU_PATIENT_FIELD_NAME,
  MYAKU_PATIENT_FIELD_BORN,
  MYAKU_PATIENT_FIELD_SKIN_TYPE,
  MYAKU_PATIENT_FIELD_HEIGHT,
  MYAKU_PATIENT_FIELD_WEIGHT,
  MYAKU_PATIENT_FIELD_NOTES,
  MYAKU_N_PATIENT_FIELDS,
} MyakuPatientField;

MyakuPatient *myaku_patient_new(void);
MyakuPatient *myaku_patient_copy(const MyakuPatient *self);
void myaku_patient_free(MyakuPatient *self);

/* Fails with MYAKU_ERROR_INVALID and a sentence to show beside the field. */
gboolean myaku_patient_check_field(const MyakuPatient *self, MyakuPatientField field,
                                   GError **error);

/* Reads a height or weight as typed: with a point or a comma, in digits of either width, with or
 * without its unit. Blank text gives 0. */
gboolean myaku_patient_parse_size(const char *text, const char *unit, double *value,
                                  GError **error);

/* The person on the local day of that time. NULL gives a person of whom nothing is known. */
MyakuPerson myaku_patient_get_person(const MyakuPatient *self, gint64 unix_s);
/* The id, and the age at that time and the sex where known: "P-0012 · 54 years · Female". */
char *myaku_patient_describe(const MyakuPatient *self, gint64 unix_s);
/* YYYY-MM-DD, or NULL when it is not known. */
char *myaku_patient_format_born(const MyakuPatient *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuPatient, myaku_patient_free)
