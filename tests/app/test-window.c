#include <math.h>
#include <sqlite3.h>

#include "app/harness.h"
#include "app/monitor/pacer.h"
#include "app/monitor/sweep.h"
#include "app/monitor/trace.h"
#include "app/monitor/vitals-bar.h"
#include "app/preferences.h"
#include "app/widgets/waveform.h"
#include "monitor/alarms/limits.h"
#include "sensors/address.h"
#include "store/findings.h"
#include "store/patients.h"
#include "store/recordings.h"
#include "store/settings.h"
#include "support/clinic.h"

#define MARKUP_NAME "<b>Test</b> & \"One\""

typedef struct {
  MyakuWindow *window;
  MyakuWorkspace *workspace;
  MyakuStore *store;
} Fixture;

static void
set_up(Fixture *self, gconstpointer data)
{
  self->store = myaku_test_store_new();
  self->window = myaku_test_window_new(self->store);
  self->workspace = myaku_window_get_workspace(self->window);
}

static void
tear_down(Fixture *self, gconstpointer data)
{
  if (self->window)
    myaku_test_window_close(self->window);
  g_object_unref(self->store);
}

static void
act(gpointer window, const char *action, GVariant *parameter)
{
  g_action_group_activate_action(window, action, parameter);
}

/* Returns the recording's id. */
static gint64
start(MyakuWorkspace *workspace, const char *address)
{
  myaku_workspace_start(workspace, address);
  myaku_test_wait_until(myaku_visit_get_recording_id(myaku_workspace_get_visit(workspace)));
  return myaku_visit_get_recording_id(myaku_workspace_get_visit(workspace));
}

static gboolean
is_saved_for(MyakuStore *store, gint64 recording_id, gint64 patient_key)
{
  g_autoptr(MyakuRecording) recording = myaku_store_get_recording(store, recording_id, NULL);

  return recording->state == MYAKU_RECORDING_COMPLETE && recording->patient_key == patient_key;
}

static void
test_measure(Fixture *self, gconstpointer data)
{
  g_assert_nonnull(myaku_test_find_text(self->window, "Ready to Measure"));

  gint64 id = start(self->workspace, "sim:rest,rate=100,cvrr=0.1");
  MyakuMonitor *monitor = myaku_workspace_get_monitor(self->workspace);
  MyakuSweep *sweep;

  myaku_test_wait_until((sweep = myaku_test_find_type(self->window, MYAKU_TYPE_SWEEP)) &&
                        myaku_sweep_get_drawn_s(sweep) > 0.5);
  g_assert_nonnull(myaku_test_find_text(self->window, "Simulated data"));
  myaku_test_wait_until(myaku_test_find_text(self->window, "Needs 100"));

  myaku_test_click(self->window, "Freeze");

  double frozen_s = myaku_monitor_get_time_s(monitor);

  myaku_test_click(self->window, "Mark");
  gtk_editable_set_text(myaku_test_find_type(myaku_test_find_dialog(self->window), GTK_TYPE_ENTRY),
                        "coughs");
  myaku_test_wait_until(myaku_monitor_get_time_s(monitor) > frozen_s + 0.5);
  myaku_test_answer(self->window, "mark");
  g_assert_cmpfloat(myaku_sweep_get_drawn_s(sweep), <=, frozen_s);
  myaku_test_click(self->window, "Freeze");
  myaku_test_wait_until(myaku_sweep_get_drawn_s(sweep) > frozen_s + 0.5);

  act(self->window, "ecg-scale", g_variant_new_double(5));
  g_assert_cmpfloat_with_epsilon(myaku_sweep_get_scale_mm_mv(sweep), 5, 1e-9);
  act(self->window, "ecg-scale", g_variant_new_double(0));

  myaku_test_click(self->window, "Stop");
  myaku_test_wait_until(myaku_test_find_text(self->window, "Saved"));

  g_autoptr(GArray) marks = myaku_store_list_events(self->store, id, MYAKU_EVENT_MARK, NULL);

  g_assert_cmpuint(marks->len, ==, 1);
  g_assert_cmpstr(g_array_index(marks, MyakuEvent, 0).text, ==, "coughs");
  g_assert_cmpfloat(g_array_index(marks, MyakuEvent, 0).time_s, <, frozen_s + 0.5);
}

