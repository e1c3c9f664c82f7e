#include <math.h>

#include "app/harness.h"
#include "app/screening/screening-page.h"
#include "sensors/address.h"

#define wait_for_text(root, text) myaku_test_wait_until(myaku_test_find_text(root, text))

static gpointer
open_page(MyakuWindow *window)
{
  gtk_widget_activate_action(GTK_WIDGET(window), "win.page", "s", "screening");
  myaku_test_wait_until(myaku_test_find_type(window, MYAKU_TYPE_SCREENING_PAGE));
  return myaku_test_find_type(window, MYAKU_TYPE_SCREENING_PAGE);
}

/* 150 intervals whose CVR-R is 2.0%. */
static void
replay_intervals(MyakuWindow *window)
{
  g_autoptr(GString) text = g_string_new("RR interval (ms)\n");

  for (int i = 0; i < 150; i++)
    g_string_append_printf(text, "%ld\n", lround(1000 + 28.1 * sin(2 * G_PI * i / 5)));

  g_autofree char *path = myaku_test_write_file("rr.csv", text->str, -1);
  g_autofree char *address = g_strconcat("file:", path, NULL);
  g_autoptr(MyakuSensor) sensor = myaku_sensor_new(address, MYAKU_PACE_FAST, NULL);

  myaku_workspace_start_sensor(myaku_window_get_workspace(window), sensor);
}

static void
test_typed_age(void)
{
  MyakuWindow *window = myaku_test_window_new(NULL);
  gpointer page = open_page(window);
  GtkEditable *age = myaku_test_find_type(page, GTK_TYPE_ENTRY);

  wait_for_text(page, "Start measuring with");
  replay_intervals(window);
  open_page(window);
  wait_for_text(page, "Measurement Ended");
  wait_for_text(page, "▸ Under 4.0%");
  wait_for_text(page, "Needs the patient’s age");

  gtk_editable_set_text(age, "45");
  wait_for_text(page, "▸ 2.2% or less");
  wait_for_text(page, "lower limit 1.7%");
  gtk_editable_set_text(age, "６５");
  wait_for_text(page, "▸ 1.7 to 2.8%");
  gtk_editable_set_text(age, "650");
  wait_for_text(page, "whole number from 0 to 130");
  wait_for_text(page, "Needs the patient’s age");

  gtk_check_button_set_active(myaku_test_find_type(page, GTK_TYPE_CHECK_BUTTON), TRUE);
  wait_for_text(page, "A pacemaker sets the rhythm");
  g_assert_null(myaku_test_find_text(page, "▸"));
  myaku_test_window_close(window);
}

static void
test_guided(void)
{
  MyakuWindow *window = myaku_test_window_new(NULL);
  gpointer page = open_page(window);

  g_assert_false(g_action_group_get_action_enabled(G_ACTION_GROUP(window), "start-screening"));
  myaku_workspace_start(myaku_window_get_workspace(window), "sim:rest");
  open_page(window);
  wait_for_text(page, "Counting Beats");
  myaku_test_click(page, "Start Test");
  wait_for_text(page, "of rest left");
  myaku_test_click(page, "Skip Rest");
  wait_for_text(page, "Testing at Rest");
  myaku_test_click(page, "Cancel Test");
  wait_for_text(page, "Counting Beats");
  myaku_test_window_close(window);
}

int
main(int argc, char **argv)
{
  myaku_test_app_init(&argc, &argv);
  g_test_add_func("/screening/typed-age", test_typed_age);
  g_test_add_func("/screening/guided", test_guided);
  return myaku_test_app_run();
}
