#include "monitor/optics/oximeter.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/optics/oximetry-stage.h"
#include "cli/clinic/lookup.h"
#include "cli/commands.h"
#include "core/error.h"
#include "monitor/optics/clinic-optics.h"
#include "monitor/review.h"
#include "store/settings.h"

/* Enough for the analysis to settle before the moment of a reading. */
#define LEAD_IN_S 30.0

static void
add_points(JsonBuilder *builder, const char *name, const GArray *points)
{
  json_builder_begin_array(json_builder_set_member_name(builder, name));
  for (guint i = 0; i < points->len; i++) {
    json_builder_begin_object(builder);
    myaku_cli_add_number(builder, "p", g_array_index(points, MyakuPPoint, i).p);
    myaku_cli_add_number(builder, "spo2", g_array_index(points, MyakuPPoint, i).spo2_percent);
    json_builder_end_object(builder);
  }
  json_builder_end_array(builder);
}

static void
print_json(const MyakuOximeter *oximeter)
{
  g_autoptr(JsonBuilder) builder = json_builder_begin_object(json_builder_new());

  myaku_cli_add_string(builder, "sensor", oximeter->sensor);
  myaku_cli_add_boolean(builder, "calibrated", oximeter->table->len > 0);
  myaku_cli_add_boolean(builder, "swapped", oximeter->swapped);
  add_points(builder, "table", oximeter->table);
  add_points(builder, "references", oximeter->references);
  myaku_cli_add_number(builder, "rms_error",
                       oximeter->references->len > 0
                           ? myaku_p_table_get_error(oximeter->table, oximeter->references)
                           : NAN);
  myaku_cli_print_json(json_builder_end_object(builder));
}

static void
print_points(const char *heading, const GArray *points)
{
  g_autoptr(MyakuTable) table = myaku_table_new();

  myaku_table_add_row(table, "p", heading, NULL);
  for (guint i = 0; i < points->len; i++) {
    const MyakuPPoint *point = &g_array_index(points, MyakuPPoint, i);
    g_autofree char *p = g_strdup_printf("%.3f", point->p);
    g_autofree char *spo2 = g_strdup_printf("%.1f", point->spo2_percent);

    myaku_table_add_row(table, p, spo2, NULL);
  }
  if (points->len > 0) {
    g_print("\n");
    myaku_table_print(table);
  }
}

static gboolean
print_sensor(MyakuCli *cli, MyakuStore *store, const char *sensor, GError **error)
{
  g_autoptr(MyakuOximeter) oximeter = myaku_oximeter_load(store, sensor, error);

  if (!oximeter)
    return FALSE;
  if (cli->json) {
    print_json(oximeter);
    return TRUE;
  }

  g_autofree char *state = myaku_oximeter_describe(oximeter);

  g_print("%s\n%s\n", sensor, state);
  if (oximeter->swapped)
    g_print("%s\n", _("Red and infrared change places"));
  print_points(_("SpO₂ by the table"), oximeter->table);
  print_points(_("SpO₂ by the reference"), oximeter->references);
  if (oximeter->references->len > 0)
    g_print(_("\nRMS error against the reference: %.1f points\n"),
            myaku_p_table_get_error(oximeter->table, oximeter->references));
  return TRUE;
}

/* Prints the outcome of a change that succeeded. */
static gboolean
conclude(MyakuCli *cli, MyakuOximeter *oximeter, gboolean succeeded, GError **error)
{
  return succeeded && print_sensor(cli, oximeter->store, oximeter->sensor, error);
}

/* Parses the command line, whose first operand is a sensor's name. */
static MyakuOximeter *
open_sensor(MyakuCli *cli, const GOptionEntry *entries, const char *operands, guint min, guint max,
            GError **error)
{
  if (!myaku_cli_parse(cli, entries, operands, min, max, error))
    return NULL;
  if (!*cli->words[0] || !g_utf8_validate(cli->words[0], -1, NULL)) {
    myaku_cli_usage_error(error, _("A sensor’s name must be text, and not empty"));
    return NULL;
  }

  g_autoptr(MyakuStore) store = myaku_cli_open_store(cli, error);

  return store ? myaku_oximeter_load(store, cli->words[0], error) : NULL;
}