static void
test_change_patient(Fixture *self, gconstpointer data)
{
  gint64 first = myaku_test_add_patient(self->store, "1", MARKUP_NAME);
  gint64 second = myaku_test_add_patient(self->store, "2", "Test Two");
  gint64 id = start(self->workspace, "sim:rest");

  myaku_workspace_choose_patient(self->workspace, first);
  g_assert_nonnull(myaku_test_find_text(myaku_test_find_dialog(self->window), MARKUP_NAME));
  myaku_test_answer(self->window, "cancel");
  g_assert_cmpint(myaku_workspace_get_patient_key(self->workspace), ==, 0);

  myaku_workspace_choose_patient(self->workspace, first);
  myaku_test_answer(self->window, "move");
  g_assert_true(myaku_workspace_is_measuring(self->workspace));

  myaku_workspace_choose_patient(self->workspace, second);
  myaku_test_answer(self->window, "stop");
  g_assert_cmpint(myaku_workspace_get_patient_key(self->workspace), ==, second);
  g_assert_null(myaku_workspace_get_results(self->workspace));
  g_assert_null(myaku_test_find_type(self->window, MYAKU_TYPE_SWEEP));
  myaku_test_wait_until(is_saved_for(self->store, id, first));
}

static gboolean
shows(Fixture *self, MyakuMeasureId id)
{
  return myaku_workspace_get_results(self->workspace)->measures.of[id].has_value;
}

static void
test_corrections_after_stop(Fixture *self, gconstpointer data)
{
  gint64 key = myaku_test_add_patient(self->store, "1", "Test One");
  g_autoptr(MyakuPatient) patient = myaku_store_get_patient(self->store, key, NULL);
  g_autoptr(MyakuSensor) sensor = myaku_sensor_new("sim:ecg-only,rate=110", MYAKU_PACE_FAST, NULL);
  g_autoptr(GArray) no_beats = myaku_beats_new();

  myaku_workspace_choose_patient(self->workspace, key);
  myaku_workspace_start_sensor(self->workspace, sensor);

  MyakuVisit *visit = myaku_workspace_get_visit(self->workspace);

  myaku_test_wait_until(myaku_workspace_get_results(self->workspace) &&
                        shows(self, MYAKU_MEASURE_STRESS));
  myaku_workspace_stop(self->workspace);
  myaku_test_wait_until(myaku_visit_is_finished(visit));
  g_assert_true(shows(self, MYAKU_MEASURE_STRESS));

  patient->has_pacemaker = TRUE;
  g_assert_true(myaku_store_update_patient(self->store, patient, NULL));
  myaku_test_wait_until(!shows(self, MYAKU_MEASURE_STRESS));

  g_assert_true(shows(self, MYAKU_MEASURE_HEART_RATE));
  g_assert_true(myaku_store_set_beats(self->store, myaku_visit_get_recording_id(visit),
                                      MYAKU_SIGNAL_ECG, MYAKU_BEATS_EDITED, no_beats, NULL));
  myaku_test_wait_until(!shows(self, MYAKU_MEASURE_HEART_RATE));
}

/* As when another window or program restores a backup. */
static void
test_key_passes_to_another_patient(Fixture *self, gconstpointer data)
{
  sqlite3 *rival;

  myaku_workspace_choose_patient(self->workspace,
                                 myaku_test_add_patient(self->store, "1", "Test One"));
  g_assert_cmpint(sqlite3_open(myaku_store_get_path(self->store), &rival), ==, SQLITE_OK);
  sqlite3_busy_timeout(rival, 10000);
  g_assert_cmpint(sqlite3_exec(rival,
                               "UPDATE patients SET name = 'Test Two', registered_unix_s = 1", NULL,
                               NULL, NULL),
                  ==, SQLITE_OK);
  sqlite3_close(rival);
  myaku_test_add_patient(self->store, "3", "Test Three");
  myaku_test_wait_until(!myaku_workspace_get_patient(self->workspace));
}

