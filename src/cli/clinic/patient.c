#include <glib/gi18n-lib.h>
#include <math.h>
#include <stdio.h>

#include "cli/clinic/lookup.h"
#include "cli/clinic/patient-options.h"
#include "cli/commands.h"
#include "cli/files/tables.h"
#include "core/calendar.h"
#include "monitor/review.h"
#include "report/json-text.h"

static MyakuPerson
get_person_today(const MyakuPatient *patient)
{
  return myaku_patient_get_person(patient, g_get_real_time() / G_USEC_PER_SEC);
}

static void
add_patient(JsonBuilder *builder, const MyakuPatient *patient)
{
  g_autofree char *born = myaku_patient_format_born(patient);
  MyakuPerson person = get_person_today(patient);

  json_builder_begin_object(builder);
  myaku_cli_add_string(builder, "id", patient->id);
  myaku_cli_add_string(builder, "name", patient->name);
  myaku_cli_add_string(builder, "born", born);
  if (person.has_age)
    myaku_cli_add_integer(builder, "age", person.age_years);
  else
    myaku_cli_add_string(builder, "age", NULL);
  myaku_cli_add_string(builder, "sex", myaku_sex_to_name(patient->sex));
  myaku_cli_add_string(builder, "race", myaku_race_to_name(patient->race));
  myaku_cli_add_key(builder, "skin_type", patient->skin_type);
  myaku_cli_add_number(builder, "height_cm", patient->height_cm > 0 ? patient->height_cm : NAN);
  myaku_cli_add_number(builder, "weight_kg", patient->weight_kg > 0 ? patient->weight_kg : NAN);
  myaku_cli_add_boolean(builder, "pacemaker", patient->has_pacemaker);
  myaku_cli_add_string(builder, "notes", patient->notes);
  myaku_cli_add_boolean(builder, "archived", patient->archived);
  myaku_cli_add_time(builder, "registered", patient->registered_unix_s);
  myaku_cli_add_time(builder, "last_visit", patient->last_visit_unix_s);
  json_builder_end_object(builder);
}

static void
add_row(MyakuTable *table, const MyakuPatient *patient)
{
  g_autofree char *born = myaku_format_date(&patient->born);
  g_autofree char *last_visit = myaku_format_moment(patient->last_visit_unix_s);

  myaku_table_add_row(table, patient->id, patient->name, born ? born : "",
                      patient->sex ? myaku_sex_get_label(patient->sex) : "", last_visit,
                      patient->archived ? _("Archived") : NULL, NULL);
}

/* One at a time, since a tree of them all would take hundreds of megabytes. main() checks the
 * stream for errors. */
static void
print_json_list(const GPtrArray *patients)
{
  (void)putchar('[');
  for (guint i = 0; i < patients->len; i++) {
    g_autoptr(JsonBuilder) builder = json_builder_new();

    add_patient(builder, g_ptr_array_index(patients, i));

    g_autoptr(JsonNode) root = json_builder_get_root(builder);
    g_autofree char *text = myaku_json_to_text(root, FALSE);

    (void)printf("%s%s", i > 0 ? "," : "", text);
  }
  (void)puts("]");
}

static void
print_table(const GPtrArray *patients)
{
  g_autoptr(MyakuTable) table = myaku_table_new();

  myaku_table_add_row(table, _("ID"), _("Name"), _("Born"), _("Sex"), _("Last visit"), NULL);
  for (guint i = 0; i < patients->len; i++)
    add_row(table, g_ptr_array_index(patients, i));
  myaku_table_print(table);
}

static gboolean
print_matches(MyakuCli *cli, const char *text, MyakuPatientFilter filter, GError **error)
{
  g_autoptr(MyakuStore) store = myaku_cli_open_store(cli, error);
  g_autoptr(GPtrArray) patients =
      store ? myaku_store_list_patients(store, text, filter, error) : NULL;

  if (patients && cli->json)
    print_json_list(patients);
  else if (patients)
    print_table(patients);
  return patients != NULL;
}

static void
add_field(MyakuTable *table, const char *label, const char *value)
{
  if (value && *value)
    myaku_table_add_row(table, label, value, NULL);
}