static gboolean
list(MyakuCli *cli, GError **error)
{
  g_autoptr(MyakuStore) store =
      myaku_cli_parse(cli, NULL, "", 0, 0, error) ? myaku_cli_open_store(cli, error) : NULL;
  g_auto(GStrv) sensors = store ? myaku_store_list_sensors(store, error) : NULL;
  g_autoptr(JsonBuilder) builder = json_builder_begin_array(json_builder_new());
  g_autoptr(MyakuTable) table = myaku_table_new();

  if (!sensors)
    return FALSE;
  myaku_table_add_row(table, _("Sensor"), _("Calibration"), NULL);
  for (char **sensor = sensors; *sensor; sensor++) {
    g_autoptr(MyakuOximeter) oximeter = myaku_oximeter_load(store, *sensor, error);

    if (!oximeter)
      return FALSE;

    g_autofree char *state = myaku_oximeter_describe(oximeter);

    myaku_table_add_row(table, *sensor, state, NULL);
    json_builder_begin_object(builder);
    myaku_cli_add_string(builder, "sensor", *sensor);
    myaku_cli_add_boolean(builder, "calibrated", oximeter->table->len > 0);
    json_builder_end_object(builder);
  }
  if (cli->json)
    myaku_cli_print_json(json_builder_end_array(builder));
  else
    myaku_table_print(table);
  return TRUE;
}

static gboolean
show(MyakuCli *cli, GError **error)
{
  g_autoptr(MyakuOximeter) oximeter = open_sensor(cli, NULL, _("SENSOR"), 1, 1, error);

  return oximeter && conclude(cli, oximeter, TRUE, error);
}

static gboolean
import(MyakuCli *cli, GError **error)
{
  g_autoptr(MyakuOximeter) oximeter = open_sensor(cli, NULL, _("SENSOR FILE"), 2, 2, error);

  return oximeter && conclude(cli, oximeter,
                              myaku_oximeter_import_table(oximeter, cli->words[1], error), error);
}

static gboolean
fit(MyakuCli *cli, GError **error)
{
  g_autoptr(MyakuOximeter) oximeter =
      open_sensor(cli, NULL, _("SENSOR [FILE OF FURTHER READINGS]"), 1, 2, error);

  return oximeter &&
         conclude(cli, oximeter, myaku_oximeter_fit_table(oximeter, cli->words[1], error), error);
}

static gboolean
parse_number(const char *text, double *value)
{
  char *end;

  *value = g_ascii_strtod(text, &end);
  return end != text && *end == '\0' && isfinite(*value);
}

static gboolean
find_ratio(MyakuStore *store, const MyakuRecording *recording, double at_s, double *p,
           GError **error)
{
  if (at_s < 0 || at_s > recording->duration_s) {
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID, _("The recording lasts only %.0f seconds"),
                recording->duration_s);
    return FALSE;
  }

  g_autoptr(MyakuResults) results =
      myaku_review_moment(store, recording->id, fmax(at_s - LEAD_IN_S, 0), at_s, error);

  return results && myaku_oximeter_get_ratio(results, p, error);
}

static gboolean
reference(MyakuCli *cli, GError **error)
{
  g_autofree char *recording_id = NULL;
  g_autofree char *at = NULL;
  const GOptionEntry entries[] = {
      {"recording", 0, 0, G_OPTION_ARG_STRING, &recording_id,
       N_("The recording during which the reference was read"), N_("ID")},
      {"at", 0, 0, G_OPTION_ARG_STRING, &at, N_("When, in that recording"), N_("SECONDS")},
      {NULL},
  };
  double spo2_percent, at_s, p;

  if (!myaku_cli_parse(cli, entries, _("SPO2"), 1, 1, error))
    return FALSE;
  if (!parse_number(cli->words[0], &spo2_percent))
    return myaku_cli_usage_error(error, _("“%s” is not a number"), cli->words[0]);
  if (!at || !parse_number(at, &at_s))
    return myaku_cli_usage_error(error, _("--at must give the time of the reading in seconds"));

  g_autoptr(MyakuStore) store = myaku_cli_open_store(cli, error);
  g_autoptr(MyakuRecording) recording =
      store ? myaku_cli_find_recording(store, recording_id, error) : NULL;
  g_autoptr(MyakuOximeter) oximeter = recording && find_ratio(store, recording, at_s, &p, error)
                                          ? myaku_oximeter_load(store, recording->sensor, error)
                                          : NULL;

  return oximeter &&
         conclude(cli, oximeter, myaku_oximeter_add_reference(oximeter, p, spo2_percent, error),
                  error);
}

