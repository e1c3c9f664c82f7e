#include "app/clinic/restoring.h"

#include <glib/gi18n-lib.h>

#include "app/widgets/helpers.h"
#include "app/widgets/question.h"
#include "store/backup.h"

typedef struct {
  GtkApplication *application;
  char *database_path;
  void (*restored)(GtkApplication *application, const char *database_path);
  char *backup_path;
  char *kept_path;
  GtkWindow *busy;
} Rescue;

GtkFileFilter *
myaku_restoring_new_filter(void)
{
  GtkFileFilter *filter = gtk_file_filter_new();

  gtk_file_filter_set_name(filter, _("Backups"));
  gtk_file_filter_add_suffix(filter, "db");
  gtk_file_filter_add_pattern(filter, "*.before-restore-*");
  return filter;
}

GtkWindow *
myaku_restoring_show_done(GtkWindow *parent, const char *kept_path)
{
  AdwMessageDialog *dialog =
      ADW_MESSAGE_DIALOG(adw_message_dialog_new(parent, _("The Backup Is Restored"), NULL));
  g_autofree char *name = kept_path ? g_filename_display_name(kept_path) : NULL;

  if (name)
    adw_message_dialog_format_body(
        dialog, _("The previous database is kept as “%s”. Delete it once you no longer need it."),
        name);
  adw_message_dialog_add_response(dialog, "close", _("_Close"));
  myaku_window_end_with_parent(GTK_WINDOW(dialog));
  gtk_window_present(GTK_WINDOW(dialog));
  return GTK_WINDOW(dialog);
}

static void
free_rescue(gpointer data)
{
  Rescue *self = data;

  g_free(self->database_path);
  g_free(self->backup_path);
  g_free(self->kept_path);
  g_free(self);
}

/* There is no window to keep the application alive from the answer until now. */
static void
end(Rescue *self)
{
  g_application_release(G_APPLICATION(self->application));
  free_rescue(self);
}

static void
restore(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  Rescue *self = data;
  GError *error = NULL;

  if (myaku_backup_restore(self->backup_path, self->database_path, &self->kept_path, NULL, &error))
    g_task_return_boolean(task, TRUE);
  else
    g_task_return_error(task, error);
}

static void
on_restored(GObject *source, GAsyncResult *result, gpointer user_data)
{
  Rescue *self = user_data;
  g_autoptr(GError) error = NULL;

  gtk_window_destroy(self->busy);
  g_clear_object(&self->busy);
  if (g_task_propagate_boolean(G_TASK(result), &error)) {
    self->restored(self->application, self->database_path);
    myaku_restoring_show_done(gtk_application_get_active_window(self->application),
                              self->kept_path);
  } else {
    myaku_restoring_offer(self->application, self->database_path, error, self->restored);
  }
  end(self);
}

static void
on_backup_chosen(GtkFileChooser *chooser, int response, Rescue *self)
{
  g_autoptr(GFile) file =
      response == GTK_RESPONSE_ACCEPT ? gtk_file_chooser_get_file(chooser) : NULL;

  g_object_unref(chooser);
  self->backup_path = file ? g_file_get_path(file) : NULL;
  if (!self->backup_path) {
    end(self);
    return;
  }

  g_autoptr(GTask) task = g_task_new(NULL, NULL, on_restored, self);

  self->busy = GTK_WINDOW(g_object_ref(adw_message_dialog_new(NULL, _("Restoring…"), NULL)));
  gtk_window_present(self->busy);
  g_task_set_task_data(task, self, NULL);
  g_task_run_in_thread(task, restore);
}

static void
choose_backup(GObject *dialog)
{
  Rescue *self = g_object_steal_data(dialog, "rescue");
  GtkFileChooserNative *chooser = gtk_file_chooser_native_new(
      _("Restore a Backup"), NULL, GTK_FILE_CHOOSER_ACTION_OPEN, NULL, NULL);

  g_application_hold(G_APPLICATION(self->application));
  g_signal_connect(chooser, "response", G_CALLBACK(on_backup_chosen), self);
  gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}

void
myaku_restoring_offer(GtkApplication *application, const char *database_path, const GError *damage,
                      void (*restored)(GtkApplication *application, const char *database_path))
{
  GtkWindow *dialog = myaku_show_error(NULL, _("Cannot Open the Database"), damage);
  Rescue *self = g_new0(Rescue, 1);

  self->application = application;
  self->database_path = database_path ? g_strdup(database_path) : myaku_store_get_default_path();
  self->restored = restored;
  g_object_set_data_full(G_OBJECT(dialog), "rescue", self, free_rescue);
  myaku_question_add(ADW_MESSAGE_DIALOG(dialog), "restore", _("_Restore Backup…"),
                     ADW_RESPONSE_SUGGESTED);
  g_signal_connect(dialog, "response::restore", G_CALLBACK(choose_backup), NULL);
  gtk_application_add_window(application, dialog);
}
