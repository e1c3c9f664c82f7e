#include "app/export/saving.h"

#include <glib/gi18n-lib.h>

#include "app/widgets/file-chooser.h"
#include "app/widgets/job.h"
#include "app/widgets/question.h"

typedef struct {
  MyakuStore *store;
  gint64 recording_id; /* 0 for the table of results */
  MyakuExportOptions recording;
  MyakuResultsTableOptions results;
  char *path;
  GPtrArray *warnings;
} Saving;

static void
saving_clear(gpointer data)
{
  Saving *saving = data;

  g_object_unref(saving->store);
  g_free(saving->path);
  g_ptr_array_unref(saving->warnings);
}

static void
saving_release(gpointer data)
{
  g_rc_box_release_full(data, saving_clear);
}

static gboolean
write_file(gpointer data, const MyakuProgress *progress, GError **error)
{
  Saving *saving = data;

  /* The file chooser has asked about replacing. */
  saving->recording.replace = saving->results.replace = TRUE;
  saving->recording.progress = saving->results.progress = progress;
  saving->recording.warnings = saving->warnings;
  if (saving->recording_id == 0)
    return myaku_export_results_table(saving->store, saving->path, &saving->results, error);
  return myaku_export(saving->store, saving->recording_id, saving->path, &saving->recording, error);
}

static void
on_written(MyakuWorkspace *workspace, gpointer data)
{
  Saving *saving = data;
  g_autofree char *name = g_filename_display_basename(saving->path);

  if (saving->warnings->len == 0) {
    myaku_workspace_toast(workspace, _("Exported “%s”"), name);
    return;
  }
  g_ptr_array_add(saving->warnings, NULL);

  g_autofree char *text = g_strjoinv("\n\n", (char **)saving->warnings->pdata);
  AdwMessageDialog *dialog = myaku_question_new(myaku_workspace_get_window(workspace),
                                                _("Exported With Limits"), "%s", text);

  adw_message_dialog_set_response_label(dialog, "cancel", _("_Close"));
  gtk_window_present(GTK_WINDOW(dialog));
}

static void
on_chosen(MyakuWorkspace *workspace, const char *path, gpointer data)
{
  Saving *saving = g_rc_box_acquire(data);

  saving->path = g_strdup(path);
  myaku_job_run(workspace, &(MyakuJob){.heading = _("Exporting…"),
                                       .failure = _("Cannot Export"),
                                       .work = write_file,
                                       .done = on_written,
                                       .data = saving,
                                       .free_data = saving_release});
}

static void
ask_where(MyakuWorkspace *workspace, Saving saving, const char *name)
{
  saving.store = g_object_ref(myaku_workspace_get_store(workspace));
  saving.warnings = g_ptr_array_new_with_free_func(g_free);
  myaku_choose_file(workspace, &(MyakuFileRequest){.title = _("Export"),
                                                   .save_as = name,
                                                   .chosen = on_chosen,
                                                   .data = g_rc_box_dup(sizeof saving, &saving),
                                                   .free_data = saving_release});
}

void
myaku_save_recording(MyakuWorkspace *workspace, gint64 recording_id,
                     const MyakuExportOptions *options)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(MyakuSubject) subject = myaku_subject_load(myaku_workspace_get_store(workspace),
                                                       recording_id, options->anonymous, &error);
  g_autofree char *name = subject ? myaku_export_suggest_name(subject, options->format) : NULL;

  if (subject)
    ask_where(workspace, (Saving){.recording_id = recording_id, .recording = *options}, name);
  else
    myaku_workspace_show_error(workspace, _("Cannot Export"), error);
}

void
myaku_save_results(MyakuWorkspace *workspace, const MyakuResultsTableOptions *options)
{
  g_autoptr(GDateTime) now = g_date_time_new_now_local();
  g_autofree char *name =
      g_date_time_format(now, options->workbook ? "results_%F.xlsx" : "results_%F.csv");

  ask_where(workspace, (Saving){.results = *options}, name);
}
