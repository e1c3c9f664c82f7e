#include "app/records/questions.h"

#include <glib/gi18n-lib.h>

#include "app/records/patient-picker.h"
#include "app/records/wording.h"
#include "app/widgets/helpers.h"
#include "app/widgets/job.h"
#include "app/widgets/question.h"
#include "core/calendar.h"
#include "store/patients.h"

typedef struct {
  MyakuStore *store;
  gint64 recording_id;
} Erasure;

static void
present(AdwMessageDialog *dialog, MyakuWorkspace *workspace, const MyakuRecording *recording,
        void (*answer)(MyakuWorkspace *workspace, const char *response, AdwMessageDialog *dialog))
{
  g_object_set_data_full(G_OBJECT(dialog), "recording-id",
                         g_memdup2(&recording->id, sizeof(gint64)), g_free);
  myaku_follow(dialog, "response", answer, workspace);
  gtk_window_present(GTK_WINDOW(dialog));
}

static gint64
get_recording_id(AdwMessageDialog *dialog)
{
  return *(const gint64 *)g_object_get_data(G_OBJECT(dialog), "recording-id");
}

static void
on_move_answer(MyakuWorkspace *workspace, const char *response, AdwMessageDialog *dialog)
{
  MyakuStore *store = myaku_workspace_get_store(workspace);
  MyakuPatientPicker *picker = MYAKU_PATIENT_PICKER(adw_message_dialog_get_extra_child(dialog));
  gint64 key = g_str_equal(response, "move") ? myaku_patient_picker_get_key(picker) : 0;
  g_autoptr(GError) error = NULL;

  if (g_str_equal(response, "cancel"))
    return;
  if (!myaku_store_move_recording(store, get_recording_id(dialog), key, &error)) {
    myaku_workspace_show_error(workspace, _("Cannot Move the Recording"), error);
    return;
  }

  g_autoptr(MyakuPatient) patient = key ? myaku_store_get_patient(store, key, NULL) : NULL;

  if (patient)
    myaku_workspace_toast(workspace, _("The recording now belongs to %s"), patient->name);
  else
    myaku_workspace_toast(workspace, "%s", _("The recording is now unassigned"));
}

static void
on_patient_picked(AdwMessageDialog *dialog, MyakuPatientPicker *picker)
{
  adw_message_dialog_set_response_enabled(dialog, "move",
                                          myaku_patient_picker_get_key(picker) != 0);
}

void
myaku_ask_to_move_recording(MyakuWorkspace *workspace, const MyakuRecording *recording)
{
  gboolean assigned = recording->patient_key != 0;
  g_autofree char *start = myaku_format_moment(recording->started_unix_s);
  AdwMessageDialog *dialog = myaku_question_new(
      myaku_workspace_get_window(workspace), assigned ? _("Move Recording") : _("Assign Recording"),
      _("Whose is the recording of %s? Its cuff readings go with it."), start);
  MyakuPatientPicker *picker =
      myaku_patient_picker_new(myaku_workspace_get_store(workspace), recording->patient_key,
                               myaku_workspace_get_patient_key(workspace));

  adw_message_dialog_set_extra_child(dialog, GTK_WIDGET(picker));
  if (assigned)
    myaku_question_add(dialog, "unassign", _("_Unassign"), ADW_RESPONSE_DEFAULT);
  myaku_question_add(dialog, "move", assigned ? _("_Move") : _("_Assign"), ADW_RESPONSE_SUGGESTED);
  myaku_follow(picker, "changed", on_patient_picked, dialog);
  on_patient_picked(dialog, picker);
  gtk_widget_child_focus(GTK_WIDGET(picker), GTK_DIR_TAB_FORWARD);
  present(dialog, workspace, recording, on_move_answer);
}

static gboolean
erase(gpointer data, const MyakuProgress *progress, GError **error)
{
  const Erasure *erasure = data;

  return myaku_store_erase_recording(erasure->store, erasure->recording_id, error);
}

static void
on_erased(MyakuWorkspace *workspace, gpointer data)
{
  myaku_workspace_toast(workspace, "%s", _("The recording was erased"));
}

static void
on_erase_answer(MyakuWorkspace *workspace, const char *response, AdwMessageDialog *dialog)
{
  Erasure erasure = {myaku_workspace_get_store(workspace), get_recording_id(dialog)};

  if (g_str_equal(response, "erase"))
    myaku_job_run(workspace, &(MyakuJob){
                                 .heading = _("Erasing…"),
                                 .failure = _("Cannot Erase the Recording"),
                                 .is_uninterruptible = TRUE,
                                 .work = erase,
                                 .done = on_erased,
                                 .data = g_memdup2(&erasure, sizeof erasure),
                                 .free_data = g_free,
                             });
}

void
myaku_ask_to_erase_recording(MyakuWorkspace *workspace, const MyakuRecording *recording)
{
  g_autofree char *start = myaku_format_moment(recording->started_unix_s);
  AdwMessageDialog *dialog = myaku_question_new(
      myaku_workspace_get_window(workspace), _("Erase This Recording?"),
      _("The waveforms, figures and marks of %s will be erased for good. This cannot be undone."),
      start);

  myaku_question_add(dialog, "erase", _("_Erase"), ADW_RESPONSE_DESTRUCTIVE);
  present(dialog, workspace, recording, on_erase_answer);
}

static void
on_note_answer(MyakuWorkspace *workspace, const char *response, AdwMessageDialog *dialog)
{
  g_autoptr(GError) error = NULL;

  if (g_str_equal(response, "save") &&
      !myaku_store_set_recording_notes(myaku_workspace_get_store(workspace),
                                       get_recording_id(dialog), myaku_question_get_text(dialog),
                                       &error))
    myaku_workspace_show_error(workspace, _("Cannot Save the Note"), error);
}

void
myaku_ask_for_recording_note(MyakuWorkspace *workspace, const MyakuRecording *recording)
{
  AdwMessageDialog *dialog =
      myaku_question_new(myaku_workspace_get_window(workspace), _("Note on This Visit"), "%s",
                         _("It is printed in the report."));

  myaku_question_add_entry(dialog, _("Note"), recording->notes, "save", _("_Save"));
  present(dialog, workspace, recording, on_note_answer);
}
