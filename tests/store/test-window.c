/* The patient list, the registration form, erasure, restore and the audit trail, as a user meets
 * them. */
#include "app/clinic/actions.h"
#include "app/harness.h"
#include "app/patients/field.h"
#include "app/patients/patient-list.h"
#include "store/backup.h"
#include "store/clinic.h"

#define NAME "Ann <b>O'Neil</b> & Co"

typedef struct {
  MyakuStore *store;
  MyakuWindow *window;
  MyakuWorkspace *workspace;
  GtkWidget *list;
} Desk;

static void
set_up(Desk *desk, gconstpointer data)
{
  desk->store = clinic_open("clinic.db");
  clinic_add_patient(desk->store, "P-0007", NAME, 19700304);
  desk->window = myaku_test_window_new(desk->store);
  desk->workspace = myaku_window_get_workspace(desk->window);
  myaku_test_wait_until((desk->list = myaku_test_find_type(desk->window, MYAKU_TYPE_PATIENT_LIST)));
}

static void
tear_down(Desk *desk, gconstpointer data)
{
  myaku_test_window_close(desk->window);
  g_object_unref(desk->store);
}

static GtkWindow *
open_dialog(Desk *desk, const char *action)
{
  GtkWindow *dialog = NULL;

  g_action_group_activate_action(G_ACTION_GROUP(desk->window), action, NULL);
  myaku_test_wait_until((dialog = myaku_test_find_dialog(desk->window)) &&
                        gtk_widget_get_mapped(GTK_WIDGET(dialog)));
  return dialog;
}

static gpointer
find_field(GtkWindow *dialog, const char *title)
{
  return gtk_widget_get_ancestor(myaku_test_find_text(dialog, title), MYAKU_TYPE_FIELD);
}

static const char *
get_text(GtkWindow *dialog, const char *title)
{
  return gtk_editable_get_text(myaku_field_get_entry(find_field(dialog, title)));
}

static void
set_text(GtkWindow *dialog, const char *title, const char *text)
{
  gtk_editable_set_text(myaku_field_get_entry(find_field(dialog, title)), text);
}

static void
test_register(Desk *desk, gconstpointer data)
{
  GtkWindow *dialog = open_dialog(desk, "register-patient");

  g_assert_cmpstr(get_text(dialog, "Patient ID"), ==, "P-0008");
  set_text(dialog, "Patient ID", "p-0007");
  set_text(dialog, "Birth Date", "2099-01-13");
  myaku_test_click(dialog, "Register");
  g_assert_nonnull(myaku_test_find_text(find_field(dialog, "Name"), "empty"));
  g_assert_nonnull(myaku_test_find_text(find_field(dialog, "Patient ID"), "already used"));
  g_assert_nonnull(myaku_test_find_text(find_field(dialog, "Birth Date"), "future"));
  g_assert_cmpstr(get_text(dialog, "Birth Date"), ==, "2099-01-13");

  set_text(dialog, "Name", "山田 花子");
  set_text(dialog, "Patient ID", "K1");
  set_text(dialog, "Birth Date", "03/04/1961");
  myaku_test_click(dialog, "Register");
  g_assert_cmpuint(clinic_count_patients(desk->store), ==, 1);
  myaku_test_click(dialog, "3 April 1961");
  myaku_test_click(dialog, "Male");
  g_assert_nonnull(myaku_test_find_text(dialog, "LED level 6 of 9"));
  myaku_test_click(dialog, "Register");

  const MyakuPatient *chosen = myaku_workspace_get_patient(desk->workspace);

  g_assert_cmpstr(chosen->id, ==, "K1");
  g_assert_cmpint(g_date_get_month(&chosen->born), ==, G_DATE_APRIL);
  myaku_test_wait_until(myaku_test_find_text(desk->list, "山田 花子"));
}

static void
test_duplicate(Desk *desk, gconstpointer data)
{
  GtkWindow *dialog = open_dialog(desk, "register-patient");

  set_text(dialog, "Name", NAME);
  g_assert_nonnull(myaku_test_find_text(dialog, NAME " · P-0007"));
  myaku_test_click(dialog, "Register");
  myaku_test_answer(dialog, "cancel");
  myaku_test_click(dialog, "Choose Them");
  g_assert_cmpint(myaku_workspace_get_patient_key(desk->workspace), ==, 1);
  g_assert_cmpuint(clinic_count_patients(desk->store), ==, 1);
}

