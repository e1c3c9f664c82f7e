/* The Blood Pressure page and its preferences, as the clinician uses them. */
#include "analysis/pressure/learning/model-file.h"
#include "app/harness.h"
#include "app/pressure/cuff-form.h"
#include "app/pressure/pressure-page.h"
#include "app/pressure/pressure-preferences.h"
#include "app/pressure/reading-row.h"
#include "monitor/pressure/models.h"
#include "store/cuff.h"
#include "store/patients.h"

typedef struct {
  MyakuWindow *window;
  MyakuWorkspace *workspace;
  MyakuStore *store;
  gint64 patient_key;
  GtkWidget *page;
} Fixture;

static void
set_up(Fixture *self, gconstpointer unused)
{
  g_autofree char *id = g_strdup("P1");

  self->window = myaku_test_window_new(NULL);
  self->workspace = myaku_window_get_workspace(self->window);
  self->store = myaku_workspace_get_store(self->workspace);
  self->patient_key =
      myaku_store_add_patient(self->store, &(MyakuPatient){.id = id, .name = id}, NULL);
  myaku_workspace_choose_patient(self->workspace, self->patient_key);
  g_action_group_activate_action(G_ACTION_GROUP(self->window), "enter-cuff", NULL);
  myaku_test_wait_until(
      (self->page = myaku_test_find_type(self->window, MYAKU_TYPE_PRESSURE_PAGE)));
}

static void
tear_down(Fixture *self, gconstpointer unused)
{
  myaku_test_window_close(self->window);
}

static GtkEditable *
type_reading(gpointer root, const char *text)
{
  GtkEditable *entry =
      myaku_test_find_type(myaku_test_find_type(root, MYAKU_TYPE_CUFF_FORM), GTK_TYPE_ENTRY);

  gtk_editable_set_text(entry, text);
  g_signal_emit_by_name(entry, "activate");
  return entry;
}

static guint
count_readings(const Fixture *self)
{
  g_autoptr(GPtrArray) entries = myaku_store_list_cuffs(self->store, self->patient_key, NULL);

  return entries->len;
}

static void
test_entry(Fixture *self, gconstpointer unused)
{
  GtkEditable *entry = type_reading(self->page, "82/128");
  GtkWindow *dialog;

  myaku_test_wait_until(myaku_test_find_text(self->page, "comes first"));
  g_assert_cmpstr(gtk_editable_get_text(entry), ==, "82/128");
  type_reading(self->page, "128/82");
  myaku_test_wait_until(*gtk_editable_get_text(entry) == '\0' &&
                        myaku_test_find_text(self->page, "Just now"));
  g_assert_cmpuint(count_readings(self), ==, 1);

  myaku_test_click(self->page, "Correct…");
  myaku_test_wait_until((dialog = myaku_test_find_dialog(self->window)) &&
                        myaku_test_find_type(dialog, MYAKU_TYPE_CUFF_FORM));
  type_reading(dialog, "1380/82");
  g_assert_false(adw_message_dialog_get_response_enabled(ADW_MESSAGE_DIALOG(dialog), "save"));
  type_reading(dialog, "138/82");
  myaku_test_wait_until(
      myaku_test_find_text(myaku_test_find_type(self->page, MYAKU_TYPE_READING_ROW), "138/82"));
  myaku_test_click(self->page, "Exclude");
  myaku_test_wait_until(myaku_test_find_button(self->page, "Include"));
  g_assert_nonnull(myaku_test_find_text(self->page, "None yet"));
}

static void
test_inbox(Fixture *self, gconstpointer unused)
{
  g_assert_true(myaku_store_add_to_inbox(self->store, "Cuff", &(MyakuCuffReading){141, 91}, NULL));
  myaku_test_wait_until(myaku_test_find_button(self->page, "Add to Patient"));
  g_assert_cmpuint(count_readings(self), ==, 0);
  myaku_test_click(self->page, "Add to Patient");
  myaku_test_wait_until(myaku_test_find_button(self->page, "Exclude"));
  g_assert_cmpuint(count_readings(self), ==, 1);
  g_assert_null(myaku_test_find_button(self->page, "Discard"));
}

static void
test_preferences(Fixture *self, gconstpointer unused)
{
  g_autofree char *json = myaku_shape_model_to_json(myaku_shape_model_get_shipped());
  g_autoptr(MyakuShapeModel) model = myaku_shape_model_from_json(json, -1, NULL);
  GtkWidget *page = myaku_pressure_preferences_new(self->workspace);
  GtkWindow *window = g_object_new(GTK_TYPE_WINDOW, "child", page, NULL);

  gtk_window_present(window);
  g_free(model->name);
  model->name = g_strdup("<Ours> & theirs");
  g_assert_true(myaku_clinic_set_shape_model(self->store, model, NULL));
  myaku_test_wait_until(myaku_test_find_text(page, "<Ours> & theirs"));
  g_signal_emit_by_name(
      myaku_test_find_type(myaku_test_find_type(page, ADW_TYPE_ACTION_ROW), GTK_TYPE_BUTTON),
      "clicked");
  myaku_test_wait_until(myaku_test_find_text(page, "PPG-BP"));
  gtk_window_destroy(window);
}

int
main(int argc, char **argv)
{
  myaku_test_app_init(&argc, &argv);
  g_test_add("/page/entry", Fixture, NULL, set_up, test_entry, tear_down);
  g_test_add("/page/inbox", Fixture, NULL, set_up, test_inbox, tear_down);
  g_test_add("/page/preferences", Fixture, NULL, set_up, test_preferences, tear_down);
  return myaku_test_app_run();
}
