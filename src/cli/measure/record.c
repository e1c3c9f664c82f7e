#include <glib-unix.h>
#include <glib/gi18n-lib.h>
#include <math.h>
#include <stdio.h>

#include "cli/clinic/lookup.h"
#include "cli/commands.h"
#include "cli/files/input.h"
#include "cli/measure/record-log.h"
#include "sensors/playback.h"
#include "store/cuff.h"

#define WATCH_MS 250
#define RELEASE_PATIENCE_MS 2000
/* Time for a board to reset or a Bluetooth link to form. */
#define DEFAULT_WAIT_S 10.0
/* How long saving may go on failing once the measurement has ended. */
#define SAVING_PATIENCE_S 15.0

typedef struct {
  char *address;
  char *patient_id;
  double duration_s;
  double wait_s;
  gboolean fast;
  gboolean summary;
  MyakuCliInput input;
} Options;

typedef struct {
  MyakuStore *store;
  MyakuVisit *visit;
  MyakuMonitor *monitor;
  double wait_s;
  GTimer *timer; /* since the start; after the end, since saving last worked */
  GError *error;
} Run;

static void
options_clear(Options *options)
{
  g_free(options->address);
  g_free(options->patient_id);
  myaku_cli_input_clear(&options->input);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Options, options_clear)

static gboolean
parse_options(MyakuCli *cli, Options *options, GError **error)
{
  const GOptionEntry entries[] = {
      {"sensor", 0, 0, G_OPTION_ARG_FILENAME, &options->address,
       N_("DRIVER@LINK:WHERE, sim:SCENARIO or file:PATH"), N_("ADDRESS")},
      {"patient", 0, 0, G_OPTION_ARG_FILENAME, &options->patient_id,
       N_("Whose recording it is; without it, assign the recording later"), N_("ID")},
      {"seconds", 0, 0, G_OPTION_ARG_DOUBLE, &options->duration_s,
       N_("Stop after this long on the sample clock, instead of at Ctrl+C"), "N"},
      {"fast", 0, 0, G_OPTION_ARG_NONE, &options->fast,
       N_("Run the simulator or a file without waiting"), NULL},
      {"wait", 0, 0, G_OPTION_ARG_DOUBLE, &options->wait_s,
       N_("Seconds to wait for the sensor’s first answer (10)"), "N"},
      {"summary", 0, 0, G_OPTION_ARG_NONE, &options->summary,
       N_("Leave out the line for each second, except in JSON"), NULL},
      {NULL},
  };

  if (!myaku_cli_input_parse_options(&options->input, cli, entries, NULL, error))
    return FALSE;
  if (!options->address)
    return myaku_cli_usage_error(error, _("%s is missing"), "--sensor");
  if (!(options->duration_s > 0) || !(options->wait_s > 0))
    return myaku_cli_usage_error(error, _("--seconds and --wait must be above 0"));
  if (options->fast && isinf(options->duration_s) && g_str_has_prefix(options->address, "sim:"))
    return myaku_cli_usage_error(error, _("The simulator never ends, so --fast needs --seconds"));
  if (myaku_cli_input_has_options(&options->input) && !myaku_address_get_file(options->address))
    return myaku_cli_usage_error(error, _("Options for reading a file need --sensor file:PATH"));
  return TRUE;
}

static MyakuSensor *
open_sensor(Options *options, GError **error)
{
  MyakuPace pace = options->fast ? MYAKU_PACE_FAST : MYAKU_PACE_REAL_TIME;
  const char *path = myaku_address_get_file(options->address);

  if (!path)
    return myaku_sensor_new(options->address, pace, error);

  g_autoptr(MyakuSource) source = myaku_cli_input_open(&options->input, path, error);

  return source ? myaku_playback_new(options->address, source, pace) : NULL;
}

static void
fail(Run *run, const char *message)
{
  if (!run->error)
    run->error = g_error_new_literal(MYAKU_ERROR, MYAKU_ERROR_FAILED, message);
}

static gboolean
on_signal(gpointer user_data)
{
  myaku_visit_stop(((Run *)user_data)->visit);
  return G_SOURCE_CONTINUE;
}

static gboolean
reader_has_gone(void)
{
  GPollFD output = {.fd = STDOUT_FILENO};

  return ferror(stdout) && g_poll(&output, 1, 0) > 0;
}

