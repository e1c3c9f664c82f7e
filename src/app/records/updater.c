#include "app/records/updater.h"

#include "monitor/review.h"

#define RETRY_PAUSE_US (G_USEC_PER_SEC / 2)

typedef struct {
  gint64 recording_id;
  MyakuCorrections *corrections; /* NULL once they are saved */
  gboolean is_retry;
} Work;

struct _MyakuUpdater {
  GObject parent_instance;

  MyakuStore *store;
  GQueue waiting;
  Work *running;
  GCancellable *cancellable; /* of the running analysis */
  GHashTable *problems;      /* by recording */
  gboolean winding_down;
};

G_DEFINE_FINAL_TYPE(MyakuUpdater, myaku_updater, G_TYPE_OBJECT)

static void start_next(MyakuUpdater *self);

static void
work_free(gpointer data)
{
  Work *work = data;

  g_clear_pointer(&work->corrections, myaku_corrections_free);
  g_free(work);
}

static int
compare_recording(gconstpointer work, gconstpointer recording_id)
{
  return ((const Work *)work)->recording_id != *(const gint64 *)recording_id;
}

static void
run(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  MyakuStore *store = MYAKU_UPDATER(source)->store;
  Work *work = data;
  GError *error = NULL;

  if (work->is_retry)
    g_usleep(RETRY_PAUSE_US);
  if (work->corrections && myaku_corrections_save(work->corrections, store, &error))
    g_clear_pointer(&work->corrections, myaku_corrections_free);
  if (!error &&
      myaku_review_update(store, work->recording_id, &(MyakuProgress){cancellable}, &error))
    g_task_return_boolean(task, TRUE);
  else
    g_task_return_error(task, error);
}

static gboolean
is_passing(const GError *error)
{
  return g_error_matches(error, MYAKU_ERROR, MYAKU_ERROR_BUSY) ||
         g_error_matches(error, MYAKU_ERROR, MYAKU_ERROR_NO_SPACE);
}

static void
on_done(GObject *source, GAsyncResult *result, gpointer application)
{
  MyakuUpdater *self = MYAKU_UPDATER(source);
  Work *work = g_steal_pointer(&self->running);
  g_autoptr(GError) error = NULL;

  g_task_propagate_boolean(G_TASK(result), &error);

  gboolean cancelled = g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  gboolean overtaken =
      g_queue_find_custom(&self->waiting, &work->recording_id, compare_recording) != NULL;

  if (error && !cancelled)
    g_hash_table_insert(self->problems, g_memdup2(&work->recording_id, sizeof(gint64)),
                        g_strdup(error->message));
  else
    g_hash_table_remove(self->problems, &work->recording_id);

  work->is_retry = is_passing(error);
  if ((cancelled || work->is_retry) && !overtaken && (work->corrections || !self->winding_down))
    g_queue_push_tail(&self->waiting, work);
  else
    work_free(work);
  start_next(self);
  g_application_release(application);
}

static void
start_next(MyakuUpdater *self)
{
  if (!self->running && (self->running = g_queue_pop_head(&self->waiting))) {
    g_clear_object(&self->cancellable);
    self->cancellable = g_cancellable_new();
    if (self->winding_down)
      g_cancellable_cancel(self->cancellable);

    g_autoptr(GTask) task =
        g_task_new(self, self->cancellable, on_done, g_application_get_default());

    g_application_hold(g_application_get_default());
    g_task_set_check_cancellable(task, FALSE);
    g_task_set_task_data(task, self->running, NULL);
    g_task_run_in_thread(task, run);
  }
  g_signal_emit_by_name(self, "changed");
}

static void
myaku_updater_finalize(GObject *object)
{
  MyakuUpdater *self = MYAKU_UPDATER(object);

  g_object_unref(self->store);
  g_clear_object(&self->cancellable);
  g_hash_table_unref(self->problems);
  G_OBJECT_CLASS(myaku_updater_parent_class)->finalize(object);
}

static void
myaku_updater_class_init(MyakuUpdaterClass *class)
{
  G_OBJECT_CLASS(class)->finalize = myaku_updater_finalize;
  g_signal_new("changed", MYAKU_TYPE_UPDATER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
               0);
}

static void
myaku_updater_init(MyakuUpdater *self)
{
  self->problems = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, g_free);
}

MyakuUpdater *
myaku_updater_new(MyakuStore *store)
{
  MyakuUpdater *self = g_object_new(MYAKU_TYPE_UPDATER, NULL);

  self->store = g_object_ref(store);
  return self;
}

void
myaku_updater_wind_down(MyakuUpdater *self)
{
  self->winding_down = TRUE;
  g_cancellable_cancel(self->cancellable);
}

void
myaku_updater_save(MyakuUpdater *self, gint64 recording_id, MyakuCorrections *corrections)
{
  GList *older = g_queue_find_custom(&self->waiting, &recording_id, compare_recording);

  if (older) {
    work_free(older->data);
    g_queue_delete_link(&self->waiting, older);
  }
  g_queue_push_head(&self->waiting, g_memdup2(&(Work){recording_id, corrections}, sizeof(Work)));
  g_cancellable_cancel(self->cancellable);
  start_next(self);
}

void
myaku_updater_analyse(MyakuUpdater *self, gint64 recording_id)
{
  if (myaku_updater_is_busy(self, recording_id) || myaku_updater_get_problem(self, recording_id))
    return;
  g_queue_push_tail(&self->waiting, g_memdup2(&(Work){recording_id}, sizeof(Work)));
  start_next(self);
}

gboolean
myaku_updater_is_busy(MyakuUpdater *self, gint64 recording_id)
{
  return (self->running && self->running->recording_id == recording_id) ||
         g_queue_find_custom(&self->waiting, &recording_id, compare_recording);
}

const char *
myaku_updater_get_problem(MyakuUpdater *self, gint64 recording_id)
{
  return g_hash_table_lookup(self->problems, &recording_id);
}
