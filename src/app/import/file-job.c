#include "app/import/file-job.h"

#include <glib/gi18n-lib.h>

#include "app/import/batch-dialog.h"
#include "app/import/file-dialog.h"
#include "app/widgets/job.h"
#include "monitor/import/recording.h"

#define MAX_NOTICE_CHARACTERS 300
#define MAX_TOASTS 3

typedef struct {
  char *path;
  char *channel;
  MyakuOpenOptions options;
  MyakuStore *store;
  gint64 patient_key;
  gint64 start_unix_s;

  const MyakuBatchKind *batch_kind;
  MyakuQuestion question;
  MyakuSource *source;
} Work;

void
myaku_file_notice_show(GtkWidget *notice, GtkLabel *label, const char *text)
{
  g_autofree char *start =
      g_utf8_substring(text, 0, MIN(g_utf8_strlen(text, -1), MAX_NOTICE_CHARACTERS));
  g_autofree char *shown = g_strconcat(start, text[strlen(start)] ? "…" : "", NULL);

  gtk_label_set_text(label, shown);
  gtk_widget_set_visible(notice, *text);
}

void
myaku_file_error_shorten(GError *error)
{
  if (error)
    *strchrnul(error->message, '\n') = '\0';
}

static Work *
work_new(MyakuWorkspace *workspace, const char *path, const MyakuOpenOptions *options)
{
  Work *work = g_new0(Work, 1);

  work->path = g_strdup(path);
  work->options = *options;
  work->options.channel = work->channel = g_strdup(options->channel);
  work->options.question = &work->question;
  work->store = g_object_ref(myaku_workspace_get_store(workspace));
  return work;
}

static void
work_free(gpointer data)
{
  Work *work = data;

  g_clear_object(&work->source);
  g_object_unref(work->store);
  g_free(work->channel);
  g_free(work->path);
  g_free(work);
}

static gboolean
open_source(gpointer data, const MyakuProgress *progress, GError **error)
{
  Work *work = data;

  work->options.progress = progress;
  work->source = myaku_open_file(work->path, &work->options, error);
  myaku_file_error_shorten(*error);
  return work->source != NULL;
}

static gboolean
identify(gpointer data, const MyakuProgress *progress, GError **error)
{
  Work *work = data;
  gboolean opened = open_source(work, progress, error);

  /* A monitor's waveforms may have columns named like those of a diary. */
  if (opened && myaku_source_get_setup(work->source)->n_channels > 0)
    return TRUE;
  work->batch_kind = myaku_batch_identify(work->path);
  if (work->batch_kind || work->question)
    g_clear_error(error);
  return *error == NULL;
}

static gboolean
import(gpointer data, const MyakuProgress *progress, GError **error)
{
  Work *work = data;

  return open_source(work, progress, error) &&
         myaku_import_recording(work->store, work->source, work->path, work->patient_key,
                                work->start_unix_s, progress, error);
}

static void
tell_warnings(MyakuWorkspace *workspace, MyakuSource *source)
{
  const char *const *warnings = myaku_source_get_warnings(source);

  for (guint i = 0; i < MAX_TOASTS && warnings[i]; i++)
    myaku_workspace_toast(workspace, "%s", warnings[i]);
}

static void
replay(MyakuWorkspace *workspace, gpointer data)
{
  Work *work = data;

  if (work->batch_kind) {
    myaku_batch_dialog_present(workspace, work->batch_kind, work->path);
  } else if (work->question) {
    myaku_file_dialog_present(workspace, work->path, MYAKU_FILE_TO_REPLAY);
  } else {
    tell_warnings(workspace, work->source);
    myaku_workspace_start_source(workspace, work->path, work->source);
  }
}

static void
show_imported(MyakuWorkspace *workspace, gpointer data)
{
  Work *work = data;

  myaku_workspace_toast(workspace, _("“%s” was imported"),
                        myaku_source_get_setup(work->source)->name);
  tell_warnings(workspace, work->source);
  if (myaku_workspace_is_measuring(workspace))
    return;
  myaku_workspace_choose_patient(workspace, work->patient_key);
  gtk_widget_activate_action(GTK_WIDGET(myaku_workspace_get_window(workspace)), "win.page", "s",
                             "records");
}

static void
run_opening(MyakuWorkspace *workspace, const char *path, const MyakuOpenOptions *options,
            gboolean may_ask)
{
  MyakuJob job = {
      .heading = _("Reading the File…"),
      .failure = _("Cannot Open the File"),
      .work = may_ask ? identify : open_source,
      .done = replay,
      .data = work_new(workspace, path, options),
      .free_data = work_free,
  };

  myaku_job_run(workspace, &job);
}

void
myaku_file_job_open(MyakuWorkspace *workspace, const char *path)
{
  run_opening(workspace, path, &(MyakuOpenOptions){0}, TRUE);
}

void
myaku_file_job_replay(MyakuWorkspace *workspace, const char *path, const MyakuOpenOptions *options)
{
  run_opening(workspace, path, options, FALSE);
}

static void
run_import(MyakuWorkspace *workspace, Work *work)
{
  MyakuJob job = {
      .heading = _("Importing…"),
      .failure = _("Cannot Import the File"),
      .work = import,
      .done = show_imported,
      .data = work,
      .free_data = work_free,
  };

  myaku_job_run(workspace, &job);
}

static void
on_owner_answer(MyakuWorkspace *workspace, const char *response, GObject *dialog)
{
  if (g_str_equal(response, "cancel"))
    return;

  Work *work = g_object_steal_data(dialog, "work");

  if (g_str_equal(response, "unassigned"))
    work->patient_key = 0;
  run_import(workspace, work);
}

void
myaku_file_job_import(MyakuWorkspace *workspace, const char *path, const MyakuOpenOptions *options,
                      gint64 start_unix_s)
{
  Work *work = work_new(workspace, path, options);

  work->patient_key = myaku_workspace_get_patient_key(workspace);
  work->start_unix_s = start_unix_s;
  if (!work->patient_key) {
    run_import(workspace, work);
    return;
  }

  AdwMessageDialog *dialog = myaku_workspace_ask_whose_file(workspace, path);

  g_object_set_data_full(G_OBJECT(dialog), "work", work, work_free);
  g_signal_connect_object(dialog, "response", G_CALLBACK(on_owner_answer), workspace,
                          G_CONNECT_SWAPPED);
  gtk_window_present(GTK_WINDOW(dialog));
}
