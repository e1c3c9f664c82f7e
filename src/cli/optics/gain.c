#include <glib/gi18n-lib.h>
#include <math.h>

#include "cli/clinic/lookup.h"
#include "cli/commands.h"
#include "monitor/optics/clinic-optics.h"
#include "store/settings.h"

typedef struct {
  char *mode;
  char *patient_id;
  gboolean reset;
  gboolean forget;
} Request;

static void
request_clear(Request *self)
{
  g_free(self->mode);
  g_free(self->patient_id);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Request, request_clear)

static gboolean
change_level(MyakuInitialLevels *levels, const char *change, GError **error)
{
  g_auto(GStrv) parts = g_strsplit(change, "=", 2);
  g_autoptr(GString) keys = g_string_new(NULL);
  guint64 level;

  if (g_strv_length(parts) != 2 ||
      !g_ascii_string_to_unsigned(parts[1], 10, 1, MYAKU_N_GAIN_LEVELS, &level, NULL))
    return myaku_cli_usage_error(
        error, _("“%s” is not of the form ROW=LEVEL, with a level of 1 to 9"), change);
  for (MyakuAttribute i = 0; i < MYAKU_N_ATTRIBUTES; i++) {
    if (g_str_equal(parts[0], myaku_attribute_to_key(i))) {
      levels->of[i] = (guint)level;
      return TRUE;
    }
    g_string_append_printf(keys, "%s%s", i > 0 ? ", " : "", myaku_attribute_to_key(i));
  }
  return myaku_cli_usage_error(error, _("There is no row “%s”. The rows are: %s"), parts[0],
                               keys->str);
}

static gboolean
change(MyakuCli *cli, const Request *request, MyakuClinicOptics *optics, GError **error)
{
  if (request->mode && !myaku_gain_mode_from_name(request->mode, &optics->mode))
    return myaku_cli_usage_error(error, _("--mode takes jump, step or on-request"));
  if (request->reset)
    optics->levels = myaku_initial_levels_from_settings(NULL);
  for (char **word = cli->words; *word; word++)
    if (!change_level(&optics->levels, *word, error))
      return FALSE;
  return TRUE;
}

static void
print_levels(MyakuCli *cli, const MyakuClinicOptics *optics)
{
  g_autoptr(JsonBuilder) builder = json_builder_begin_object(json_builder_new());
  g_autoptr(MyakuTable) table = myaku_table_new();

  myaku_cli_add_string(builder, "mode", myaku_gain_mode_to_name(optics->mode));
  json_builder_begin_object(json_builder_set_member_name(builder, "initial_levels"));
  myaku_table_add_row(table, _("Row"), _("Patient"), _("Level of 9"), NULL);
  for (MyakuAttribute i = 0; i < MYAKU_N_ATTRIBUTES; i++) {
    g_autofree char *level = g_strdup_printf("%u", optics->levels.of[i]);

    myaku_cli_add_integer(builder, myaku_attribute_to_key(i), optics->levels.of[i]);
    myaku_table_add_row(table, myaku_attribute_to_key(i), myaku_attribute_get_label(i), level,
                        NULL);
  }
  if (cli->json) {
    myaku_cli_print_json(json_builder_end_object(json_builder_end_object(builder)));
    return;
  }
  g_print(_("Mode: %s\n\n"), myaku_gain_mode_to_name(optics->mode));
  myaku_table_print(table);
}

static void
add_saved_gain(JsonBuilder *builder, MyakuTable *table, const char *sensor, GVariant *settings)
{
  g_autoptr(GVariantIter) values = NULL;
  const char *control;
  gint32 value;

  if (!g_variant_lookup(settings, MYAKU_SETTING_SAVED_GAIN, "a{si}", &values))
    return;
  json_builder_begin_object(json_builder_set_member_name(builder, sensor));
  while (g_variant_iter_next(values, "{&si}", &control, &value)) {
    g_autofree char *text = g_strdup_printf("%s %d", control, value);

    myaku_cli_add_integer(builder, control, value);
    myaku_table_add_row(table, sensor, text, NULL);
  }
  json_builder_end_object(builder);
}

static gboolean
print_patient(MyakuCli *cli, MyakuStore *store, const Request *request,
              const MyakuInitialLevels *levels, GError **error)
{
  g_autoptr(MyakuPatient) patient = myaku_cli_find_patient(store, request->patient_id, error);
  g_auto(GStrv) sensors = patient ? myaku_store_list_sensors(store, error) : NULL;

  if (!sensors)
    return FALSE;

  MyakuPerson person = myaku_patient_get_person(patient, g_get_real_time() / G_USEC_PER_SEC);
  double level = myaku_initial_levels_choose(levels, &person);
  g_autofree char *text = level > 0 ? g_strdup_printf(_("level %.1f of 9"), level) : NULL;
  g_autoptr(JsonBuilder) builder = json_builder_begin_object(json_builder_new());
  g_autoptr(MyakuTable) table = myaku_table_new();

  myaku_cli_add_number(builder, "initial_level", level > 0 ? level : NAN);
  json_builder_begin_object(json_builder_set_member_name(builder, "saved"));
  myaku_table_add_row(table, _("Sensor"), _("Starts with"), NULL);
  for (char **sensor = sensors; *sensor; sensor++) {
    if (request->forget && !myaku_store_set_setting(store, patient->key, *sensor,
                                                    MYAKU_SETTING_SAVED_GAIN, NULL, error))
      return FALSE;

    g_autoptr(GVariant) settings = myaku_store_get_settings(store, patient->key, *sensor, error);

    if (!settings)
      return FALSE;
    add_saved_gain(builder, table, *sensor, settings);
  }
  myaku_table_add_row(table, _("Any new sensor"), text ? text : _("the sensor’s own value"), NULL);
  if (cli->json)
    myaku_cli_print_json(json_builder_end_object(json_builder_end_object(builder)));
  else
    myaku_table_print(table);
  return TRUE;
}

gboolean
myaku_cli_gain(MyakuCli *cli, GError **error)
{
  g_auto(Request) request = {0};
  const GOptionEntry entries[] = {
      {"mode", 0, 0, G_OPTION_ARG_STRING, &request.mode, N_("How the gain is adjusted"),
       "jump|step|on-request"},
      {"reset", 0, 0, G_OPTION_ARG_NONE, &request.reset, N_("Go back to the standard levels")},
      {"patient", 0, 0, G_OPTION_ARG_STRING, &request.patient_id,
       N_("Show the gains that this patient starts with"), N_("ID")},
      {"forget", 0, 0, G_OPTION_ARG_NONE, &request.forget, N_("Forget that patient’s saved gains")},
      {NULL},
  };
  MyakuClinicOptics optics;

  if (!myaku_cli_parse(cli, entries, _("[ROW=LEVEL …]"), 0, G_MAXUINT, error))
    return FALSE;

  gboolean changes = request.mode || request.reset || cli->words[0];

  if (request.forget && !request.patient_id)
    return myaku_cli_usage_error(error, _("--forget needs --patient"));
  if (changes && request.patient_id)
    return myaku_cli_usage_error(error,
                                 _("The mode and the levels are the clinic’s, not a patient’s"));

  g_autoptr(MyakuStore) store = myaku_cli_open_store(cli, error);

  if (!store || !myaku_clinic_optics_load(&optics, store, error))
    return FALSE;
  if (request.patient_id)
    return print_patient(cli, store, &request, &optics.levels, error);
  if (changes &&
      (!change(cli, &request, &optics, error) || !myaku_clinic_optics_save(&optics, store, error)))
    return FALSE;
  print_levels(cli, &optics);
  return TRUE;
}
