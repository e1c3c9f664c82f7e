#include "monitor/visit.h"

#include <glib/gi18n-lib.h>

#include "monitor/closing.h"
#include "monitor/mailbox.h"
#include "monitor/settings.h"
#include "sensors/playback.h"
#include "store/patients.h"
#include "store/recordings.h"

#define CLOSING_RETRY_MS 1000

struct _MyakuVisit {
  GObject parent_instance;

  MyakuStore *store;
  MyakuMonitor *monitor;
  MyakuMailbox *mailbox;
  gint64 started_unix_s;

  /* Shared with the monitor's thread, which makes the recorder. */
  GMutex mutex;
  gint64 patient_key;
  MyakuRecorder *recorder;

  MyakuPerson typed_person;
  /* Kept until the end, when it is sure whose they are. */
  GHashTable *learnt;
  gint64 recording_id;
  char *problem;
  GSource *retry;
  gboolean closing;
  gboolean closing_is_stale; /* the person changed while it ran */
  gboolean finished;
};

G_DEFINE_FINAL_TYPE(MyakuVisit, myaku_visit, G_TYPE_OBJECT)

enum {
  RECORDING,
  PROBLEM,
  FINISHED,
  N_SIGNALS
};

static guint signals[N_SIGNALS];

static void close_visit(MyakuVisit *self);

static MyakuRecorder *
get_recorder(MyakuVisit *self)
{
  return g_atomic_pointer_get(&self->recorder);
}

/* On the recorder's thread. */
static void
on_recorder_changed(gpointer user_data)
{
  myaku_mailbox_post(MYAKU_VISIT(user_data)->mailbox, (MyakuLetter){MYAKU_LETTER_RECORDER});
}

/* On the monitor's thread. Settings that cannot be read are reported by the reload that follows. */
static GVariant *
tap_described(MyakuSetup *setup, gpointer user_data)
{
  MyakuVisit *self = user_data;

  g_mutex_lock(&self->mutex);

  MyakuRecorderOptions options = {
      .patient_key = self->patient_key,
      .address = myaku_sensor_get_address(myaku_monitor_get_sensor(self->monitor)),
      .started_unix_s = self->started_unix_s,
      .notify = on_recorder_changed,
      .user_data = self,
  };

  g_atomic_pointer_set(&self->recorder, myaku_recorder_new(self->store, setup, &options));
  g_mutex_unlock(&self->mutex);
  return myaku_gather_settings(self->store, options.patient_key, setup, NULL, NULL);
}

/* On the monitor's thread. The recorder itself tells of a failure to make room. */
static void
tap_received(const MyakuPacket *packet, gpointer user_data)
{
  MyakuVisit *self = user_data;

  myaku_recorder_push(self->recorder, packet);
  if (myaku_sensor_is_unpaced(myaku_monitor_get_sensor(self->monitor)))
    myaku_recorder_wait_for_room(self->recorder, NULL);
}

static void
set_problem(MyakuVisit *self, const char *problem)
{
  if (g_strcmp0(problem, self->problem) == 0)
    return;
  g_free(self->problem);
  self->problem = g_strdup(problem);
  g_signal_emit(self, signals[PROBLEM], 0);
}

static void
take_recording_id(MyakuVisit *self)
{
  if (self->recording_id == 0 && (self->recording_id = myaku_recorder_get_id(get_recorder(self))))
    g_signal_emit(self, signals[RECORDING], 0);
}

static void
follow_recorder(gpointer user_data)
{
  g_autoptr(MyakuVisit) self = g_object_ref(user_data);
  g_autofree char *problem = get_recorder(self) ? myaku_recorder_dup_problem(self->recorder) : NULL;

  for (MyakuLetter *letter; (letter = myaku_mailbox_take(self->mailbox));)
    myaku_letter_free(letter);
  if (!myaku_monitor_get_setup(self->monitor) || self->finished)
    return;
  take_recording_id(self);
  if (!self->retry)
    set_problem(self, problem);
}

static void
finish(MyakuVisit *self)
{
  self->finished = TRUE;
  g_signal_emit(self, signals[FINISHED], 0);
}

static void
cancel_retry(MyakuVisit *self)
{
  if (self->retry)
    g_source_destroy(self->retry);
  g_clear_pointer(&self->retry, g_source_unref);
}

