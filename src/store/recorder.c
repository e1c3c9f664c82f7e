#include "store/recorder.h"

#include <glib/gi18n-lib.h>
#include <unistd.h>

#include "store/internal/backlog.h"
#include "store/internal/running.h"
#include "store/internal/shared.h"

/* A crash loses this much, and what the sensor's link still held. */
#define SAVE_PERIOD_US (G_USEC_PER_SEC / 2)
/* A lock that lasts longer than this is told as a problem. */
#define LOCK_PATIENCE_MS 1000
/* With this much waiting, saving does not wait for its period; with four times it, there is no
 * room. */
#define BATCH_SIZE ((gsize)1 << 19)
#define ROOM_SIZE (4 * BATCH_SIZE)
/* Kept while saving fails: over four hours of eight channels at 500 Hz. */
#define MAX_KEPT_SIZE ((gsize)256 << 20)

typedef enum {
  GOAL_CONTINUE,
  GOAL_FINISH,
  GOAL_ABANDON,
} Goal;

/* What one attempt to save is to bring about, besides saving packets. */
typedef struct {
  Goal goal;
  double duration_s;
  gint64 patient_key;
  guint patient_serial; /* counts the calls to set the patient */
} Orders;

struct _MyakuRecorder {
  MyakuStore *store;
  MyakuSetup *setup;
  MyakuRecorderOptions options;
  GThread *thread;

  /* The recorder's thread alone. */
  MyakuBacklog *backlog;
  guint saved_patient_serial;
  int claim;

  /* Under the mutex, which is never held over a call to the database. */
  GMutex mutex;
  GCond cond;
  GQueue incoming;
  gsize incoming_size;
  gsize backlog_size;
  Orders orders;
  gint64 id;
  gboolean is_urgent;
  gboolean is_stopping;
  gboolean is_closed;
  gboolean has_dropped;
  guint64 n_begun; /* attempts */
  guint64 n_ended;
  GError *error; /* of the latest attempt */
  gint64 failing_since_us;
};

static void
release_claim(MyakuRecorder *self)
{
  if (self->claim >= 0)
    close(self->claim);
  self->claim = -1;
}

static gint64
write_row(MyakuRecorder *self, MyakuTransaction *sql, gint64 id, const Orders *orders)
{
  if (!id) {
    id = myaku_sql_add_recording(sql, self->setup, orders->patient_key, self->options.address,
                                 self->options.started_unix_s);
    /* Before the commit, so that nobody ever sees it as interrupted. */
    release_claim(self);
    if (myaku_sql_is_ok(sql))
      self->claim = myaku_running_claim(myaku_store_get_path(self->store), id);
  } else if (orders->patient_serial != self->saved_patient_serial) {
    myaku_sql_move_recording(sql, id,
                             myaku_sql_get_int(sql, "SELECT key FROM patients WHERE key = ?",
                                               SQL_INT(orders->patient_key)));
  }

  gboolean is_last = orders->goal == GOAL_FINISH;
  double duration_s = is_last && orders->duration_s > 0
                          ? orders->duration_s
                          : myaku_backlog_get_duration_s(self->backlog);

  myaku_sql_run(sql, "UPDATE recordings SET duration_s = ?, complete = ? WHERE id = ?",
                SQL_REAL(duration_s), SQL_INT(is_last), SQL_INT(id));
  if (is_last)
    myaku_sql_announce(sql, MYAKU_CHANGED_RECORDINGS);
  return id;
}

static gboolean
save(MyakuRecorder *self, gint64 *id, const Orders *orders, GError **error)
{
  gboolean is_last = orders->goal == GOAL_FINISH;

  if (*id && !is_last && myaku_backlog_is_empty(self->backlog) &&
      orders->patient_serial == self->saved_patient_serial)
    return TRUE;

  g_autoptr(MyakuTransaction) sql = myaku_store_write_within(self->store, LOCK_PATIENCE_MS);
  gint64 written_id = write_row(self, sql, *id, orders);

  myaku_backlog_write(self->backlog, sql, written_id, is_last);
  if (!myaku_transaction_commit(sql, error))
    return FALSE;
  myaku_backlog_forget_written(self->backlog, is_last);
  self->saved_patient_serial = orders->patient_serial;
  *id = written_id;
  return TRUE;
}

