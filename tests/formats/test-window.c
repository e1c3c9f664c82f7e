/* Opening, dropping and importing files in the window. */
#include <math.h>

#include "app/harness.h"
#include "app/import/actions.h"
#include "app/import/file-dialog.h"
#include "app/import/file-job.h"
#include "store/cuff.h"
#include "store/patients.h"
#include "support/clinic.h"

static char *
write_pulse(void)
{
  g_autoptr(GString) text = g_string_new(NULL);

  for (int i = 0; i < 1000; i++)
    g_string_append_printf(text, "%.0f\n", 500 + 200 * exp(-pow((i % 80 - 20) / 9.0, 2)));
  return myaku_test_write_file("pulse <b>.txt", text->str, -1);
}

static void
drop(MyakuWindow *window, const char *path)
{
  g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(GTK_WIDGET(window));
  g_autoptr(GFile) file = g_file_new_for_path(path);
  g_auto(GValue) value = G_VALUE_INIT;
  gboolean taken = FALSE;

  g_value_init(&value, GDK_TYPE_FILE_LIST);
  g_value_set_boxed(&value, &(GSList){file});
  for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
    g_autoptr(GObject) controller = g_list_model_get_item(controllers, i);

    if (GTK_IS_DROP_TARGET(controller))
      g_signal_emit_by_name(controller, "drop", &value, 0.0, 0.0, &taken);
  }
  g_assert_true(taken);
}

static GtkWindow *
wait_for_dialog(MyakuWindow *window, const char *text)
{
  GtkWindow *dialog;

  myaku_test_wait_until((dialog = myaku_test_find_dialog(window)) &&
                        myaku_test_find_text(dialog, text));
  return dialog;
}

static void
answer_rate(MyakuWindow *window, const char *button)
{
  GtkWindow *dialog = wait_for_dialog(window, "Enter the sampling rate");

  g_assert_false(gtk_widget_get_sensitive(gtk_window_get_default_widget(dialog)));
  gtk_editable_set_text(myaku_test_find_type(dialog, GTK_TYPE_ENTRY), "100");
  wait_for_dialog(window, "100 Hz");
  myaku_test_click(dialog, button);
}

static void
test_replay_asks_for_the_rate(void)
{
  MyakuWindow *window = myaku_test_window_new(NULL);
  MyakuWorkspace *workspace = myaku_window_get_workspace(window);
  g_autofree char *path = write_pulse();
  MyakuMonitor *monitor;

  drop(window, path);
  answer_rate(window, "Replay");
  myaku_test_wait_until((monitor = myaku_workspace_get_monitor(workspace)) &&
                        myaku_monitor_get_setup(monitor));
  g_assert_cmpfloat(myaku_monitor_get_signal(monitor, MYAKU_SIGNAL_PULSE)->rate_hz, ==, 100);
  myaku_test_window_close(window);
}

static void
test_import_recording(void)
{
  MyakuWindow *window = myaku_test_window_new(NULL);
  MyakuWorkspace *workspace = myaku_window_get_workspace(window);
  g_autofree char *path = write_pulse();

  myaku_file_dialog_present(workspace, path, MYAKU_FILE_TO_IMPORT);
  answer_rate(window, "Import");
  myaku_test_wait_until(myaku_test_find_text(window, "“pulse <b>.txt” was imported"));

  g_autoptr(GPtrArray) recordings =
      myaku_store_list_recordings(myaku_workspace_get_store(workspace), MYAKU_ANY_PATIENT, NULL);

  g_assert_cmpuint(recordings->len, ==, 1);
  g_assert_cmpfloat(((MyakuRecording *)recordings->pdata[0])->duration_s, ==, 10);
  myaku_test_window_close(window);
}

static guint
count_recordings(MyakuWorkspace *workspace, gint64 patient_key)
{
  g_autoptr(GPtrArray) recordings =
      myaku_store_list_recordings(myaku_workspace_get_store(workspace), patient_key, NULL);

  return recordings->len;
}

