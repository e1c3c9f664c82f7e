#include "store/patient.h"

#include <glib/gi18n-lib.h>

#include "core/error.h"
#include "store/internal/fold.h"

#define MAX_ID_LENGTH 64
#define MAX_NAME_LENGTH 300
#define MAX_NOTES_LENGTH 100000
/* From the smallest surviving newborn to beyond the largest adult; they catch a wrong unit. */
#define MIN_HEIGHT_CM 20.0
#define MAX_HEIGHT_CM 280.0
#define MIN_WEIGHT_KG 0.2
#define MAX_WEIGHT_KG 700.0

MyakuPatient *
myaku_patient_new(void)
{
  return g_new0(MyakuPatient, 1);
}

MyakuPatient *
myaku_patient_copy(const MyakuPatient *self)
{
  MyakuPatient *copy = g_memdup2(self, sizeof *self);

  copy->id = g_strdup(self->id);
  copy->name = g_strdup(self->name);
  copy->notes = g_strdup(self->notes);
  return copy;
}

void
myaku_patient_free(MyakuPatient *self)
{
  g_free(self->id);
  g_free(self->name);
  g_free(self->notes);
  g_free(self);
}

/* Completed years; negative before the birth. */
static int
get_age_at(const GDate *born, gint64 unix_s)
{
  g_autoptr(GDateTime) time = g_date_time_new_from_unix_local(unix_s);
  int year = 0;
  int month = 0;
  int day = 0;

  if (!time)
    return -1;
  g_date_time_get_ymd(time, &year, &month, &day);

  int months_past = month - (int)g_date_get_month(born);
  gboolean had_birthday = months_past > 0 || (months_past == 0 && day >= g_date_get_day(born));

  return year - g_date_get_year(born) - !had_birthday;
}

/* Each of these returns the complaint, or NULL. */

static char *
check_text(const char *text, glong max_length)
{
  if (text && !g_utf8_validate(text, -1, NULL))
    return g_strdup(_("The text is not valid UTF-8"));
  if (text && g_utf8_strlen(text, -1) > max_length)
    return g_strdup_printf(_("The text is longer than %ld characters"), max_length);
  return NULL;
}

static char *
check_line(const char *text, glong max_length, const char *if_empty)
{
  g_autofree char *tidy = myaku_tidy_text(text);

  if (!*tidy)
    return g_strdup(if_empty);
  for (const char *at = tidy; *at; at = g_utf8_next_char(at))
    if (g_unichar_iscntrl(g_utf8_get_char(at)))
      return g_strdup(_("An id or a name cannot hold line breaks or control characters"));
  return check_text(text, max_length);
}

static char *
check_born(const GDate *born)
{
  if (!g_date_valid(born))
    return NULL;

  int age = get_age_at(born, g_get_real_time() / G_USEC_PER_SEC);

  if (age < 0)
    return g_strdup(_("The birth date is in the future"));
  if (age > MYAKU_MAX_AGE_YEARS)
    return g_strdup_printf(_("The birth date is more than %d years ago"), MYAKU_MAX_AGE_YEARS);
  return NULL;
}

static gboolean
is_unset_or_within(double value, double min, double max)
{
  return value == 0 || (value >= min && value <= max);
}

static char *
check_field(const MyakuPatient *self, MyakuPatientField field)
{
  switch (field) {
  case MYAKU_PATIENT_FIELD_ID:
    return check_line(self->id, MAX_ID_LENGTH, _("The id is empty"));
  case MYAKU_PATIENT_FIELD_NAME:
    return check_line(self->name, MAX_NAME_LENGTH, _("The name is empty"));
  case MYAKU_PATIENT_FIELD_BORN:
    return check_born(&self->born);
  case MYAKU_PATIENT_FIELD_SKIN_TYPE:
    return self->skin_type <= MYAKU_MAX_SKIN_TYPE
               ? NULL
               : g_strdup(_("The skin type must be from 1 to 6"));
  case MYAKU_PATIENT_FIELD_HEIGHT:
    if (is_unset_or_within(self->height_cm, MIN_HEIGHT_CM, MAX_HEIGHT_CM))
      return NULL;
    return g_strdup_printf(_("The height must be from %g to %g cm"), MIN_HEIGHT_CM, MAX_HEIGHT_CM);
  case MYAKU_PATIENT_FIELD_WEIGHT:
    if (is_unset_or_within(self->weight_kg, MIN_WEIGHT_KG, MAX_WEIGHT_KG))
      return NULL;
    return g_strdup_printf(_("The weight must be from %g to %g kg"), MIN_WEIGHT_KG, MAX_WEIGHT_KG);
  case MYAKU_PATIENT_FIELD_NOTES:
    return check_text(self->notes, MAX_NOTES_LENGTH);
  default:
    g_return_val_if_reached(NULL);
  }
}

gboolean
myaku_patient_check_field(const MyakuPatient *self, MyakuPatientField field, GError **error)
{
  g_autofree char *complaint = check_field(self, field);

  if (complaint)
    g_set_error_literal(error, MYAKU_ERROR, MYAKU_ERROR_INVALID, complaint);
  return !complaint;
}

gboolean
myaku_patient_parse_size(const char *text, const char *unit, double *value, GError **error)
{
  g_autofree char *plain = g_strdelimit(myaku_fold_id(text), ",", '.');
  char *rest = NULL;

  *value = g_ascii_strtod(plain, &rest);
  if (!*plain || (*value > 0 && (!*g_strchug(rest) || g_str_equal(rest, unit))))
    return TRUE;
  g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID, _("“%s” is not a number in %s"), text, unit);
  return FALSE;
}

MyakuPerson
myaku_patient_get_person(const MyakuPatient *self, gint64 unix_s)
{
  if (!self)
    return (MyakuPerson){0};

  int age = g_date_valid(&self->born) ? get_age_at(&self->born, unix_s) : -1;

  return (MyakuPerson){
      .has_age = age >= 0,
      .age_years = (guint)MAX(age, 0),
      .sex = self->sex,
      .race = self->race,
      .skin_type = self->skin_type,
      .has_pacemaker = self->has_pacemaker,
  };
}

char *
myaku_patient_describe(const MyakuPatient *self, gint64 unix_s)
{
  MyakuPerson person = myaku_patient_get_person(self, unix_s);
  GString *text = g_string_new(self->id);

  if (person.has_age) {
    g_string_append(text, " · ");
    g_string_append_printf(text,
                           g_dngettext(GETTEXT_PACKAGE, "%u year", "%u years", person.age_years),
                           person.age_years);
  }
  if (self->sex != MYAKU_SEX_UNKNOWN)
    g_string_append_printf(text, " · %s", myaku_sex_get_label(self->sex));
  return g_string_free(text, FALSE);
}

char *
myaku_patient_format_born(const MyakuPatient *self)
{
  if (!g_date_valid(&self->born))
    return NULL;
  return g_strdup_printf("%04d-%02d-%02d", g_date_get_year(&self->born),
                         g_date_get_month(&self->born), g_date_get_day(&self->born));
}