static void
test_two_windows(Fixture *self, gconstpointer data)
{
  MyakuWindow *other = myaku_test_window_new(self->store);
  MyakuWorkspace *other_workspace = myaku_window_get_workspace(other);
  gint64 key = myaku_test_add_patient(self->store, "1", "Test One");

  myaku_workspace_choose_patient(other_workspace, key);

  gint64 id = start(self->workspace, "sim:ecg-only"),
         other_id = start(other_workspace, "sim:pulse-only");

  myaku_test_wait_until(myaku_test_find_text(self->window, "Heart rate") &&
                        myaku_test_find_text(other, "Pulse rate"));
  g_assert_null(myaku_test_find_text(other, "Heart rate"));

  gtk_window_close(GTK_WINDOW(self->window));

  GtkWindowGroup *blocked = gtk_window_get_group(myaku_test_find_dialog(self->window));

  g_assert_true(blocked == gtk_window_get_group(GTK_WINDOW(self->window)));
  g_assert_true(blocked != gtk_window_get_group(GTK_WINDOW(other)));
  myaku_test_answer(self->window, "cancel");
  g_assert_true(myaku_workspace_is_measuring(self->workspace));
  gtk_window_close(GTK_WINDOW(self->window));
  myaku_test_answer(g_steal_pointer(&self->window), "close");
  myaku_test_wait_until(is_saved_for(self->store, id, 0));

  g_assert_true(myaku_workspace_is_measuring(other_workspace));
  myaku_test_window_close(other);
  g_assert_true(is_saved_for(self->store, other_id, key));
}

static void
test_locked_database(Fixture *self, gconstpointer data)
{
  gint64 key = myaku_test_add_patient(self->store, "1", "Test One");
  gint64 id = start(self->workspace, "sim:rest");
  sqlite3 *rival;

  g_assert_cmpint(sqlite3_open(myaku_store_get_path(self->store), &rival), ==, SQLITE_OK);
  sqlite3_busy_timeout(rival, 10000);
  g_assert_cmpint(sqlite3_exec(rival, "BEGIN IMMEDIATE", NULL, NULL, NULL), ==, SQLITE_OK);
  myaku_test_wait_until(myaku_test_find_text(self->window, "Not saved"));
  g_assert_nonnull(
      myaku_test_find_text(self->window, myaku_workspace_get_problem(self->workspace)));
  g_assert_true(myaku_workspace_is_measuring(self->workspace));

  /* The warning outlasts the patient, and so does the recording. */
  myaku_workspace_choose_patient(self->workspace, key);
  myaku_test_answer(self->window, "stop");
  g_assert_nonnull(
      myaku_test_find_text(self->window, myaku_workspace_get_problem(self->workspace)));
  sqlite3_close(rival);
  myaku_test_wait_until(is_saved_for(self->store, id, 0) &&
                        !myaku_workspace_get_problem(self->workspace));
}

/* A size that GTK objects to is a warning, which is fatal here. */
static void
test_empty_pages(Fixture *self, gconstpointer data)
{
  static const char *const pages[][2] = {{"pressure", "None yet"},
                                         {"screening", "The test takes 100"},
                                         {"records", "No Unassigned Recordings"}};
  GtkRequisition least;

  for (gsize i = 0; i < G_N_ELEMENTS(pages); i++) {
    act(self->window, "page", g_variant_new_string(pages[i][0]));
    myaku_test_wait_until(myaku_test_find_text(self->window, pages[i][1]));
    gtk_widget_get_preferred_size(GTK_WIDGET(self->window), &least, NULL);
    g_assert_cmpint(least.width, <=, 1024);
  }
}

