/* A finished measurement stays on the pages while its beats, its patient or a cuff reading are
 * corrected. This keeps its figures the same as the stored ones. */
#include "app/workspace-private.h"

#include "monitor/review.h"
#include "store/findings.h"

static gboolean
are_alike(const MyakuMeasure *a, const MyakuMeasure *b)
{
  if (!a->has_value || !b->has_value)
    return a->has_value == b->has_value;
  return a->grade || b->grade ? g_strcmp0(a->grade, b->grade) == 0
                              : a->value == b->value && a->uncertainty == b->uncertainty;
}

static gboolean
is_stale(MyakuWorkspace *self, const MyakuRecording *recording)
{
  const MyakuResults *shown = myaku_workspace_get_results(self);
  MyakuMeasures stored;

  if (!shown || myaku_review_is_due(recording) ||
      !myaku_store_get_results(self->store, recording->id, &stored, NULL))
    return TRUE;
  for (MyakuMeasureId id = 0; id < MYAKU_N_MEASURES; id++)
    if (!are_alike(&stored.of[id], &shown->measures.of[id]))
      return TRUE;
  return FALSE;
}

/* The store holds the measures only, and the pages also draw from the stages' details. */
static void
analyse(GTask *task, gpointer store, gpointer recording_id, GCancellable *cancellable)
{
  GError *error = NULL;
  g_autoptr(MyakuReview) review = myaku_review_new(store, *(gint64 *)recording_id, NULL, &error);

  if (review && myaku_review_run(review, &(MyakuProgress){cancellable}, &error))
    g_task_return_pointer(task, myaku_results_ref(review->results),
                          (GDestroyNotify)myaku_results_unref);
  else
    g_task_return_error(task, error);
}

/* The workspace may be gone if the task was cancelled. */
static void
on_analysed(GObject *store, GAsyncResult *result, gpointer workspace)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(MyakuResults) results = g_task_propagate_pointer(G_TASK(result), &error);

  if (results)
    myaku_monitor_replace_results(myaku_workspace_get_monitor(workspace), results);
  else if (!g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    myaku_workspace_put_visit_away(workspace);
}

void
myaku_workspace_cancel_refresh(MyakuWorkspace *self)
{
  g_cancellable_cancel(self->refreshing);
  g_clear_object(&self->refreshing);
}

void
myaku_workspace_refresh_results(MyakuWorkspace *self, const MyakuRecording *recording)
{
  myaku_workspace_cancel_refresh(self);
  if (!is_stale(self, recording))
    return;
  self->refreshing = g_cancellable_new();

  g_autoptr(GTask) task = g_task_new(self->store, self->refreshing, on_analysed, self);

  g_task_set_task_data(task, g_memdup2(&recording->id, sizeof recording->id), g_free);
  g_task_run_in_thread(task, analyse);
}
