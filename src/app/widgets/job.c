#include "app/widgets/job.h"

#include <glib/gi18n-lib.h>

#include "app/widgets/helpers.h"

#define TICK_MS 100
/* Work that is over sooner shows no dialog. */
#define TICKS_BEFORE_DIALOG 3
#define PROGRESS_STEPS 1000

typedef struct {
  MyakuJob job;
  MyakuWorkspace *workspace;
  GApplication *application;
  GCancellable *cancellable;
  int steps_done; /* atomic */
  guint timer;
  guint n_ticks;
  GtkWindow *dialog;
  GtkProgressBar *bar;
} Running;

static void
report(double fraction, gpointer user_data)
{
  g_atomic_int_set(&((Running *)user_data)->steps_done, (int)(fraction * PROGRESS_STEPS));
}

static void
work(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  Running *self = data;
  MyakuProgress progress = {self->cancellable, report, self};
  GError *error = NULL;

  if (self->job.work(self->job.data, &progress, &error))
    g_task_return_boolean(task, TRUE);
  else
    g_task_return_error(task, error);
}

static void
show_dialog(Running *self, GtkWindow *parent)
{
  GtkWidget *dialog = adw_message_dialog_new(parent, self->job.heading, NULL);

  self->dialog = GTK_WINDOW(g_object_ref(dialog));
  self->bar = GTK_PROGRESS_BAR(g_object_ref_sink(gtk_progress_bar_new()));
  myaku_widget_set_name(GTK_WIDGET(self->bar), self->job.heading);
  adw_message_dialog_set_extra_child(ADW_MESSAGE_DIALOG(dialog), GTK_WIDGET(self->bar));
  if (!self->job.is_uninterruptible) {
    adw_message_dialog_add_response(ADW_MESSAGE_DIALOG(dialog), "close", _("_Cancel"));
    myaku_follow(dialog, "response", g_cancellable_cancel, self->cancellable);
  }
  /* Alarms must stay within reach. */
  gtk_window_set_modal(self->dialog, !myaku_workspace_is_measuring(self->workspace));
  myaku_window_end_with_parent(self->dialog);
  gtk_window_present(self->dialog);
}

static gboolean
tick(gpointer user_data)
{
  Running *self = user_data;
  GtkWindow *parent = myaku_workspace_get_window(self->workspace);
  int steps_done = g_atomic_int_get(&self->steps_done);

  if (++self->n_ticks == TICKS_BEFORE_DIALOG && parent)
    show_dialog(self, parent);
  if (self->bar && steps_done > 0)
    gtk_progress_bar_set_fraction(self->bar, (double)steps_done / PROGRESS_STEPS);
  else if (self->bar)
    gtk_progress_bar_pulse(self->bar);
  return G_SOURCE_CONTINUE;
}

static void
finish(GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autofree Running *self = user_data;
  g_autoptr(GError) error = NULL;

  g_source_remove(self->timer);
  if (self->dialog) {
    gtk_window_destroy(self->dialog);
    g_object_unref(self->dialog);
    g_object_unref(self->bar);
  }
  if (!g_task_propagate_boolean(G_TASK(result), &error))
    myaku_workspace_show_error(self->workspace, self->job.failure, error);
  else if (self->job.done && myaku_workspace_get_window(self->workspace))
    self->job.done(self->workspace, self->job.data);
  if (self->job.free_data)
    self->job.free_data(self->job.data);
  g_object_unref(self->cancellable);
  g_object_unref(self->workspace);
  g_application_release(self->application);
  g_object_unref(self->application);
}

void
myaku_job_run(MyakuWorkspace *workspace, const MyakuJob *job)
{
  Running *self = g_new0(Running, 1);
  g_autoptr(GTask) task = g_task_new(NULL, NULL, finish, self);

  self->job = *job;
  self->workspace = g_object_ref(workspace);
  self->application = g_object_ref(g_application_get_default());
  self->cancellable = g_cancellable_new();
  self->timer = g_timeout_add(TICK_MS, tick, self);
  g_application_hold(self->application);
  g_task_set_task_data(task, self, NULL);
  g_task_run_in_thread(task, work);
}