static void
test_small_screen(Fixture *self, gconstpointer data)
{
  static const char *const pages[] = {"monitor", "pressure", "screening", "records"};
  GtkWidget *window = GTK_WIDGET(self->window);
  gint64 key = myaku_test_add_patient(self->store, "1",
                                      "A name of really quite extraordinary length, and more");
  GtkRequisition least;

  myaku_test_record(self->store, "sim:rest", key, 20);
  myaku_workspace_choose_patient(self->workspace, key);
  start(self->workspace, "sim:low-battery");
  myaku_test_wait_until(myaku_workspace_get_results(self->workspace));
  for (gsize i = 0; i < G_N_ELEMENTS(pages); i++) {
    act(window, "page", g_variant_new_string(pages[i]));
    gtk_widget_get_preferred_size(window, &least, NULL);
    g_assert_cmpint(least.width, <=, 1024);
    g_assert_cmpint(least.height, <=, 560); /* leaves room for the desktop's panel */
  }
}

static void
test_three_lanes_fit_a_laptop(Fixture *self, gconstpointer data)
{
  g_autofree char *path = myaku_test_data_path("bidmc/bidmc_09_Signals.csv");
  g_autofree char *address = g_strconcat("file:", path, NULL);
  GtkWidget *pressure;

  if (!path)
    return;
  gtk_window_set_default_size(GTK_WINDOW(self->window), 1366, 730);
  start(self->workspace, address);
  myaku_test_wait_until((pressure = myaku_test_find_text(self->window, "Estimated pressure")) &&
                        gtk_widget_get_height(pressure) > 0);

  GtkAdjustment *vertical = gtk_scrolled_window_get_vadjustment(
      GTK_SCROLLED_WINDOW(gtk_widget_get_ancestor(pressure, GTK_TYPE_SCROLLED_WINDOW)));

  myaku_test_wait_until(gtk_adjustment_get_upper(vertical) <=
                        gtk_adjustment_get_page_size(vertical));
}

static void
test_review_fits_during_an_alarm(Fixture *self, gconstpointer data)
{
  g_autofree char *path = myaku_test_data_path("bidmc/bidmc_09_Signals.csv");
  g_autofree char *address = g_strconcat("file:", path, NULL);
  GtkRequisition least;

  if (!path)
    return;
  myaku_test_record(self->store, address, 0, 20);
  act(self->window, "page", g_variant_new_string("records"));
  myaku_test_wait_until(myaku_test_find_button(self->window, "Review"));
  myaku_test_click(self->window, "Review");
  start(self->workspace, "sim:low-battery");
  act(self->window, "page", g_variant_new_string("records"));
  myaku_test_wait_until(myaku_test_find_text(self->window, "Low battery") &&
                        myaku_test_find_button(self->window, "Calipers"));
  gtk_widget_get_preferred_size(GTK_WIDGET(self->window), &least, NULL);
  g_assert_cmpint(least.height, <=, 560);
}

static void
test_dialogs(Fixture *self, gconstpointer data)
{
  static const char *const actions[] = {"shortcuts", "about", "preferences"};

  for (gsize i = 0; i < G_N_ELEMENTS(actions); i++) {
    act(self->window, actions[i], NULL);

    GtkWindow *dialog = myaku_test_find_dialog(self->window);

    if (MYAKU_IS_PREFERENCES(dialog))
      gtk_editable_set_text(myaku_test_find_type(dialog, ADW_TYPE_ENTRY_ROW), " Test Clinic ");
    gtk_window_close(dialog);
    myaku_test_wait_until(!myaku_test_find_dialog(self->window));
  }

  g_autoptr(GVariant) settings = myaku_store_get_settings(self->store, 0, NULL, NULL);
  g_autofree char *printed = g_variant_print(settings, FALSE);

  g_assert_cmpstr(printed, ==, "{'clinic-name': <'Test Clinic'>}");

  myaku_workspace_start(self->workspace, "sim:no-such-scenario");
  g_assert_nonnull(myaku_test_find_text(myaku_test_find_dialog(self->window), "no-such-scenario"));
}

