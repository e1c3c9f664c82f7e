#include <glib/gi18n-lib.h>

#include "cli/clinic/lookup.h"
#include "cli/commands.h"
#include "monitor/pressure/calibration.h"
#include "monitor/pressure/cuff-log.h"
#include "monitor/pressure/reading-time.h"
#include "monitor/pressure/track.h"
#include "report/chart.h"

static void
print_json(const GArray *track)
{
  g_autoptr(JsonBuilder) builder = json_builder_begin_array(json_builder_new());

  for (guint i = 0; i < track->len; i++) {
    const MyakuPressurePoint *point = &g_array_index(track, MyakuPressurePoint, i);
    const MyakuPressureEstimate *estimate = &point->estimate;

    json_builder_begin_object(builder);
    myaku_cli_add_number(builder, "time_s", point->time_s);
    myaku_cli_add_number(builder, "systolic", estimate->mmhg[MYAKU_SYSTOLIC]);
    myaku_cli_add_number(builder, "diastolic", estimate->mmhg[MYAKU_DIASTOLIC]);
    myaku_cli_add_number(builder, "systolic_uncertainty",
                         estimate->uncertainty_mmhg[MYAKU_SYSTOLIC]);
    myaku_cli_add_number(builder, "diastolic_uncertainty",
                         estimate->uncertainty_mmhg[MYAKU_DIASTOLIC]);
    myaku_cli_add_number(builder, "pat", 1000 * point->arrival_s);
    json_builder_end_object(builder);
  }
  myaku_cli_print_json(json_builder_end_array(builder));
}

static void
print_table(const GArray *track)
{
  g_autoptr(MyakuTable) table = myaku_table_new();

  myaku_table_add_row(table, C_("elapsed", "Time"), _("Estimate (mmHg)"), _("Uncertainty"),
                      _("Arrival time (ms)"), NULL);
  for (guint i = 0; i < track->len; i++) {
    const MyakuPressurePoint *point = &g_array_index(track, MyakuPressurePoint, i);
    const MyakuPressureEstimate *estimate = &point->estimate;
    g_autofree char *time = myaku_format_duration(point->time_s);
    g_autofree char *pressure =
        myaku_reading_format(estimate->mmhg[MYAKU_SYSTOLIC], estimate->mmhg[MYAKU_DIASTOLIC]);
    g_autofree char *doubt =
        g_strdup_printf("± %.0f/%.0f", estimate->uncertainty_mmhg[MYAKU_SYSTOLIC],
                        estimate->uncertainty_mmhg[MYAKU_DIASTOLIC]);
    g_autofree char *arrival = g_strdup_printf("%.0f", 1000 * point->arrival_s);

    myaku_table_add_row(table, time, pressure, doubt, arrival, NULL);
  }
  myaku_table_print(table);
}

static void
print_no_estimate(const MyakuResults *results)
{
  const MyakuMeasure *whole = &results->measures.of[MYAKU_MEASURE_ESTIMATED_SYSTOLIC];
  MyakuPhrase reason = whole->reason;

  if (!myaku_measure_applies(whole))
    reason = MYAKU_PHRASE(N_("Arrival time needs both an ECG and a pulse wave"));
  else if (whole->has_value)
    reason = MYAKU_PHRASE(N_("Too few clean beats in both the ECG and the pulse"));

  g_autofree char *words = myaku_phrase_translate(&reason);

  g_printerr(_("There is no estimate. %s.\n"), words);
}

static gboolean
print_calibration(MyakuStore *store, const MyakuRecording *recording, GError **error)
{
  g_autoptr(MyakuCalibration) calibration = myaku_calibration_load(
      store, recording->patient_key, recording->sensor, recording->origin, error);

  if (!calibration)
    return FALSE;

  gint64 now_unix_s = g_get_real_time() / G_USEC_PER_SEC;
  g_autofree char *basis = myaku_calibration_describe(calibration);
  g_autofree char *errors = myaku_calibration_describe_errors(calibration);
  MyakuPhrase due = myaku_calibration_get_due(calibration, now_unix_s, NULL);
  g_autofree char *why = myaku_phrase_translate(&due);

  if (recording->origin != MYAKU_ORIGIN_LIVE)
    g_print("%s\n", myaku_origin_get_label(recording->origin));
  g_print("%s\n%s\n", basis, errors);
  if (calibration->last) {
    const MyakuCuffReading *last = &calibration->last->reading;
    g_autofree char *pressure = myaku_reading_format(last->systolic_mmhg, last->diastolic_mmhg);
    g_autofree char *age = myaku_describe_age(now_unix_s - last->taken_unix_s);

    g_print(_("Last cuff reading: %s mmHg (%s)\n"), pressure, age);
  }
  if (due.text)
    g_print(_("A cuff reading is due. %s.\n"), why);
  return TRUE;
}

gboolean
myaku_cli_pressure(MyakuCli *cli, GError **error)
{
  g_autofree char *id = NULL;
  gboolean after_exercise = FALSE;
  const GOptionEntry entries[] = {
      {"recording", 0, 0, G_OPTION_ARG_STRING, &id, N_("The recording"), N_("ID")},
      {"after-exercise", 0, 0, G_OPTION_ARG_NONE, &after_exercise,
       N_("It was made after exercise: apply the exercise factor"), NULL},
      {NULL},
  };

  if (!myaku_cli_parse(cli, entries, NULL, 0, 0, error))
    return FALSE;

  g_autoptr(MyakuStore) store = myaku_cli_open_store(cli, error);
  g_autoptr(MyakuRecording) recording = store ? myaku_cli_find_recording(store, id, error) : NULL;
  g_autoptr(MyakuResults) results = NULL;

  if (!recording || !myaku_cuff_log_catch_up(store, recording->patient_key, error))
    return FALSE;

  g_autoptr(GArray) track =
      myaku_pressure_track_read(store, recording->id, after_exercise, &results, NULL, error);

  if (!track || (!cli->json && !print_calibration(store, recording, error)))
    return FALSE;
  if (track->len == 0)
    print_no_estimate(results);
  if (cli->json) {
    print_json(track);
  } else if (track->len > 0) {
    g_print("\n");
    print_table(track);
  }
  return TRUE;
}
