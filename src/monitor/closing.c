#include "monitor/closing.h"

#include "monitor/review.h"
#include "store/settings.h"

static gboolean
keep_learnt_settings(const MyakuClosing *closing, GError **error)
{
  GHashTableIter each;
  gpointer key, value;

  g_hash_table_iter_init(&each, closing->learnt);
  while (g_hash_table_iter_next(&each, &key, &value)) {
    gboolean of_sensor = g_str_has_prefix(key, MYAKU_SENSOR_SETTING_PREFIX);

    if ((of_sensor || closing->patient_key) &&
        !myaku_store_remember_setting(closing->store, of_sensor ? 0 : closing->patient_key,
                                      closing->sensor, key, value, error))
      return FALSE;
  }
  return TRUE;
}

static MyakuResults *
close_recording(const MyakuClosing *closing, GError **error)
{
  if (!myaku_recorder_finish(closing->recorder, 0, error))
    return NULL;

  gint64 id = myaku_recorder_get_id(closing->recorder);
  gboolean kept = keep_learnt_settings(closing, error) &&
                  (closing->patient_key ||
                   myaku_review_keep_person(closing->store, id, &closing->typed_person, error));
  g_autoptr(MyakuReview) review = kept ? myaku_review_new(closing->store, id, NULL, error) : NULL;

  if (!review || !myaku_review_run(review, NULL, error) || !myaku_review_save(review, error))
    return NULL;
  return myaku_results_ref(review->results);
}

static void
work(GTask *task, gpointer source_object, gpointer task_data, GCancellable *cancellable)
{
  GError *error = NULL;
  MyakuResults *results = close_recording(task_data, &error);

  if (results)
    g_task_return_pointer(task, results, (GDestroyNotify)myaku_results_unref);
  else
    g_task_return_error(task, error);
}

void
myaku_close_async(gpointer source_object, const MyakuClosing *closing, GAsyncReadyCallback callback)
{
  g_autoptr(GTask) task = g_task_new(source_object, NULL, callback, NULL);

  g_task_set_task_data(task, g_memdup2(closing, sizeof *closing), g_free);
  g_task_run_in_thread(task, work);
}

MyakuResults *
myaku_close_finish(GAsyncResult *result, GError **error)
{
  return g_task_propagate_pointer(G_TASK(result), error);
}
