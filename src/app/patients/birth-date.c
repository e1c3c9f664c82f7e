#include "app/patients/birth-date.h"

#include <glib/gi18n-lib.h>

#include "core/calendar.h"
#include "core/error.h"

static GDate
get_day(const MyakuDate *date)
{
  GDate day = {0};

  g_date_set_dmy(&day, date->day, date->month, date->year);
  return day;
}

static void
add_choice(MyakuBirthDate *self, GDate day)
{
  for (guint i = 0; i < self->n_choices; i++)
    if (g_date_compare(&self->choices[i], &day) == 0)
      return;
  self->choices[self->n_choices++] = day;
}

gboolean
myaku_birth_date_read(MyakuBirthDate *self, const char *text, GError **error)
{
  g_autofree char *stripped = g_strstrip(g_strdup(text));
  g_autoptr(GError) failure = NULL;
  MyakuDate readings[MYAKU_DATE_MAX_READINGS];

  *self = (MyakuBirthDate){0};
  if (!*stripped || myaku_date_parse_day(stripped, &self->date, &failure))
    return TRUE;
  if (failure->code != MYAKU_ERROR_AMBIGUOUS) {
    g_propagate_error(error, g_steal_pointer(&failure));
    return FALSE;
  }

  guint count = myaku_date_list_readings(stripped, readings);

  for (guint i = 0; i < count; i++)
    add_choice(self, get_day(&readings[i]));
  g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_AMBIGUOUS, _("Which date do you mean?"));
  return FALSE;
}

char *
myaku_birth_date_describe(const MyakuPatient *patient)
{
  if (!g_date_valid(&patient->born))
    return NULL;

  guint age = myaku_patient_get_person(patient, g_get_real_time() / G_USEC_PER_SEC).age_years;
  g_autofree char *day = myaku_format_date(&patient->born);

  /* Translators: a birth date, and the age. */
  return g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%s · %u year", "%s · %u years", age), day,
                         age);
}