static gboolean
discard(MyakuRecorder *self, gint64 id, GError **error)
{
  if (!id)
    return TRUE;

  g_autoptr(MyakuTransaction) sql = myaku_store_write_within(self->store, LOCK_PATIENCE_MS);

  myaku_sql_audit(sql, MYAKU_AUDIT_RECORDING_ERASED, 0, id, "cancelled");
  myaku_sql_delete_recording(sql, id);
  return myaku_transaction_commit(sql, error);
}

/* Takes the error over. Returns whether there is something new to tell. */
static gboolean
publish(MyakuRecorder *self, gint64 id, Goal goal, GError *error)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->mutex);
  gboolean is_news = id != self->id || g_strcmp0(error ? error->message : NULL,
                                                 self->error ? self->error->message : NULL) != 0;

  if (error && !self->error)
    self->failing_since_us = g_get_monotonic_time();
  g_clear_error(&self->error);
  self->error = error;
  self->id = id;
  self->backlog_size = myaku_backlog_get_size(self->backlog);
  self->is_closed = !error && goal != GOAL_CONTINUE;
  if (error && self->backlog_size > MAX_KEPT_SIZE && !self->has_dropped)
    is_news = self->has_dropped = TRUE;
  if (!error)
    self->has_dropped = FALSE;
  self->n_ended++;
  g_cond_broadcast(&self->cond);
  return is_news && !self->is_stopping;
}

/* Waits for the time to save, and then does. Returns whether to go on. */
static gboolean
attempt(MyakuRecorder *self, gint64 due_us)
{
  g_mutex_lock(&self->mutex);
  while (!self->is_urgent && g_cond_wait_until(&self->cond, &self->mutex, due_us))
    continue;

  GQueue packets = self->incoming;
  Orders orders = self->orders;
  gboolean is_stopping = self->is_stopping;
  gint64 id = self->id;
  GError *error = NULL;

  g_queue_init(&self->incoming);
  self->backlog_size += self->incoming_size;
  self->incoming_size = 0;
  self->is_urgent = FALSE;
  self->n_begun++;
  g_mutex_unlock(&self->mutex);

  while (packets.length > 0)
    myaku_backlog_take(self->backlog, g_queue_pop_head(&packets));

  gboolean succeeded =
      orders.goal == GOAL_ABANDON ? discard(self, id, &error) : save(self, &id, &orders, &error);
  gboolean is_over = is_stopping || (succeeded && orders.goal != GOAL_CONTINUE);

  if (is_over)
    release_claim(self);
  if (publish(self, id, orders.goal, error) && self->options.notify)
    self->options.notify(self->options.user_data);
  return !is_over;
}

static gpointer
run(gpointer data)
{
  for (gint64 due_us = 0; attempt(data, due_us);)
    due_us = g_get_monotonic_time() + SAVE_PERIOD_US;
  return NULL;
}

MyakuRecorder *
myaku_recorder_new(MyakuStore *store, MyakuSetup *setup, const MyakuRecorderOptions *options)
{
  MyakuRecorder *self = g_new0(MyakuRecorder, 1);

  self->store = g_object_ref(store);
  self->setup = myaku_setup_ref(setup);
  self->options = *options;
  self->options.address = g_strdup(options->address);
  if (!options->started_unix_s)
    self->options.started_unix_s = myaku_now_unix_s();
  self->orders.patient_key = options->patient_key;
  self->backlog = myaku_backlog_new(setup);
  self->claim = -1;
  g_mutex_init(&self->mutex);
  g_cond_init(&self->cond);
  self->thread = g_thread_new("recorder", run, self);
  return self;
}

static void
hurry(MyakuRecorder *self)
{
  self->is_urgent = TRUE;
  g_cond_broadcast(&self->cond);
}

