#include "app/import/actions.h"

#include <glib/gi18n-lib.h>

#include "app/import/batch-dialog.h"
#include "app/import/file-dialog.h"
#include "app/import/file-job.h"
#include "app/widgets/file-chooser.h"

static const char *const recording_suffixes[] = {"csv", "tsv", "txt", "edf",
                                                 "bdf", "rec", "hea", NULL};
static const char *const table_suffixes[] = {"csv", "tsv", "txt", NULL};

static GtkFileFilter *
filter_new(const char *name, const char *const *suffixes)
{
  GtkFileFilter *filter = gtk_file_filter_new();

  gtk_file_filter_set_name(filter, name);
  for (; *suffixes; suffixes++)
    gtk_file_filter_add_suffix(filter, *suffixes);
  return filter;
}

static void
replay_chosen(MyakuWorkspace *workspace, const char *path, gpointer data)
{
  myaku_file_job_open(workspace, path);
}

static void
import_chosen(MyakuWorkspace *workspace, const char *path, gpointer data)
{
  myaku_file_dialog_present(workspace, path, MYAKU_FILE_TO_IMPORT);
}

static void
preview_chosen(MyakuWorkspace *workspace, const char *path, gpointer kind)
{
  myaku_batch_dialog_present(workspace, kind, path);
}

static void
choose_recording(MyakuWorkspace *workspace, const char *title, MyakuFileChosenFunc chosen)
{
  MyakuFileRequest request = {
      .title = title,
      .filter = filter_new(_("Recordings (CSV, text, EDF, BDF, WFDB)"), recording_suffixes),
      .chosen = chosen,
  };

  myaku_choose_file(workspace, &request);
}

static void
choose_table(MyakuWorkspace *workspace, const char *title, const MyakuBatchKind *kind)
{
  MyakuFileRequest request = {
      .title = title,
      .filter = filter_new(_("Tables (CSV, text)"), table_suffixes),
      .chosen = preview_chosen,
      .data = (gpointer)kind,
  };

  myaku_choose_file(workspace, &request);
}

static void
on_open(GSimpleAction *action, GVariant *parameter, gpointer workspace)
{
  choose_recording(workspace, _("Replay a File"), replay_chosen);
}

static void
on_import_recording(GSimpleAction *action, GVariant *parameter, gpointer workspace)
{
  choose_recording(workspace, _("Import a Recording"), import_chosen);
}

static void
on_import_cuff(GSimpleAction *action, GVariant *parameter, gpointer workspace)
{
  if (myaku_batch_dialog_check_patient(workspace))
    choose_table(workspace, _("Import a Cuff Diary"), &myaku_cuff_diary);
}

static void
on_import_patients(GSimpleAction *action, GVariant *parameter, gpointer workspace)
{
  choose_table(workspace, _("Import a Patient List"), &myaku_patient_roster);
}

static gboolean
on_drop(MyakuWorkspace *workspace, const GValue *value)
{
  const GSList *files = g_value_get_boxed(value);

  /* The parts of a WFDB record may be dropped together: any of them opens it. */
  if (files)
    myaku_import_open_file(workspace, files->data);
  if (files && files->next) {
    g_autofree char *name = g_file_get_basename(files->data);
    g_autofree char *shown = g_filename_display_name(name);

    myaku_workspace_toast(workspace, _("One file opens at a time: “%s”"), shown);
  }
  return files != NULL;
}

void
myaku_import_add_actions(MyakuWorkspace *workspace)
{
  static const GActionEntry entries[] = {
      {"open", on_open},
      {"import-recording", on_import_recording},
      {"import-cuff", on_import_cuff},
      {"import-patients", on_import_patients},
  };
  GtkDropTarget *target = gtk_drop_target_new(GDK_TYPE_FILE_LIST, GDK_ACTION_COPY);

  myaku_workspace_add_actions(workspace, entries, G_N_ELEMENTS(entries), workspace);
  g_signal_connect_object(target, "drop", G_CALLBACK(on_drop), workspace, G_CONNECT_SWAPPED);
  gtk_widget_add_controller(GTK_WIDGET(myaku_workspace_get_window(workspace)),
                            GTK_EVENT_CONTROLLER(target));
}

void
myaku_import_open_file(MyakuWorkspace *workspace, GFile *file)
{
  g_autofree char *path = g_file_get_path(file);
  g_autoptr(GError) error = NULL;

  if (path) {
    myaku_file_job_open(workspace, path);
    return;
  }
  g_set_error_literal(&error, MYAKU_ERROR, MYAKU_ERROR_UNSUPPORTED,
                      _("The file is not on this computer. Save a copy of it first."));
  myaku_workspace_show_error(workspace, _("Cannot Open the File"), error);
}
