/* A birth date between its field and the patient. */
#pragma once

#include "formats/dates.h"
#include "store/patient.h"

typedef struct {
  GDate date; /* not valid for blank text, and for text that cannot be read */
  GDate choices[MYAKU_DATE_MAX_READINGS];
  guint n_choices; /* of an ambiguous date; else 0 */
} MyakuBirthDate;

gboolean myaku_birth_date_read(MyakuBirthDate *self, const char *text, GError **error);
/* The date as it was understood, and the age today; NULL without a date. */
char *myaku_birth_date_describe(const MyakuPatient *patient);