void
myaku_recorder_free(MyakuRecorder *self)
{
  g_mutex_lock(&self->mutex);
  self->is_stopping = TRUE;
  hurry(self);
  g_mutex_unlock(&self->mutex);
  g_thread_join(self->thread);

  g_queue_clear_full(&self->incoming, (GDestroyNotify)myaku_packet_free);
  g_clear_error(&self->error);
  g_cond_clear(&self->cond);
  g_mutex_clear(&self->mutex);
  myaku_backlog_free(self->backlog);
  g_free((char *)self->options.address);
  myaku_setup_unref(self->setup);
  g_object_unref(self->store);
  g_free(self);
}

void
myaku_recorder_push(MyakuRecorder *self, const MyakuPacket *packet)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->mutex);

  if (packet->kind == MYAKU_PACKET_CUFF || self->is_closed ||
      (self->has_dropped && packet->kind == MYAKU_PACKET_SAMPLES))
    return;
  g_queue_push_tail(&self->incoming, myaku_packet_copy(packet));
  self->incoming_size += sizeof *packet + packet->samples.count * sizeof(gint32);
  if (self->incoming_size > BATCH_SIZE && !self->is_urgent && !self->error)
    hurry(self);
}

static void
receive(const MyakuPacket *packet, gpointer user_data)
{
  myaku_recorder_push(user_data, packet);
}

MyakuSink
myaku_recorder_get_sink(MyakuRecorder *self)
{
  return (MyakuSink){receive, self};
}

void
myaku_recorder_set_patient(MyakuRecorder *self, gint64 patient_key)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->mutex);

  self->orders.patient_key = patient_key;
  self->orders.patient_serial++;
  hurry(self);
}

gint64
myaku_recorder_get_id(MyakuRecorder *self)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->mutex);

  return self->id;
}

char *
myaku_recorder_dup_problem(MyakuRecorder *self)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->mutex);

  if (!self->error)
    return NULL;
  return g_strdup_printf(
      "%s%s %s", self->error->message, g_str_has_suffix(self->error->message, ".") ? "" : ".",
      self->has_dropped ? _("Memory is full too, so new samples are being lost.")
                        : _("The recording is kept in memory until it can be saved."));
}

/* A lock is waited out for as long as any other writer would. */
static gboolean
is_worth_waiting(MyakuRecorder *self)
{
  return g_error_matches(self->error, MYAKU_ERROR, MYAKU_ERROR_BUSY) &&
         g_get_monotonic_time() - self->failing_since_us <
             (MYAKU_POOL_PATIENCE_MS - LOCK_PATIENCE_MS) * G_TIME_SPAN_MILLISECOND;
}

/* With the mutex held: waits for the outcome of an attempt that begins after this call. */
static gboolean
await_attempt(MyakuRecorder *self, GError **error)
{
  do {
    guint64 wanted = self->n_begun + 1;

    hurry(self);
    while (self->n_ended < wanted && !self->is_closed)
      g_cond_wait(&self->cond, &self->mutex);
  } while (is_worth_waiting(self));
  if (self->error)
    g_propagate_error(error, g_error_copy(self->error));
  return !self->error;
}

gboolean
myaku_recorder_wait_for_room(MyakuRecorder *self, GError **error)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->mutex);

  if (self->incoming_size + self->backlog_size < ROOM_SIZE)
    return TRUE;
  /* An attempt for each packet would bring the source to a standstill. */
  if (self->error && !is_worth_waiting(self)) {
    g_propagate_error(error, g_error_copy(self->error));
    return FALSE;
  }
  return await_attempt(self, error);
}

gboolean
myaku_recorder_flush(MyakuRecorder *self, GError **error)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->mutex);

  return await_attempt(self, error);
}

gboolean
myaku_recorder_finish(MyakuRecorder *self, double duration_s, GError **error)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->mutex);

  self->orders.goal = GOAL_FINISH;
  self->orders.duration_s = duration_s;
  return await_attempt(self, error);
}

gboolean
myaku_recorder_abandon(MyakuRecorder *self, GError **error)
{
  g_mutex_lock(&self->mutex);

  /* Once the thread has ended, nothing else uses the id. */
  gboolean was_finished = self->is_closed && self->orders.goal == GOAL_FINISH;

  self->orders.goal = GOAL_ABANDON;

  gboolean succeeded = await_attempt(self, error);

  g_mutex_unlock(&self->mutex);
  return was_finished ? discard(self, self->id, error) : succeeded;
}