static void
test_discard(Desk *desk, gconstpointer data)
{
  GtkWindow *dialog = open_dialog(desk, "register-patient");

  set_text(dialog, "Name", "Half typed");
  gtk_window_close(dialog);
  myaku_test_answer(dialog, "discard");
  g_assert_null(myaku_test_find_dialog(desk->window));
  g_assert_cmpuint(clinic_count_patients(desk->store), ==, 1);
}

static void
test_search_and_edit(Desk *desk, gconstpointer data)
{
  GtkEditable *search = myaku_test_find_type(desk->list, GTK_TYPE_SEARCH_ENTRY);

  clinic_add_patient(desk->store, "2", "Zoë", 0);
  myaku_test_wait_until(myaku_test_find_text(desk->list, "2 patients"));
  gtk_editable_set_text(search, "nobody");
  g_assert_nonnull(myaku_test_find_text(desk->list, "Nobody Found"));
  gtk_editable_set_text(search, "ZOE");
  g_signal_emit_by_name(search, "activate");
  g_assert_cmpint(myaku_workspace_get_patient_key(desk->workspace), ==, 2);

  GtkWindow *dialog = open_dialog(desk, "edit-patient");

  set_text(dialog, "Name", "Zoë Later");
  myaku_test_click(dialog, "Save");
  myaku_test_wait_until(myaku_test_find_text(desk->list, "Zoë Later"));
}

static void
test_archive_and_erase(Desk *desk, gconstpointer data)
{
  myaku_workspace_choose_patient(desk->workspace, 1);
  g_action_group_activate_action(G_ACTION_GROUP(desk->window), "archive-patient", NULL);
  myaku_test_wait_until(myaku_test_find_text(desk->list, "No Patients"));
  myaku_test_wait_until(myaku_test_find_text(desk->window, NAME " archived"));
  myaku_test_click(desk->window, "Undo");
  myaku_test_wait_until(myaku_test_find_text(desk->list, NAME));

  myaku_workspace_choose_patient(desk->workspace, 1);
  g_assert_nonnull(myaku_test_find_text(open_dialog(desk, "erase-patient"), NAME));
  myaku_test_answer(desk->window, "erase");
  myaku_test_wait_until(myaku_test_find_text(desk->window, "was erased"));
  g_assert_cmpuint(clinic_count_patients(desk->store), ==, 0);

  GtkWindow *trail = open_dialog(desk, "show-audit");

  myaku_test_wait_until(myaku_test_find_text(trail, "Erased the patient"));
}

static gboolean
is_dialog_saying(Desk *desk, const char *text)
{
  GtkWindow *dialog = myaku_test_find_dialog(desk->window);

  return dialog && myaku_test_find_text(dialog, text);
}

static void
test_restore(Desk *desk, gconstpointer data)
{
  g_autofree char *path = myaku_test_scratch_path("backup.db");

  assert_succeeds(myaku_store_back_up(desk->store, path, FALSE, NULL, NULL, &error));
  myaku_workspace_choose_patient(desk->workspace, clinic_add_patient(desk->store, "2", "Later", 0));
  myaku_clinic_restore(desk->workspace, path);
  myaku_test_wait_until(is_dialog_saying(desk, "Patients: 1"));
  myaku_test_answer(desk->window, "restore");
  myaku_test_wait_until(is_dialog_saying(desk, "before-restore"));
  myaku_test_wait_until(myaku_test_find_text(desk->list, "1 patient"));
  g_assert_null(myaku_workspace_get_patient(desk->workspace));
}

int
main(int argc, char **argv)
{
  myaku_test_app_init(&argc, &argv);
  g_test_add("/patients/register", Desk, NULL, set_up, test_register, tear_down);
  g_test_add("/patients/duplicate", Desk, NULL, set_up, test_duplicate, tear_down);
  g_test_add("/patients/discard", Desk, NULL, set_up, test_discard, tear_down);
  g_test_add("/patients/search-and-edit", Desk, NULL, set_up, test_search_and_edit, tear_down);
  g_test_add("/patients/archive-and-erase", Desk, NULL, set_up, test_archive_and_erase, tear_down);
  g_test_add("/clinic/restore", Desk, NULL, set_up, test_restore, tear_down);
  return myaku_test_app_run();
}
