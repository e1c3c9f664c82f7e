#include <glib/gi18n-lib.h>

#include "cli/clinic/lookup.h"
#include "cli/commands.h"
#include "monitor/alarms/limits.h"

static gboolean
fail_on_name(const char *name, GError **error)
{
  g_autoptr(GString) names = g_string_new(NULL);

  for (MyakuLimitId id = 0; id < MYAKU_N_LIMITS; id++)
    g_string_append_printf(names, "%s%s", id > 0 ? ", " : "", myaku_limit_infos[id].name);
  return myaku_cli_usage_error(error, _("There is no limit “%s”. The limits are: %s"), name,
                               names->str);
}

/* Takes NAME=NUMBER, NAME=off or NAME=default. */
static gboolean
apply_change(MyakuLimits *limits, const char *change, GError **error)
{
  g_auto(GStrv) parts = g_strsplit(change, "=", 2);
  guint64 value = MYAKU_LIMIT_OFF;
  MyakuLimitId id;

  if (g_strv_length(parts) != 2)
    return myaku_cli_usage_error(error, _("“%s” is not of the form LIMIT=VALUE"), change);
  if (!myaku_limit_from_name(parts[0], &id))
    return fail_on_name(parts[0], error);
  limits->is_set[id] = !g_str_equal(parts[1], "default");
  if (limits->is_set[id] && !g_str_equal(parts[1], "off") &&
      !g_ascii_string_to_unsigned(parts[1], 10, 1, G_MAXINT, &value, NULL))
    return myaku_cli_usage_error(error, _("“%s” is not a whole number above 0, “off” or “default”"),
                                 parts[1]);
  limits->of[id] = (int)value;
  return TRUE;
}

static const char *
find_origin(const MyakuLimits *limits, const MyakuLimits *clinic, gboolean of_patient,
            MyakuLimitId id)
{
  if (of_patient && limits->is_set[id])
    return N_("patient");
  return clinic->is_set[id] ? N_("clinic") : N_("built-in");
}

static void
print_json(const MyakuLimits *limits, const MyakuLimits *clinic, gboolean of_patient)
{
  g_autoptr(JsonBuilder) builder = json_builder_begin_array(json_builder_new());

  for (MyakuLimitId id = 0; id < MYAKU_N_LIMITS; id++) {
    json_builder_begin_object(builder);
    myaku_cli_add_string(builder, "name", myaku_limit_infos[id].name);
    if (limits->of[id] == MYAKU_LIMIT_OFF)
      myaku_cli_add_string(builder, "value", NULL);
    else
      myaku_cli_add_integer(builder, "value", limits->of[id]);
    myaku_cli_add_string(builder, "unit", myaku_measure_id_get_unit(myaku_limit_infos[id].measure));
    myaku_cli_add_string(builder, "from", find_origin(limits, clinic, of_patient, id));
    json_builder_end_object(builder);
  }
  myaku_cli_print_json(json_builder_end_array(builder));
}

static void
print_table(const MyakuLimits *limits, const MyakuLimits *clinic, gboolean of_patient)
{
  g_autoptr(MyakuTable) table = myaku_table_new();

  myaku_table_add_row(table, _("Limit"), _("Value"), _("From"), NULL);
  for (MyakuLimitId id = 0; id < MYAKU_N_LIMITS; id++) {
    const MyakuLimitInfo *info = &myaku_limit_infos[id];
    g_autofree char *value =
        g_strdup_printf("%d %s", limits->of[id], myaku_measure_id_get_unit_label(info->measure));

    myaku_table_add_row(table, info->name, limits->of[id] == MYAKU_LIMIT_OFF ? _("off") : value,
                        _(find_origin(limits, clinic, of_patient, id)), NULL);
  }
  myaku_table_print(table);
}

static gboolean
change_and_print(MyakuCli *cli, MyakuStore *store, gint64 patient_key, GError **error)
{
  MyakuLimits limits;
  MyakuLimits clinic;

  if (!myaku_limits_load(&limits, store, patient_key, error))
    return FALSE;
  for (char **change = cli->words; *change; change++)
    if (!apply_change(&limits, *change, error))
      return FALSE;
  if (cli->words[0] && !myaku_limits_save(&limits, store, patient_key, error))
    return FALSE;
  if (!myaku_limits_load(&limits, store, patient_key, error) ||
      !myaku_limits_load(&clinic, store, 0, error))
    return FALSE;
  (cli->json ? print_json : print_table)(&limits, &clinic, patient_key != 0);
  return TRUE;
}

gboolean
myaku_cli_alarms(MyakuCli *cli, GError **error)
{
  g_autofree char *patient_id = NULL;
  const GOptionEntry entries[] = {
      {"patient", 0, 0, G_OPTION_ARG_STRING, &patient_id,
       N_("This patient’s limits, not the clinic’s"), N_("ID")},
      {NULL},
  };

  if (!myaku_cli_parse(cli, entries, _("[LIMIT=NUMBER|off|default …]"), 0, G_MAXUINT, error))
    return FALSE;

  g_autoptr(MyakuStore) store = myaku_cli_open_store(cli, error);
  g_autoptr(MyakuPatient) patient =
      store && patient_id ? myaku_cli_find_patient(store, patient_id, error) : NULL;

  return store && (patient || !patient_id) &&
         change_and_print(cli, store, patient ? patient->key : 0, error);
}