static void
test_preferences_save_only_changes(Fixture *self, gconstpointer data)
{
  act(self->window, "preferences", NULL);
  g_assert_true(myaku_store_set_setting(self->store, 0, NULL, "clinic-name",
                                        g_variant_new_string("Elsewhere"), NULL));
  gtk_window_close(myaku_test_find_dialog(self->window));

  g_autoptr(GVariant) settings = myaku_store_get_settings(self->store, 0, NULL, NULL);
  g_autofree char *printed = g_variant_print(settings, FALSE);

  g_assert_cmpstr(printed, ==, "{'clinic-name': <'Elsewhere'>}");
}

static void
test_limits_and_vitals(Fixture *self, gconstpointer data)
{
  gint64 key = myaku_test_add_patient(self->store, "1", MARKUP_NAME);
  MyakuLimits limits = {.of[MYAKU_LIMIT_RATE_HIGH] = 150, .is_set[MYAKU_LIMIT_RATE_HIGH] = TRUE};

  g_assert_true(myaku_limits_save(&limits, self->store, key, NULL));
  myaku_workspace_choose_patient(self->workspace, key);
  start(self->workspace, "sim:ecg-only,rate=110,cvrr=0.1");
  myaku_test_wait_until(myaku_test_find_text(self->window, "Limits 50 to 150"));
  g_assert_null(myaku_test_find_type(self->window, MYAKU_TYPE_VITALS_BAR));

  act(self->window, "page", g_variant_new_string("screening"));

  GtkWidget *bar = myaku_test_find_type(self->window, MYAKU_TYPE_VITALS_BAR);

  myaku_test_wait_until(myaku_test_find_text(bar, "110"));
  myaku_workspace_stop(self->workspace);
  myaku_test_wait_until(!myaku_test_find_text(bar, "Heart rate"));

  act(self->window, "alarm-limits", NULL);
  myaku_test_wait_until(myaku_test_find_text(myaku_test_find_dialog(self->window), MARKUP_NAME));
}

static void
test_shortcuts_have_actions(Fixture *self, gconstpointer data)
{
  g_auto(GStrv) actions =
      gtk_application_list_action_descriptions(GTK_APPLICATION(g_application_get_default()));

  for (char **action = actions; *action; action++) {
    g_auto(GStrv) parts = g_strsplit_set(*action, ".:", 3);

    if (g_str_equal(parts[0], "win") &&
        !g_action_group_has_action(G_ACTION_GROUP(self->window), parts[1]))
      g_test_fail_printf("No action %s", *action);
  }
}

static double
measure_roughness(MyakuMonitor *monitor, int mains_hz)
{
  g_autoptr(MyakuTrace) trace = myaku_trace_new(monitor, MYAKU_SIGNAL_ECG, mains_hz);
  double sum = 0;
  gint64 first;
  gsize count;

  myaku_trace_catch_up(trace);

  g_autofree double *values = myaku_trace_read(trace, 2, 4, &first, &count);

  for (gsize i = 1; i < count; i++)
    sum += fabs(values[i] - values[i - 1]);
  return sum;
}

static void
test_mains_filter(void)
{
  g_autoptr(MyakuSensor) sensor = myaku_sensor_new("sim:hum", MYAKU_PACE_FAST, NULL);
  g_autoptr(MyakuMonitor) monitor = myaku_monitor_new(sensor);

  myaku_monitor_set_limit(monitor, 5);
  myaku_monitor_start(monitor);
  myaku_test_wait_until(!myaku_monitor_is_running(monitor));
  g_assert_cmpfloat(measure_roughness(monitor, 50), <, measure_roughness(monitor, 0) / 4);
  g_assert_cmpfloat(measure_roughness(monitor, 60), >, measure_roughness(monitor, 0) * 0.9);
}