static void
test_asks_whose_file(gconstpointer response)
{
  MyakuWindow *window = myaku_test_window_new(NULL);
  MyakuWorkspace *workspace = myaku_window_get_workspace(window);
  gint64 key = myaku_test_add_patient(myaku_workspace_get_store(workspace), "T1", "Test Person");
  gint64 owner = g_str_equal(response, "patient") ? key : 0;
  g_autofree char *path = myaku_test_write_file("rr.txt", "RR\n800\n810\n790\n805\n", -1);

  myaku_workspace_choose_patient(workspace, key);
  myaku_file_job_import(workspace, path, &(MyakuOpenOptions){0}, 0);
  myaku_test_answer(window, response);
  myaku_test_wait_until(myaku_test_find_text(window, "was imported"));
  g_assert_cmpuint(count_recordings(workspace, owner), ==, 1);

  myaku_workspace_choose_patient(workspace, key);
  drop(window, path);
  wait_for_dialog(window, "“rr.txt” to the record of Test Person (T1)");
  g_assert_false(myaku_workspace_is_measuring(workspace));
  myaku_test_answer(window, response);
  myaku_test_wait_until(count_recordings(workspace, owner) == 2);
  g_assert_cmpint(myaku_workspace_get_patient_key(workspace), ==, owner);
  myaku_test_window_close(window);
}

static void
test_list_then_diary(void)
{
  MyakuWindow *window = myaku_test_window_new(NULL);
  MyakuWorkspace *workspace = myaku_window_get_workspace(window);
  MyakuStore *store = myaku_workspace_get_store(workspace);
  g_autofree char *list =
      myaku_test_write_file("list.csv", "id,name,sex\nT1,Test Person,f\nT2,Other,q\n", -1);
  g_autofree char *diary =
      myaku_test_write_file("diary.csv", "date,sys,dia\n03/04/2024,128,82\n", -1);

  drop(window, list);

  GtkWindow *dialog = wait_for_dialog(window, "1 row is faulty");

  g_assert_false(gtk_widget_get_sensitive(gtk_window_get_default_widget(dialog)));
  gtk_check_button_set_active(myaku_test_find_type(dialog, GTK_TYPE_CHECK_BUTTON), TRUE);
  myaku_test_click(dialog, "Import");
  myaku_test_wait_until(myaku_test_find_text(window, "1 patient was registered"));

  g_autoptr(MyakuPatient) patient = myaku_store_find_patient(store, "T1", NULL);

  myaku_workspace_choose_patient(workspace, patient->key);
  drop(window, diary);
  dialog = wait_for_dialog(window, "Choose their order");
  gtk_drop_down_set_selected(myaku_test_find_type(dialog, GTK_TYPE_DROP_DOWN), 1);
  wait_for_dialog(window, "3 Apr 2024");
  myaku_test_click(dialog, "Import");

  guint n_readings = 0;

  for (gint64 since_us = g_get_monotonic_time(); n_readings == 0;
       myaku_test_iterate(since_us, "a reading")) {
    g_autoptr(GPtrArray) entries = myaku_store_list_cuffs(store, patient->key, NULL);

    n_readings = entries->len;
  }
  myaku_test_window_close(window);
}

static void
test_foreign_file(void)
{
  MyakuWindow *window = myaku_test_window_new(NULL);
  g_autofree char *path = myaku_test_write_file("letter.pdf", "%PDF-1.4", -1);

  drop(window, path);
  gtk_window_destroy(wait_for_dialog(window, "PDF document"));
  myaku_test_window_close(window);
}

int
main(int argc, char **argv)
{
  myaku_test_app_init(&argc, &argv);
  g_test_add_func("/import-window/replay-asks-for-the-rate", test_replay_asks_for_the_rate);
  g_test_add_func("/import-window/import-recording", test_import_recording);
  g_test_add_data_func("/import-window/file-of-the-patient", "patient", test_asks_whose_file);
  g_test_add_data_func("/import-window/file-of-someone-else", "unassigned", test_asks_whose_file);
  g_test_add_func("/import-window/list-then-diary", test_list_then_diary);
  g_test_add_func("/import-window/foreign-file", test_foreign_file);
  return myaku_test_app_run();
}
