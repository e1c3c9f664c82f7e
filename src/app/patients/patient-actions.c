#include "app/patients/patient-actions.h"

#include <glib/gi18n-lib.h>

#include "app/patients/patient-dialog.h"
#include "app/widgets/job.h"
#include "app/widgets/question.h"
#include "store/cuff.h"
#include "store/patients.h"

/* A patient as they were chosen when a question was put: the choice may have changed since. */
typedef struct {
  MyakuWorkspace *workspace;
  gint64 key;
} Target;

static void
free_target(gpointer data)
{
  g_object_unref(((Target *)data)->workspace);
  g_free(data);
}

static Target *
new_target(MyakuWorkspace *workspace, gint64 key)
{
  return g_memdup2(&(Target){g_object_ref(workspace), key}, sizeof(Target));
}

static void
connect_target(gpointer emitter, const char *signal, void (*callback)(const Target *target),
               MyakuWorkspace *workspace)
{
  Target *target = new_target(workspace, myaku_workspace_get_patient_key(workspace));

  g_object_set_data_full(emitter, "target", target, free_target);
  g_signal_connect_swapped(emitter, signal, G_CALLBACK(callback), target);
}

static void
on_register(GSimpleAction *action, GVariant *parameter, gpointer workspace)
{
  gtk_window_present(myaku_patient_dialog_new_registration(workspace, ""));
}

static void
on_edit(GSimpleAction *action, GVariant *parameter, gpointer workspace)
{
  gtk_window_present(myaku_patient_dialog_new(workspace, myaku_workspace_get_patient(workspace)));
}

static gboolean
set_archived(MyakuWorkspace *workspace, gint64 key, gboolean archived)
{
  g_autoptr(GError) error = NULL;

  if (!myaku_store_archive_patient(myaku_workspace_get_store(workspace), key, archived, &error))
    myaku_workspace_show_error(workspace, _("Cannot Change the Patient"), error);
  return !error;
}

static void
undo_archiving(const Target *target)
{
  set_archived(target->workspace, target->key, FALSE);
}

static void
on_archive(GSimpleAction *action, GVariant *parameter, gpointer workspace)
{
  const MyakuPatient *patient = myaku_workspace_get_patient(workspace);
  g_autofree char *title = g_markup_printf_escaped(_("%s archived"), patient->name);

  if (!set_archived(workspace, patient->key, TRUE))
    return;

  AdwToast *toast = adw_toast_new(title);

  adw_toast_set_button_label(toast, _("_Undo"));
  connect_target(toast, "button-clicked", undo_archiving, workspace);
  myaku_workspace_add_toast(workspace, toast);
  if (!myaku_workspace_is_measuring(workspace))
    myaku_workspace_choose_patient(workspace, 0);
}

static void
on_unarchive(GSimpleAction *action, GVariant *parameter, gpointer workspace)
{
  set_archived(workspace, myaku_workspace_get_patient_key(workspace), FALSE);
}

static gboolean
erase(gpointer data, const MyakuProgress *progress, GError **error)
{
  const Target *target = data;

  return myaku_store_erase_patient(myaku_workspace_get_store(target->workspace), target->key,
                                   error);
}

static void
tell_erased(MyakuWorkspace *workspace, gpointer data)
{
  myaku_workspace_toast(workspace, _("The patient was erased"));
}

static void
start_erasing(const Target *target)
{
  myaku_job_run(target->workspace, &(MyakuJob){.heading = _("Erasing…"),
                                               .failure = _("Cannot Erase the Patient"),
                                               .is_uninterruptible = TRUE,
                                               .work = erase,
                                               .done = tell_erased,
                                               .data = new_target(target->workspace, target->key),
                                               .free_data = free_target});
}

static void
on_erase(GSimpleAction *action, GVariant *parameter, gpointer workspace)
{
  MyakuStore *store = myaku_workspace_get_store(workspace);
  const MyakuPatient *patient = myaku_workspace_get_patient(workspace);
  g_autoptr(GError) error = NULL;
  g_autoptr(GPtrArray) recordings = myaku_store_list_recordings(store, patient->key, &error);
  g_autoptr(GPtrArray) readings =
      recordings ? myaku_store_list_cuffs(store, patient->key, &error) : NULL;

  if (!readings) {
    myaku_workspace_show_error(workspace, _("Cannot Erase the Patient"), error);
    return;
  }

  AdwMessageDialog *dialog = myaku_question_new(
      myaku_workspace_get_window(workspace), _("Erase Patient for Good?"),
      _("%1$s (%2$s)\nRecordings: %3$u\nCuff readings: %4$u\n\n"
        "All of this will be overwritten, and that cannot be undone. Backups and exported files are "
        "not changed. To only hide a patient, archive them."),
      patient->name, patient->id, recordings->len, readings->len);

  myaku_question_add(dialog, "erase", _("_Erase"), ADW_RESPONSE_DESTRUCTIVE);
  connect_target(dialog, "response::erase", start_erasing, workspace);
  gtk_window_present(GTK_WINDOW(dialog));
}

static void
update_actions(MyakuWorkspace *workspace)
{
  const MyakuPatient *patient = myaku_workspace_get_patient(workspace);

  myaku_workspace_enable_action(workspace, "edit-patient", patient != NULL);
  myaku_workspace_enable_action(workspace, "archive-patient", patient && !patient->archived);
  myaku_workspace_enable_action(workspace, "unarchive-patient", patient && patient->archived);
  myaku_workspace_enable_action(workspace, "erase-patient",
                                patient && !myaku_workspace_is_measuring(workspace));
}

void
myaku_patients_add_actions(MyakuWorkspace *workspace)
{
  static const GActionEntry actions[] = {
      {"register-patient", on_register}, {"edit-patient", on_edit},
      {"archive-patient", on_archive},   {"unarchive-patient", on_unarchive},
      {"erase-patient", on_erase},
  };

  myaku_workspace_add_actions(workspace, actions, G_N_ELEMENTS(actions), workspace);
  g_signal_connect(workspace, "patient-changed", G_CALLBACK(update_actions), NULL);
  g_signal_connect(workspace, "visit-changed", G_CALLBACK(update_actions), NULL);
  update_actions(workspace);
}