static void
test_flat_line_stays_flat(void)
{
  MyakuLaneScale scale = {.bottom = 200, .px_per_mm = 4};

  g_assert_true(myaku_lane_scale_fit(&scale, -1, 2));
  g_assert_cmpfloat(scale.gain_px / scale.px_per_mm, ==, 10);
  g_assert_false(myaku_lane_scale_follow(&scale, -1.1, 2.1, TRUE));
  g_assert_false(myaku_lane_scale_follow(&scale, -0.01, 0.01, FALSE));
  g_assert_true(myaku_lane_scale_follow(&scale, -3, 3, FALSE));
  g_assert_cmpfloat(scale.gain_px / scale.px_per_mm, ==, 5);
}

static void
resize(MyakuSweep *sweep, int height)
{
  gtk_widget_measure(GTK_WIDGET(sweep), GTK_ORIENTATION_VERTICAL, -1, NULL, NULL, NULL, NULL);
  gtk_widget_allocate(GTK_WIDGET(sweep), 800, height, -1, NULL);
}

static MyakuMonitor *
run_monitor(const char *address, double duration_s)
{
  g_autoptr(MyakuSensor) sensor = myaku_sensor_new(address, MYAKU_PACE_FAST, NULL);
  MyakuMonitor *monitor = myaku_monitor_new(sensor);

  myaku_monitor_set_limit(monitor, duration_s);
  myaku_monitor_start(monitor);
  myaku_test_wait_until(!myaku_monitor_is_running(monitor));
  return monitor;
}

static void
test_asystole_is_not_magnified_by_a_resize(void)
{
  g_autoptr(MyakuMonitor) monitor = run_monitor("sim:asystole,from=5", 12);
  g_autoptr(MyakuSweep) sweep = g_object_ref_sink(g_object_new(MYAKU_TYPE_SWEEP, NULL));

  myaku_sweep_set_style(sweep, &(MyakuSweepStyle){.speed_mm_s = 25});
  myaku_sweep_set_signal(sweep, monitor, MYAKU_SIGNAL_ECG);
  resize(sweep, 250);
  myaku_sweep_advance(sweep, 5);
  myaku_sweep_follow_size(sweep, TRUE);
  g_assert_cmpfloat(myaku_sweep_get_scale_mm_mv(sweep), ==, 20);

  myaku_sweep_advance(sweep, 12);
  myaku_sweep_follow_size(sweep, FALSE);
  resize(sweep, 220);
  g_assert_cmpfloat(myaku_sweep_get_scale_mm_mv(sweep), ==, 20);
}

/* The picture of a lane that stopped at one speed, and is then shown at the slowest. */
static GBytes *
draw_slowed(MyakuMonitor *monitor, double speed_mm_s)
{
  g_autoptr(MyakuSweep) sweep = g_object_ref_sink(g_object_new(MYAKU_TYPE_SWEEP, NULL));
  GtkSnapshot *snapshot = gtk_snapshot_new();

  myaku_sweep_set_style(sweep, &(MyakuSweepStyle){speed_mm_s, .scale_mm_mv = 10});
  myaku_sweep_set_signal(sweep, monitor, MYAKU_SIGNAL_ECG);
  resize(sweep, 250);
  myaku_sweep_advance(sweep, myaku_monitor_get_time_s(monitor));
  myaku_sweep_follow_size(sweep, TRUE);
  myaku_sweep_set_style(sweep, &(MyakuSweepStyle){6.25, .scale_mm_mv = 10});
  GTK_WIDGET_GET_CLASS(sweep)->snapshot(GTK_WIDGET(sweep), snapshot);

  g_autoptr(GskRenderNode) node = gtk_snapshot_free_to_node(snapshot);

  return gsk_render_node_serialize(node);
}