static gboolean
swap(MyakuCli *cli, GError **error)
{
  g_autoptr(MyakuOximeter) oximeter = open_sensor(cli, NULL, _("SENSOR on|off"), 2, 2, error);

  if (!oximeter)
    return FALSE;

  gboolean swapped = g_str_equal(cli->words[1], "on");

  if (!swapped && !g_str_equal(cli->words[1], "off"))
    return myaku_cli_usage_error(error, _("“%s” is neither “on” nor “off”"), cli->words[1]);
  return conclude(cli, oximeter, myaku_oximeter_set_swapped(oximeter, swapped, error), error);
}

static gboolean
clear(MyakuCli *cli, GError **error)
{
  g_autoptr(MyakuOximeter) oximeter =
      open_sensor(cli, NULL, _("SENSOR table|references"), 2, 2, error);

  if (!oximeter)
    return FALSE;
  if (g_str_equal(cli->words[1], "table"))
    return conclude(cli, oximeter, myaku_oximeter_remove_table(oximeter, error), error);
  if (g_str_equal(cli->words[1], "references"))
    return conclude(cli, oximeter, myaku_oximeter_clear_references(oximeter, error), error);
  return myaku_cli_usage_error(error, _("“%s” is neither “table” nor “references”"), cli->words[1]);
}

static gboolean
mains(MyakuCli *cli, GError **error)
{
  MyakuClinicOptics optics;

  if (!myaku_cli_parse(cli, NULL, "[50|60|auto]", 0, 1, error))
    return FALSE;

  const char *word = cli->words[0];

  if (word && !g_strv_contains((const char *const[]){"50", "60", "auto", NULL}, word))
    return myaku_cli_usage_error(error, _("The mains frequency is 50, 60 or “auto”"));

  g_autoptr(MyakuStore) store = myaku_cli_open_store(cli, error);

  if (!store || !myaku_clinic_optics_load(&optics, store, error))
    return FALSE;
  if (word)
    optics.mains_hz = (guint)g_ascii_strtoull(word, NULL, 10);
  if (word && !myaku_clinic_optics_save(&optics, store, error))
    return FALSE;

  g_autoptr(JsonBuilder) builder = json_builder_begin_object(json_builder_new());

  myaku_cli_add_number(builder, "mains_hz", optics.mains_hz ? (double)optics.mains_hz : NAN);
  if (cli->json)
    myaku_cli_print_json(json_builder_end_object(builder));
  else if (optics.mains_hz)
    g_print(_("The mains frequency is %u Hz.\n"), optics.mains_hz);
  else
    g_print("%s\n", _("The mains frequency is found from the sensor’s dark samples."));
  return TRUE;
}

gboolean
myaku_cli_oximeter(MyakuCli *cli, GError **error)
{
  static const MyakuCommand commands[] = {
      {"list", list, N_("List the known sensors, and whether each is calibrated")},
      {"show", show, N_("Show a sensor’s p table and reference readings")},
      {"import", import, N_("Take a sensor’s p table from a file")},
      {"reference", reference, N_("Pair a reference oximeter’s reading with a recording")},
      {"fit", fit, N_("Fit a sensor’s p table to its reference readings")},
      {"clear", clear, N_("Remove a sensor’s p table or its reference readings")},
      {"swap", swap, N_("Let a sensor’s red and infrared change places")},
      {"mains", mains, N_("Show or set the mains frequency")},
      {NULL},
  };

  return myaku_cli_dispatch(cli, commands, error);
}
