#include "app/harness.h"
#include "app/optics/gain-strip.h"
#include "app/optics/optics-preferences.h"
#include "monitor/optics/clinic-optics.h"
#include "monitor/optics/oximeter.h"

static gpointer
start(MyakuWindow *window, const char *address)
{
  myaku_workspace_start(myaku_window_get_workspace(window), address);
  myaku_test_wait_until(myaku_test_find_type(window, MYAKU_TYPE_GAIN_STRIP));
  return myaku_test_find_type(window, MYAKU_TYPE_GAIN_STRIP);
}

static void
test_strip(void)
{
  MyakuWindow *window = myaku_test_window_new(NULL);
  gpointer strip = start(window, "sim:rest,brightness=4");

  myaku_test_wait_until(myaku_test_find_text(strip, "in the band"));
  g_assert_nonnull(myaku_test_find_text(strip, "LED set from"));
  myaku_test_click(strip, "Manual");
  myaku_test_wait_until(myaku_test_find_text(strip, "· Manual"));
  gtk_widget_activate_action(strip, "gain.step", "d", -2.0);
  myaku_test_wait_until(myaku_test_find_text(strip, "Set by hand"));
  myaku_test_click(strip, "Adjust Gain");
  myaku_test_wait_until(myaku_test_find_text(strip, "Holding"));
  g_assert_false(
      gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(myaku_test_find_button(strip, "Manual"))));
  myaku_test_window_close(window);
}

static void
test_no_control(void)
{
  MyakuWindow *window = myaku_test_window_new(NULL);
  gpointer strip = start(window, "sim:fixed-led");

  myaku_test_wait_until(myaku_test_find_text(strip, "only rescales the display"));
  g_assert_null(myaku_test_find_button(strip, "Manual"));
  myaku_test_click(strip, "Adjust Gain");
  myaku_test_wait_until(myaku_test_find_text(strip, "The signal itself is unchanged"));
  myaku_test_window_close(window);
}

static gboolean
has_spo2(MyakuWorkspace *workspace)
{
  MyakuResults *results = myaku_workspace_get_results(workspace);

  return results && results->measures.of[MYAKU_MEASURE_SPO2].has_value;
}

static void
test_preferences(void)
{
  MyakuWindow *window = myaku_test_window_new(NULL);
  MyakuWorkspace *workspace = myaku_window_get_workspace(window);
  MyakuStore *store = myaku_workspace_get_store(workspace);
  GtkWindow *dialog = GTK_WINDOW(gtk_window_new());
  MyakuClinicOptics optics;

  start(window, "sim:rest");

  GtkWidget *page = myaku_optics_preferences_new(workspace);

  gtk_window_set_child(dialog, page);
  gtk_window_present(dialog);
  myaku_test_wait_until(myaku_test_find_type(page, GTK_TYPE_ENTRY) && has_spo2(workspace));
  for (int i = 0; i < 3; i++) {
    gtk_editable_set_text(myaku_test_find_type(page, GTK_TYPE_ENTRY), "94");
    myaku_test_click(page, "Add");
  }
  myaku_test_click(page, "Fit Table");
  g_assert_nonnull(myaku_test_find_text(page, "Calibrated for"));
  myaku_test_wait_until(
      myaku_workspace_get_results(workspace)->measures.of[MYAKU_MEASURE_SPO2].value < 94.5);

  gtk_switch_set_active(myaku_test_find_type(page, GTK_TYPE_SWITCH), TRUE);
  gtk_editable_set_text(myaku_test_find_type(page, GTK_TYPE_SPIN_BUTTON), "8");
  gtk_window_destroy(dialog);

  g_autoptr(MyakuOximeter) oximeter = myaku_oximeter_load(store, "simulator", NULL);

  g_assert_true(oximeter->swapped);
  g_assert_true(myaku_clinic_optics_load(&optics, store, NULL));
  g_assert_cmpuint(optics.levels.of[MYAKU_ATTRIBUTE_MALE], ==, 8);
  myaku_test_window_close(window);
}

int
main(int argc, char **argv)
{
  myaku_test_app_init(&argc, &argv);
  g_test_add_func("/optics/window/strip", test_strip);
  g_test_add_func("/optics/window/no-control", test_no_control);
  g_test_add_func("/optics/window/preferences", test_preferences);
  return myaku_test_app_run();
}
