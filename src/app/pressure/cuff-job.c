#include "app/pressure/cuff-job.h"

#include <glib/gi18n-lib.h>

#include "analysis/pressure/reading.h"
#include "app/widgets/job.h"
#include "monitor/pressure/cuff-log.h"
#include "monitor/pressure/pairing.h"

typedef struct {
  MyakuStore *store;
  MyakuCuffEntry *entry;
  gint64 inbox_key;
  MyakuCuffEntry *stored;
  MyakuCuffStoredFunc callback;
  GWeakRef receiver;
} Job;

char *
myaku_cuff_describe_outcome(const MyakuCuffEntry *entry)
{
  g_autofree char *pressure =
      myaku_reading_format(entry->reading.systolic_mmhg, entry->reading.diastolic_mmhg);
  g_autofree char *use = myaku_cuff_describe_use(entry);

  /* Translators: a cuff reading, and what it is used for. */
  return g_strdup_printf(_("%s mmHg · %s"), pressure, use);
}

static gboolean
store_entry(gpointer data, const MyakuProgress *progress, GError **error)
{
  Job *job = data;

  job->stored = job->entry->key != 0
                    ? myaku_cuff_log_correct(job->store, job->entry, error)
                    : myaku_cuff_log_confirm(job->store, job->inbox_key, job->entry, error);
  return job->stored != NULL;
}

static void
toast_outcome(MyakuWorkspace *workspace, gpointer data)
{
  Job *job = data;
  g_autofree char *outcome = myaku_cuff_describe_outcome(job->stored);

  myaku_workspace_toast(workspace, "%s", outcome);
}

static void
end_job(gpointer data)
{
  g_autofree Job *job = data;
  g_autoptr(GObject) receiver = g_weak_ref_get(&job->receiver);

  if (receiver)
    job->callback(receiver, job->stored);
  g_weak_ref_clear(&job->receiver);
  g_clear_pointer(&job->stored, myaku_cuff_entry_free);
  myaku_cuff_entry_free(job->entry);
  g_object_unref(job->store);
}

static void
place_in_measurement(MyakuWorkspace *workspace, MyakuCuffEntry *entry)
{
  gint64 now_unix_s = g_get_real_time() / G_USEC_PER_SEC;

  if (entry->reading.taken_unix_s == 0)
    entry->reading.taken_unix_s = now_unix_s;
  if (!myaku_workspace_is_recording(workspace) || entry->reading.taken_unix_s > now_unix_s ||
      entry->patient_key != myaku_workspace_get_patient_key(workspace))
    return;

  double at_s = myaku_monitor_get_time_s(myaku_workspace_get_monitor(workspace)) -
                (double)(now_unix_s - entry->reading.taken_unix_s);

  if (at_s >= 0) {
    entry->recording_id = myaku_visit_get_recording_id(myaku_workspace_get_visit(workspace));
    entry->at_s = at_s;
  }
}

void
myaku_cuff_store(MyakuWorkspace *workspace, const MyakuCuffEntry *entry, gint64 inbox_key,
                 MyakuCuffStoredFunc stored, gpointer receiver)
{
  Job *job = g_new0(Job, 1);

  job->store = g_object_ref(myaku_workspace_get_store(workspace));
  job->entry = myaku_cuff_entry_copy(entry);
  job->inbox_key = inbox_key;
  job->callback = stored;
  g_weak_ref_init(&job->receiver, receiver);
  if (entry->key == 0)
    place_in_measurement(workspace, job->entry);
  myaku_job_run(workspace, &(MyakuJob){
                               .heading = _("Pairing the Reading…"),
                               .failure = _("Cannot Save the Reading"),
                               .is_uninterruptible = TRUE,
                               .work = store_entry,
                               .done = stored ? NULL : toast_outcome,
                               .data = job,
                               .free_data = end_job,
                           });
}

/* A reading that cannot be paired now goes on saying that it waits. */
static void
catch_up(GTask *task, gpointer store, gpointer patient_key, GCancellable *cancellable)
{
  g_task_return_boolean(task, myaku_cuff_log_catch_up(store, *(gint64 *)patient_key, NULL));
}

void
myaku_cuff_catch_up(MyakuWorkspace *workspace)
{
  gint64 patient_key = myaku_workspace_get_patient_key(workspace);

  if (patient_key == 0)
    return;

  g_autoptr(GTask) task = g_task_new(myaku_workspace_get_store(workspace), NULL, NULL, NULL);

  g_task_set_task_data(task, g_memdup2(&patient_key, sizeof patient_key), g_free);
  g_task_run_in_thread(task, catch_up);
}
