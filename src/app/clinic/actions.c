#include "app/clinic/actions.h"

#include <glib/gi18n-lib.h>

#include "app/clinic/audit-window.h"
#include "app/clinic/restoring.h"
#include "app/widgets/file-chooser.h"
#include "app/widgets/helpers.h"
#include "app/widgets/job.h"
#include "app/widgets/question.h"
#include "core/calendar.h"
#include "store/backup.h"

typedef struct {
  MyakuWorkspace *workspace;
  char *path;
  MyakuBackupSummary summary;
  char *kept_path;
} Backup;

static Backup *
new_backup(MyakuWorkspace *workspace, const char *path)
{
  return g_memdup2(&(Backup){g_object_ref(workspace), g_strdup(path)}, sizeof(Backup));
}

static void
free_backup(gpointer data)
{
  Backup *backup = data;

  g_object_unref(backup->workspace);
  g_free(backup->path);
  g_free(backup->kept_path);
  g_free(backup);
}

static gboolean
back_up(gpointer data, const MyakuProgress *progress, GError **error)
{
  Backup *backup = data;

  return myaku_store_back_up(myaku_workspace_get_store(backup->workspace), backup->path, TRUE, NULL,
                             progress, error);
}

static void
tell_backed_up(MyakuWorkspace *workspace, gpointer data)
{
  g_autofree char *name = g_filename_display_basename(((Backup *)data)->path);

  myaku_workspace_toast(workspace, _("Backup “%s” saved and verified"), name);
}

static void
start_backing_up(MyakuWorkspace *workspace, const char *path, gpointer data)
{
  myaku_job_run(workspace, &(MyakuJob){.heading = _("Backing Up…"),
                                       .failure = _("Cannot Back Up"),
                                       .work = back_up,
                                       .done = tell_backed_up,
                                       .data = new_backup(workspace, path),
                                       .free_data = free_backup});
}

static void
on_back_up(GSimpleAction *action, GVariant *parameter, gpointer workspace)
{
  g_autoptr(GDateTime) now = g_date_time_new_now_local();
  g_autofree char *name = g_date_time_format(now, "myaku-backup-%F.db");

  myaku_choose_file(workspace,
                    &(MyakuFileRequest){.title = _("Back Up All Patients and Recordings"),
                                        .save_as = name,
                                        .chosen = start_backing_up});
}

static gboolean
restore(gpointer data, const MyakuProgress *progress, GError **error)
{
  Backup *backup = data;
  MyakuStore *store = myaku_workspace_get_store(backup->workspace);

  return myaku_backup_restore(backup->path, myaku_store_get_path(store), &backup->kept_path,
                              progress, error);
}

static void
tell_restored(MyakuWorkspace *workspace, gpointer data)
{
  myaku_restoring_show_done(myaku_workspace_get_window(workspace), ((Backup *)data)->kept_path);
}

static void
start_restoring(const Backup *verified)
{
  /* In the backup, the chosen patient's key may be someone else's. */
  myaku_workspace_choose_patient(verified->workspace, 0);
  myaku_job_run(verified->workspace,
                &(MyakuJob){.heading = _("Restoring…"),
                            .failure = _("Cannot Restore"),
                            .work = restore,
                            .done = tell_restored,
                            .data = new_backup(verified->workspace, verified->path),
                            .free_data = free_backup});
}

static gboolean
verify(gpointer data, const MyakuProgress *progress, GError **error)
{
  Backup *backup = data;

  return myaku_backup_verify(backup->path, &backup->summary, progress, error);
}

static void
ask_to_restore(MyakuWorkspace *workspace, gpointer data)
{
  const Backup *backup = data;
  g_autofree char *last_change = myaku_format_moment(backup->summary.last_change_unix_s);
  AdwMessageDialog *dialog = myaku_question_new(
      myaku_workspace_get_window(workspace), _("Replace Everything with This Backup?"),
      _("The backup is sound.\n\nPatients: %1$u\nRecordings: %2$u\nLast change: %3$s\n\n"
        "All that was added since then will leave the clinic, and patients erased since then will "
        "return. A copy of today’s database will be kept."),
      backup->summary.n_patients, backup->summary.n_recordings, last_change);
  Backup *verified = new_backup(workspace, backup->path);

  myaku_question_add(dialog, "restore", _("_Restore"), ADW_RESPONSE_DESTRUCTIVE);
  g_object_set_data_full(G_OBJECT(dialog), "backup", verified, free_backup);
  g_signal_connect_swapped(dialog, "response::restore", G_CALLBACK(start_restoring), verified);
  gtk_window_present(GTK_WINDOW(dialog));
}

void
myaku_clinic_restore(MyakuWorkspace *workspace, const char *path)
{
  myaku_job_run(workspace, &(MyakuJob){.heading = _("Verifying the Backup…"),
                                       .failure = _("Cannot Restore"),
                                       .work = verify,
                                       .done = ask_to_restore,
                                       .data = new_backup(workspace, path),
                                       .free_data = free_backup});
}

static void
on_backup_chosen(MyakuWorkspace *workspace, const char *path, gpointer data)
{
  myaku_clinic_restore(workspace, path);
}

static void
on_restore(GSimpleAction *action, GVariant *parameter, gpointer workspace)
{
  if (myaku_workspace_is_measuring(workspace))
    myaku_workspace_toast(workspace, _("Stop measuring before you restore a backup"));
  else
    myaku_choose_file(workspace, &(MyakuFileRequest){.title = _("Restore a Backup"),
                                                     .filter = myaku_restoring_new_filter(),
                                                     .chosen = on_backup_chosen});
}

static void
on_show_audit(GSimpleAction *action, GVariant *parameter, gpointer workspace)
{
  gtk_window_present(myaku_audit_window_new(workspace));
}

void
myaku_clinic_add_actions(MyakuWorkspace *workspace)
{
  static const GActionEntry actions[] = {
      {"back-up", on_back_up},
      {"restore", on_restore},
      {"show-audit", on_show_audit},
  };

  myaku_workspace_add_actions(workspace, actions, G_N_ELEMENTS(actions), workspace);
}
