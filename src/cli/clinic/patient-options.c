#include "cli/clinic/patient-options.h"

#include <glib/gi18n-lib.h>

#include "formats/dates.h"

gboolean
myaku_patient_options_parse(MyakuPatientOptions *self, MyakuCli *cli, const char *operand,
                            GError **error)
{
  const GOptionArg text = G_OPTION_ARG_STRING;
  const GOptionEntry entries[] = {
      {"id", 0, 0, text, &self->id, N_("The clinic’s number or code for the patient"), N_("ID")},
      {"name", 0, 0, text, &self->name, N_("The name, in any script"), N_("NAME")},
      {"born", 0, 0, text, &self->born, N_("The birth date"), N_("YYYY-MM-DD")},
      {"sex", 0, 0, text, &self->sex, N_("The sex"), "male|female|other"},
      {"race", 0, 0, text, &self->race, N_("Sets the first LED level, and nothing else"),
       "white|asian|black|other"},
      {"skin-type", 0, 0, text, &self->skin_type, N_("Fitzpatrick type, used in place of race"),
       "1…6"},
      {"height", 0, 0, text, &self->height, N_("The height in centimetres"), N_("CM")},
      {"weight", 0, 0, text, &self->weight, N_("The weight in kilograms"), N_("KG")},
      {"notes", 0, 0, text, &self->notes, N_("Free text"), N_("TEXT")},
      {"pacemaker", 0, 0, G_OPTION_ARG_NONE, &self->pacemaker, N_("Has a pacemaker"), NULL},
      {"no-pacemaker", 0, 0, G_OPTION_ARG_NONE, &self->no_pacemaker, N_("Has none"), NULL},
      {NULL},
  };

  return myaku_cli_parse(cli, entries, operand, operand != NULL, operand != NULL, error);
}

static void
apply_text(const char *given, char **field)
{
  if (given) {
    g_free(*field);
    *field = g_strdup(given);
  }
}

static gboolean
refuse(const char *option, const char *given, const char *expected, GError **error)
{
  return myaku_cli_usage_error(error, _("%s takes %s, not “%s”"), option, expected, given);
}

static gboolean
apply_choices(const MyakuPatientOptions *self, MyakuPatient *patient, GError **error)
{
  guint64 skin_type = 0;

  if (self->sex && !myaku_sex_from_name(*self->sex ? self->sex : NULL, &patient->sex))
    return refuse("--sex", self->sex, "male|female|other", error);
  if (self->race && !myaku_race_from_name(*self->race ? self->race : NULL, &patient->race))
    return refuse("--race", self->race, "white|asian|black|other", error);
  if (!self->skin_type)
    return TRUE;
  if (*self->skin_type &&
      !g_ascii_string_to_unsigned(self->skin_type, 10, 1, MYAKU_MAX_SKIN_TYPE, &skin_type, NULL))
    return refuse("--skin-type", self->skin_type, "1…6", error);
  patient->skin_type = (guint)skin_type;
  return TRUE;
}

static gboolean
apply_born(const char *given, GDate *born, GError **error)
{
  g_date_clear(born, 1);
  if (!*given || myaku_date_parse_day(given, born, error))
    return TRUE;
  g_prefix_error(error, "--born: ");
  return FALSE;
}

gboolean
myaku_patient_options_apply(const MyakuPatientOptions *self, MyakuPatient *patient, GError **error)
{
  if (self->pacemaker && self->no_pacemaker)
    return myaku_cli_usage_error(error, _("Give either --pacemaker or --no-pacemaker"));
  if (self->pacemaker || self->no_pacemaker)
    patient->has_pacemaker = self->pacemaker;
  apply_text(self->id, &patient->id);
  apply_text(self->name, &patient->name);
  apply_text(self->notes, &patient->notes);
  return apply_choices(self, patient, error) &&
         (!self->born || apply_born(self->born, &patient->born, error)) &&
         (!self->height ||
          myaku_patient_parse_size(self->height, "cm", &patient->height_cm, error)) &&
         (!self->weight ||
          myaku_patient_parse_size(self->weight, "kg", &patient->weight_kg, error));
}

void
myaku_patient_options_clear(MyakuPatientOptions *self)
{
  g_free(self->id);
  g_free(self->name);
  g_free(self->born);
  g_free(self->sex);
  g_free(self->race);
  g_free(self->skin_type);
  g_free(self->height);
  g_free(self->weight);
  g_free(self->notes);
}