static gboolean
on_watch(gpointer user_data)
{
  Run *run = user_data;
  const char *message = myaku_monitor_get_message(run->monitor);
  const char *problem = myaku_visit_get_problem(run->visit);
  double elapsed_s = g_timer_elapsed(run->timer, NULL);

  if (!myaku_monitor_get_setup(run->monitor)) {
    if (elapsed_s > run->wait_s)
      fail(run, message ? message : _("The sensor does not answer"));
  } else if (myaku_monitor_is_running(run->monitor) || !problem) {
    g_timer_start(run->timer);
  } else if (elapsed_s > SAVING_PATIENCE_S) {
    g_autofree char *loss =
        g_strdup_printf(_("The recording could not be saved to its end. %s"), problem);

    fail(run, loss);
  }
  if (reader_has_gone())
    myaku_visit_stop(run->visit);
  return G_SOURCE_CONTINUE;
}

static void
on_cuff(Run *run, const MyakuCuffReading *reading)
{
  g_autoptr(GError) error = NULL;

  if (!myaku_store_add_to_inbox(run->store, myaku_monitor_get_setup(run->monitor)->name, reading,
                                &error))
    g_printerr("myaku-cli: %s\n", error->message);
}

static gboolean
run_visit(Run *run, GError **error)
{
  g_autoptr(GTimer) timer = run->timer = g_timer_new();
  const guint sources[] = {
      g_unix_signal_add(SIGINT, on_signal, run),
      g_unix_signal_add(SIGTERM, on_signal, run),
      g_unix_signal_add(SIGHUP, on_signal, run),
      g_timeout_add(WATCH_MS, on_watch, run),
  };

  /* A closed pipe must not kill the recorder. */
  (void)signal(SIGPIPE, SIG_IGN);
  g_signal_connect_swapped(run->monitor, "cuff", G_CALLBACK(on_cuff), run);
  myaku_visit_start(run->visit);
  while (!myaku_visit_is_finished(run->visit) && !run->error)
    g_main_context_iteration(NULL, TRUE);
  for (gsize i = 0; i < G_N_ELEMENTS(sources); i++)
    g_source_remove(sources[i]);
  g_signal_handlers_disconnect_by_data(run->monitor, run);

  if (myaku_monitor_get_state(run->monitor) == MYAKU_SENSOR_FAILED)
    fail(run, myaku_monitor_get_message(run->monitor));
  if (run->error)
    g_propagate_error(error, run->error);
  return run->error == NULL;
}

static gboolean
record_visit(MyakuCli *cli, const Options *options, MyakuStore *store, MyakuSensor *sensor,
             gint64 patient_key, GError **error)
{
  g_autoptr(MyakuVisit) visit = myaku_visit_new(store, sensor, patient_key);
  MyakuLogStyle text_style = options->summary ? MYAKU_LOG_SUMMARY : MYAKU_LOG_TEXT;
  G_GNUC_UNUSED g_autoptr(MyakuRecordLog) log =
      myaku_record_log_new(visit, cli->json ? MYAKU_LOG_JSON : text_style);
  Run run = {store, visit, myaku_visit_get_monitor(visit), options->wait_s};

  myaku_monitor_set_limit(run.monitor, options->duration_s);
  return run_visit(&run, error);
}

/* The thread that closed the visit lets go of the store a moment after it has reported. To end
 * before then would leave the recording in SQLite's log, and out of a copy of the database. */
static void
await_release(MyakuStore *store)
{
  for (int ms = 0; ms < RELEASE_PATIENCE_MS && g_atomic_int_get(&G_OBJECT(store)->ref_count) > 1;
       ms++)
    g_usleep(G_TIME_SPAN_MILLISECOND);
}

gboolean
myaku_cli_record(MyakuCli *cli, GError **error)
{
  g_auto(Options) options = {.duration_s = INFINITY, .wait_s = DEFAULT_WAIT_S};
  g_autoptr(MyakuSensor) sensor = NULL;
  g_autoptr(MyakuStore) store = NULL;
  g_autoptr(MyakuPatient) patient = NULL;

  if (!parse_options(cli, &options, error) || !(sensor = open_sensor(&options, error)) ||
      !(store = myaku_cli_open_store(cli, error)))
    return FALSE;
  if (options.patient_id && !(patient = myaku_cli_find_patient(store, options.patient_id, error)))
    return FALSE;

  gboolean recorded = record_visit(cli, &options, store, sensor, patient ? patient->key : 0, error);

  await_release(store);
  return recorded;
}