static void
test_slowed_lane_marks_all_beats(void)
{
  g_autoptr(MyakuMonitor) monitor = run_monitor("sim:ecg-only", 20);
  g_autoptr(GBytes) slowed = draw_slowed(monitor, 50);
  g_autoptr(GBytes) always_slow = draw_slowed(monitor, 6.25);

  g_assert_true(g_bytes_equal(slowed, always_slow));
}

/* The sensor sends every `period_s`, after a stall of two seconds. */
static void
test_pacer(gconstpointer data)
{
  const double period_s = *(const double *)data, frame_s = 1.0 / 60;
  MyakuPacer pacer = {0};

  for (int frame = 1; frame < 1200; frame++) {
    double now_s = frame * frame_s, before_s = pacer.cursor_s;
    double newest_s = now_s < 2 ? 0 : floor(now_s / period_s) * period_s;
    double cursor_s = myaku_pacer_advance(&pacer, frame_s, newest_s);

    g_assert_cmpfloat(cursor_s, <=, newest_s);
    g_assert_cmpfloat(cursor_s, >=, before_s);
    if (now_s > 10) {
      g_assert_cmpfloat_with_epsilon(cursor_s - before_s, frame_s, frame_s * 1.01);
      g_assert_cmpfloat(now_s - cursor_s, <, period_s + frame_s);
      g_assert_cmpfloat(now_s - cursor_s, >, period_s - 2 * frame_s);
    }
  }
}

int
main(int argc, char **argv)
{
  static const double quick_s = 0.05, slow_s = 1;

  myaku_test_app_init(&argc, &argv);
  g_test_add("/window/measure", Fixture, NULL, set_up, test_measure, tear_down);
  g_test_add("/window/change-patient", Fixture, NULL, set_up, test_change_patient, tear_down);
  g_test_add("/window/corrections-after-stop", Fixture, NULL, set_up, test_corrections_after_stop,
             tear_down);
  g_test_add("/window/key-passes-to-another-patient", Fixture, NULL, set_up,
             test_key_passes_to_another_patient, tear_down);
  g_test_add("/window/empty-pages", Fixture, NULL, set_up, test_empty_pages, tear_down);
  g_test_add("/window/two-windows", Fixture, NULL, set_up, test_two_windows, tear_down);
  g_test_add("/window/locked-database", Fixture, NULL, set_up, test_locked_database, tear_down);
  g_test_add("/window/small-screen", Fixture, NULL, set_up, test_small_screen, tear_down);
  g_test_add("/window/three-lanes", Fixture, NULL, set_up, test_three_lanes_fit_a_laptop,
             tear_down);
  g_test_add("/window/review-fits", Fixture, NULL, set_up, test_review_fits_during_an_alarm,
             tear_down);
  g_test_add("/window/dialogs", Fixture, NULL, set_up, test_dialogs, tear_down);
  g_test_add("/window/preferences-save-only-changes", Fixture, NULL, set_up,
             test_preferences_save_only_changes, tear_down);
  g_test_add("/window/limits-and-vitals", Fixture, NULL, set_up, test_limits_and_vitals, tear_down);
  g_test_add("/window/shortcuts", Fixture, NULL, set_up, test_shortcuts_have_actions, tear_down);
  g_test_add_func("/sweep/mains-filter", test_mains_filter);
  g_test_add_func("/sweep/flat-line-stays-flat", test_flat_line_stays_flat);
  g_test_add_func("/sweep/asystole-and-resize", test_asystole_is_not_magnified_by_a_resize);
  g_test_add_func("/sweep/slowed-lane", test_slowed_lane_marks_all_beats);
  g_test_add_data_func("/sweep/pacer/quick-sensor", &quick_s, test_pacer);
  g_test_add_data_func("/sweep/pacer/slow-sensor", &slow_s, test_pacer);
  return myaku_test_app_run();
}