static void
add_quantity(MyakuTable *table, const char *label, double value, const char *unit)
{
  g_autofree char *text = value > 0 ? g_strdup_printf("%g %s", value, unit) : NULL;

  add_field(table, label, text);
}

static void
print_fields(const MyakuPatient *patient)
{
  g_autoptr(MyakuTable) table = myaku_table_new();
  g_autofree char *born = myaku_format_date(&patient->born);
  g_autofree char *last_visit = myaku_format_moment(patient->last_visit_unix_s);

  add_field(table, _("ID"), patient->id);
  add_field(table, _("Name"), patient->name);
  add_field(table, _("Born"), born);
  add_quantity(table, _("Age"), get_person_today(patient).age_years, "");
  add_field(table, _("Sex"), patient->sex ? myaku_sex_get_label(patient->sex) : NULL);
  add_field(table, _("Race"), myaku_race_to_name(patient->race));
  add_quantity(table, _("Skin type"), patient->skin_type, "");
  add_quantity(table, _("Height"), patient->height_cm, "cm");
  add_quantity(table, _("Weight"), patient->weight_kg, "kg");
  add_field(table, _("Pacemaker"), patient->has_pacemaker ? _("Yes") : NULL);
  add_field(table, _("Notes"), patient->notes);
  add_field(table, _("Archived"), patient->archived ? _("Yes") : NULL);
  add_field(table, _("Last visit"), last_visit);
  myaku_table_print(table);
}

static gboolean
print_patient(const MyakuCli *cli, MyakuStore *store, gint64 key, GError **error)
{
  g_autoptr(MyakuPatient) patient = myaku_store_get_patient(store, key, error);
  g_autoptr(JsonBuilder) builder = json_builder_new();

  if (patient && cli->json) {
    add_patient(builder, patient);
    myaku_cli_print_json(builder);
  } else if (patient) {
    print_fields(patient);
  }
  return patient != NULL;
}

static void
warn_of_duplicates(MyakuStore *store, const MyakuPatient *patient)
{
  g_autoptr(GPtrArray) others = myaku_store_find_duplicates(store, patient, NULL);

  for (guint i = 0; others && i < others->len; i++) {
    const MyakuPatient *other = g_ptr_array_index(others, i);

    g_printerr(_("Warning: this may be a duplicate of patient %s, %s.\n"), other->id, other->name);
  }
}

static gboolean
add(MyakuCli *cli, GError **error)
{
  g_auto(MyakuPatientOptions) options = {0};
  g_autoptr(MyakuPatient) patient = myaku_patient_new();

  if (!myaku_patient_options_parse(&options, cli, NULL, error))
    return FALSE;
  if (!options.id || !options.name)
    return myaku_cli_usage_error(error, _("%s is missing"), options.id ? "--name" : "--id");
  if (!myaku_patient_options_apply(&options, patient, error))
    return FALSE;

  g_autoptr(MyakuStore) store = myaku_cli_open_store(cli, error);

  patient->key = store ? myaku_store_add_patient(store, patient, error) : 0;
  if (!patient->key)
    return FALSE;
  warn_of_duplicates(store, patient);
  return print_patient(cli, store, patient->key, error);
}

static gboolean
list(MyakuCli *cli, GError **error)
{
  gboolean archived = FALSE;
  gboolean all = FALSE;
  const GOptionEntry entries[] = {
      {"archived", 0, 0, G_OPTION_ARG_NONE, &archived, N_("List the archived instead"), NULL},
      {"all", 0, 0, G_OPTION_ARG_NONE, &all, N_("List the archived too"), NULL},
      {NULL},
  };

  if (!myaku_cli_parse(cli, entries, NULL, 0, 0, error))
    return FALSE;

  MyakuPatientFilter filter = archived ? MYAKU_PATIENTS_ARCHIVED : MYAKU_PATIENTS_CURRENT;

  return print_matches(cli, NULL, all ? MYAKU_PATIENTS_ALL : filter, error);
}

