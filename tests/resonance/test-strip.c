#include "analysis/resonance/resonance-stage.h"
#include "app/harness.h"
#include "app/resonance/resonance-strip.h"

static MyakuQuantity
get_quantity(MyakuWorkspace *workspace)
{
  const MyakuResonanceDetail *detail =
      myaku_results_get_detail(myaku_workspace_get_results(workspace), &myaku_resonance_stage);

  return detail->quantity;
}

static void
test_locks_and_obeys(void)
{
  MyakuWindow *window = myaku_test_window_new(NULL);
  MyakuWorkspace *workspace = myaku_window_get_workspace(window);

  myaku_workspace_start(workspace, "sim:contactless,drift=0");
  myaku_test_wait_until(myaku_test_find_text(window, "Locked at 64.4 MHz"));

  GtkWidget *strip = myaku_test_find_type(window, MYAKU_TYPE_RESONANCE_STRIP);

  g_assert_nonnull(myaku_test_find_text(strip, "Learning the resting pulse"));
  gtk_drop_down_set_selected(myaku_test_find_type(strip, GTK_TYPE_DROP_DOWN), MYAKU_QUANTITY_S21);
  myaku_test_wait_until(get_quantity(workspace) == MYAKU_QUANTITY_S21);

  myaku_workspace_stop(workspace);
  myaku_test_wait_until(!gtk_widget_get_visible(strip));
  myaku_test_window_close(window);
}

static void
test_hidden_for_other_sensors(void)
{
  MyakuWindow *window = myaku_test_window_new(NULL);
  MyakuWorkspace *workspace = myaku_window_get_workspace(window);

  myaku_workspace_start(workspace, "sim:rest");
  myaku_test_wait_until(myaku_workspace_get_results(workspace));
  g_assert_null(myaku_test_find_type(window, MYAKU_TYPE_RESONANCE_STRIP));
  myaku_test_window_close(window);
}

int
main(int argc, char **argv)
{
  myaku_test_app_init(&argc, &argv);
  g_test_add_func("/strip/locks-and-obeys", test_locks_and_obeys);
  g_test_add_func("/strip/hidden-for-other-sensors", test_hidden_for_other_sensors);
  return myaku_test_app_run();
}