static gboolean
on_retry(gpointer user_data)
{
  close_visit(user_data);
  return G_SOURCE_REMOVE;
}

static void
retry_closing(MyakuVisit *self)
{
  self->retry = g_timeout_source_new(CLOSING_RETRY_MS);
  g_source_set_callback(self->retry, on_retry, self, NULL);
  g_source_attach(self->retry, g_main_context_get_thread_default());
}

static void
on_closed(GObject *object, GAsyncResult *result, gpointer user_data)
{
  MyakuVisit *self = MYAKU_VISIT(object);
  g_autoptr(GError) error = NULL;
  g_autoptr(MyakuResults) results = myaku_close_finish(result, &error);

  self->closing = FALSE;
  cancel_retry(self);
  take_recording_id(self);
  if (self->closing_is_stale) {
    close_visit(self);
  } else if (error && !g_error_matches(error, MYAKU_ERROR, MYAKU_ERROR_NOT_FOUND)) {
    retry_closing(self);
    set_problem(self, error->message);
  } else {
    set_problem(self, NULL);
    if (results)
      myaku_monitor_replace_results(self->monitor, results);
    if (!self->finished)
      finish(self);
  }
}

/* Also after the end, when the person has changed and the results with them. */
static void
close_visit(MyakuVisit *self)
{
  self->closing_is_stale = self->closing;
  if (self->closing)
    return;
  self->closing = TRUE;
  myaku_close_async(self,
                    &(MyakuClosing){
                        .store = self->store,
                        .recorder = self->recorder,
                        .patient_key = self->patient_key,
                        .typed_person = self->typed_person,
                        .sensor = myaku_monitor_get_setup(self->monitor)->name,
                        .learnt = self->learnt,
                    },
                    on_closed);
}

static void
on_monitor_changed(MyakuVisit *self)
{
  if (myaku_monitor_is_running(self->monitor))
    return;
  if (get_recorder(self))
    close_visit(self);
  else
    finish(self);
}

static void
on_remember(MyakuVisit *self, const char *key, GVariant *value)
{
  g_hash_table_insert(self->learnt, g_strdup(key), g_variant_ref(value));
}

static void
on_store_changed(MyakuVisit *self, guint changes)
{
  if (changes & (MYAKU_CHANGED_PATIENTS | MYAKU_CHANGED_CUFF | MYAKU_CHANGED_SETTINGS))
    myaku_visit_reload(self);
}

static void
myaku_visit_finalize(GObject *object)
{
  MyakuVisit *self = MYAKU_VISIT(object);

  /* Others may still hold the monitor, but its thread must let go of the tap. */
  myaku_monitor_stop(self->monitor);
  g_object_unref(self->monitor);
  cancel_retry(self);
  g_clear_pointer(&self->recorder, myaku_recorder_free);
  myaku_mailbox_free(self->mailbox);
  g_object_unref(self->store);
  g_hash_table_unref(self->learnt);
  g_free(self->problem);
  g_mutex_clear(&self->mutex);
  G_OBJECT_CLASS(myaku_visit_parent_class)->finalize(object);
}

static void
myaku_visit_class_init(MyakuVisitClass *klass)
{
  static const char *const names[] = {
      [RECORDING] = "recording", [PROBLEM] = "problem", [FINISHED] = "finished"};

  G_OBJECT_CLASS(klass)->finalize = myaku_visit_finalize;
  for (guint i = 0; i < N_SIGNALS; i++)
    signals[i] = g_signal_new(names[i], MYAKU_TYPE_VISIT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                              G_TYPE_NONE, 0);
}

static void
myaku_visit_init(MyakuVisit *self)
{
  g_mutex_init(&self->mutex);
  self->mailbox = myaku_mailbox_new(g_main_context_get_thread_default(), follow_recorder, self);
  self->learnt =
      g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_variant_unref);
}

