#include "app/export/report-preview.h"
#include "app/harness.h"
#include "support/clinic.h"

static void
test_preview(void)
{
  g_autoptr(MyakuStore) store = myaku_test_store_new();
  gint64 id = myaku_test_record(store, "sim:rest", 0, 20);
  MyakuWindow *window = myaku_test_window_new(store);
  GtkWindow *dialog;

  gtk_widget_activate_action(GTK_WIDGET(window), "win.export-recording", "x", id);
  myaku_test_wait_until((dialog = myaku_test_find_dialog(window)) &&
                        myaku_test_find_button(dialog, "Preview"));
  g_assert_nonnull(myaku_test_find_text(dialog, "Unassigned"));
  myaku_test_click(dialog, "Preview");
  myaku_test_wait_until(MYAKU_IS_REPORT_PREVIEW(dialog = myaku_test_find_dialog(window)));
  myaku_test_wait_until(myaku_test_find_type(dialog, GTK_TYPE_DRAWING_AREA));
  gtk_window_destroy(dialog);
  myaku_test_window_close(window);
}

static void
test_ambiguous_day_is_pointed_out(void)
{
  MyakuWindow *window = myaku_test_window_new(NULL);
  GtkWindow *dialog;
  GtkEditable *first_day;

  gtk_widget_activate_action(GTK_WIDGET(window), "win.export-results", NULL);
  myaku_test_wait_until((dialog = myaku_test_find_dialog(window)) &&
                        (first_day = myaku_test_find_type(dialog, ADW_TYPE_ENTRY_ROW)));
  gtk_editable_set_text(first_day, "03/04/2024");
  myaku_test_click(dialog, "Export…");
  myaku_test_wait_until(myaku_test_find_text(dialog, "could mean"));
  g_assert_cmpstr(gtk_editable_get_text(first_day), ==, "03/04/2024");
  gtk_window_destroy(dialog);
  myaku_test_window_close(window);
}

int
main(int argc, char **argv)
{
  myaku_test_app_init(&argc, &argv);
  g_test_add_func("/export/preview", test_preview);
  g_test_add_func("/export/ambiguous-day", test_ambiguous_day_is_pointed_out);
  return myaku_test_app_run();
}