static gboolean
find(MyakuCli *cli, GError **error)
{
  if (!myaku_cli_parse(cli, NULL, _("TEXT"), 1, G_MAXUINT, error))
    return FALSE;

  g_autofree char *text = g_strjoinv(" ", cli->words);

  return print_matches(cli, text, MYAKU_PATIENTS_ALL, error);
}

/* Opens the store, and finds the patient whom the operand names. */
static MyakuPatient *
open_patient(MyakuCli *cli, MyakuStore **store, GError **error)
{
  *store = myaku_cli_open_store(cli, error);
  return *store ? myaku_cli_find_patient(*store, cli->words[0], error) : NULL;
}

static gboolean
show(MyakuCli *cli, GError **error)
{
  if (!myaku_cli_parse(cli, NULL, _("ID"), 1, 1, error))
    return FALSE;

  g_autoptr(MyakuStore) store = NULL;
  g_autoptr(MyakuPatient) patient = open_patient(cli, &store, error);

  return patient && print_patient(cli, store, patient->key, error);
}

static gboolean
edit(MyakuCli *cli, GError **error)
{
  g_auto(MyakuPatientOptions) options = {0};

  if (!myaku_patient_options_parse(&options, cli, _("ID"), error))
    return FALSE;

  g_autoptr(MyakuStore) store = NULL;
  g_autoptr(MyakuPatient) patient = open_patient(cli, &store, error);

  return patient && myaku_patient_options_apply(&options, patient, error) &&
         myaku_store_update_patient(store, patient, error) &&
         print_patient(cli, store, patient->key, error) &&
         myaku_review_update_due(store, patient->key, NULL, error);
}

static gboolean
set_archived(MyakuCli *cli, gboolean archived, GError **error)
{
  if (!myaku_cli_parse(cli, NULL, _("ID"), 1, 1, error))
    return FALSE;

  g_autoptr(MyakuStore) store = NULL;
  g_autoptr(MyakuPatient) patient = open_patient(cli, &store, error);

  return patient && myaku_store_archive_patient(store, patient->key, archived, error) &&
         print_patient(cli, store, patient->key, error);
}

static gboolean
archive(MyakuCli *cli, GError **error)
{
  return set_archived(cli, TRUE, error);
}

static gboolean
unarchive(MyakuCli *cli, GError **error)
{
  return set_archived(cli, FALSE, error);
}

static gboolean
erase(MyakuCli *cli, GError **error)
{
  gboolean yes = FALSE;
  const GOptionEntry entries[] = {
      {"yes", 'y', 0, G_OPTION_ARG_NONE, &yes, N_("Confirm that all is to be erased"), NULL},
      {NULL},
  };

  if (!myaku_cli_parse(cli, entries, _("ID"), 1, 1, error))
    return FALSE;

  g_autoptr(MyakuStore) store = NULL;
  g_autoptr(MyakuPatient) patient = open_patient(cli, &store, error);

  if (!patient)
    return FALSE;
  if (!yes)
    return myaku_cli_usage_error(
        error,
        _("This would erase %s with all recordings and readings, and cannot "
          "be undone. Add --yes to confirm it."),
        patient->name);
  if (!myaku_store_erase_patient(store, patient->key, error))
    return FALSE;
  if (cli->json)
    g_print("{\"erased\":true}\n");
  else
    g_print(_("Patient %s was erased. Backups and exported files still hold their data.\n"),
            patient->id);
  return TRUE;
}

gboolean
myaku_cli_patient(MyakuCli *cli, GError **error)
{
  static const MyakuCommand commands[] = {
      {"add", add, N_("Register a patient")},
      {"import", myaku_cli_patient_import, N_("Register the patients of a CSV list")},
      {"list", list, N_("List the patients")},
      {"find", find, N_("Search by name, id or birth date")},
      {"show", show, N_("Show a patient’s registration")},
      {"edit", edit, N_("Change a patient’s registration")},
      {"archive", archive, N_("Hide a patient from the list, keeping everything")},
      {"unarchive", unarchive, N_("Bring an archived patient back")},
      {"erase", erase, N_("Erase a patient and all their data for good")},
      {NULL},
  };

  return myaku_cli_dispatch(cli, commands, error);
}