MyakuVisit *
myaku_visit_new(MyakuStore *store, MyakuSensor *sensor, gint64 patient_key)
{
  MyakuVisit *self = g_object_new(MYAKU_TYPE_VISIT, NULL);

  self->store = g_object_ref(store);
  self->patient_key = patient_key;
  self->monitor = myaku_monitor_new(sensor);
  myaku_monitor_set_tap(self->monitor, &(MyakuMonitorTap){tap_described, tap_received, self});
  g_signal_connect_object(self->monitor, "described", G_CALLBACK(myaku_visit_reload), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(self->monitor, "described", G_CALLBACK(follow_recorder), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(self->monitor, "changed", G_CALLBACK(on_monitor_changed), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(self->monitor, "remember", G_CALLBACK(on_remember), self,
                          G_CONNECT_SWAPPED);
  return self;
}

MyakuMonitor *
myaku_visit_get_monitor(MyakuVisit *self)
{
  return self->monitor;
}

void
myaku_visit_set_start_time(MyakuVisit *self, gint64 unix_s)
{
  self->started_unix_s = unix_s;
}

void
myaku_visit_start(MyakuVisit *self)
{
  /* The store signals in the context where it was opened, which a backdated visit may not share. */
  if (self->started_unix_s == 0)
    g_signal_connect_object(self->store, "changed", G_CALLBACK(on_store_changed), self,
                            G_CONNECT_SWAPPED);
  myaku_visit_reload(self);
  myaku_monitor_start(self->monitor);
}

void
myaku_visit_stop(MyakuVisit *self)
{
  myaku_monitor_stop(self->monitor);
}

gboolean
myaku_visit_is_finished(MyakuVisit *self)
{
  return self->finished;
}

void
myaku_visit_flush(MyakuVisit *self)
{
  if (get_recorder(self) && !self->problem)
    myaku_recorder_flush(self->recorder, NULL);
}

gint64
myaku_visit_get_recording_id(MyakuVisit *self)
{
  return self->recording_id;
}

const char *
myaku_visit_get_problem(MyakuVisit *self)
{
  return self->problem;
}

static void
apply_new_person(MyakuVisit *self)
{
  if (myaku_monitor_is_running(self->monitor))
    myaku_visit_reload(self);
  else if (get_recorder(self))
    close_visit(self);
}

gboolean
myaku_visit_set_patient(MyakuVisit *self, gint64 patient_key, GError **error)
{
  g_autoptr(MyakuPatient) patient =
      patient_key ? myaku_store_get_patient(self->store, patient_key, error) : NULL;
  gboolean ended = !myaku_monitor_is_running(self->monitor) && self->recording_id;

  if (patient_key && !patient)
    return FALSE;
  if (ended && !myaku_store_move_recording(self->store, self->recording_id, patient_key, error))
    return FALSE;
  g_mutex_lock(&self->mutex);
  self->patient_key = patient_key;
  if (self->recorder)
    myaku_recorder_set_patient(self->recorder, patient_key);
  g_mutex_unlock(&self->mutex);
  apply_new_person(self);
  return TRUE;
}

void
myaku_visit_set_person(MyakuVisit *self, const MyakuPerson *person)
{
  self->typed_person = *person;
  if (self->patient_key == 0)
    apply_new_person(self);
}

static gboolean
configure_monitor(MyakuVisit *self, GError **error)
{
  const MyakuSetup *setup = myaku_monitor_get_setup(self->monitor);
  gint64 unix_s = self->started_unix_s ? self->started_unix_s : g_get_real_time() / G_USEC_PER_SEC;
  g_autoptr(MyakuPatient) patient = NULL;
  g_autoptr(GVariant) settings = NULL;

  if (self->patient_key &&
      !(patient = myaku_store_get_patient(self->store, self->patient_key, error)))
    return FALSE;

  MyakuPerson person = patient ? myaku_patient_get_person(patient, unix_s) : self->typed_person;

  if (setup)
    settings = myaku_gather_settings(self->store, self->patient_key, setup, NULL, error);
  myaku_monitor_configure(self->monitor, &person, settings);
  return !setup || settings;
}

void
myaku_visit_reload(MyakuVisit *self)
{
  g_autoptr(GError) error = NULL;

  if (!myaku_monitor_is_running(self->monitor) || configure_monitor(self, &error))
    return;

  g_autofree char *text = g_strdup_printf(_("The settings cannot be read: %s"), error->message);

  myaku_monitor_notice(self->monitor, text);
}
