#include "store/clinic.h"

#include <math.h>

#include "store/replay.h"

MyakuStore *
clinic_open(const char *file_name)
{
  g_autofree char *path = myaku_test_scratch_path(file_name);
  MyakuStore *store = NULL;

  assert_succeeds(store = myaku_store_open(path, &error));
  return store;
}

GDate
clinic_date(guint born)
{
  GDate date = {0};

  if (born)
    g_date_set_dmy(&date, born % 100, born / 100 % 100, born / 10000);
  return date;
}

gint64
clinic_add_patient(MyakuStore *store, const char *id, const char *name, guint born)
{
  MyakuPatient patient = {.id = (char *)id, .name = (char *)name, .born = clinic_date(born)};

  assert_succeeds(patient.key = myaku_store_add_patient(store, &patient, &error));
  return patient.key;
}

guint
clinic_count_patients(MyakuStore *store)
{
  g_autoptr(GArray) keys = NULL;

  assert_succeeds(keys = myaku_store_search_patients(store, NULL, MYAKU_PATIENTS_ALL, &error));
  return keys->len;
}

MyakuSetup *
clinic_new_setup(void)
{
  MyakuSetup *setup = myaku_setup_new("Test sensor", MYAKU_ORIGIN_SIMULATED);

  myaku_setup_add_channel(setup, &(MyakuChannel){"II", "mV", MYAKU_ROLE_ECG, CLINIC_ECG_HZ,
                                                 .scale = 0.005, .baseline = 1024, .max = 4095});
  myaku_setup_add_channel(setup, &(MyakuChannel){"ir", "count", MYAKU_ROLE_IR, CLINIC_LIGHT_HZ,
                                                 .offset_s = 0.004, .scale = -1});
  myaku_setup_add_control(setup, &(MyakuControl){"led", 0, 255, 31});
  return setup;
}

/* A sawtooth with a little noise. The stored fixture holds these, so they must never change. */
gint32
clinic_sample(guint channel, gint64 index)
{
  guint32 noise = (guint32)index * 2654435761U >> 29;

  return (gint32)(channel * 100000 + index % 397 * 5 + noise);
}

MyakuRecorder *
clinic_start(MyakuStore *store, gint64 patient_key)
{
  g_autoptr(MyakuSetup) setup = clinic_new_setup();

  return myaku_recorder_new(
      store, setup, &(MyakuRecorderOptions){.patient_key = patient_key, .address = "sim:test"});
}

void
clinic_push(MyakuRecorder *recorder, double from_s, double to_s)
{
  MyakuSink sink = myaku_recorder_get_sink(recorder);

  for (guint channel = 0; channel < 2; channel++) {
    double rate_hz = channel ? CLINIC_LIGHT_HZ : CLINIC_ECG_HZ;
    gint64 first = llround(from_s * rate_hz);
    gint64 count = llround(to_s * rate_hz) - first;
    g_autofree gint32 *values = g_new(gint32, count);

    for (gint64 i = 0; i < count; i++)
      values[i] = clinic_sample(channel, first + i);
    myaku_sink_send_samples(&sink, channel, first, values, (gsize)count);
  }
}

gint64
clinic_record(MyakuStore *store, gint64 patient_key, double duration_s)
{
  g_autoptr(MyakuRecorder) recorder = clinic_start(store, patient_key);

  clinic_push(recorder, 0, duration_s);
  assert_succeeds(myaku_recorder_finish(recorder, 0, &error));
  return myaku_recorder_get_id(recorder);
}

MyakuRecordingState
clinic_get_state(MyakuStore *store, gint64 recording_id)
{
  g_autoptr(MyakuRecording) recording = NULL;

  assert_succeeds(recording = myaku_store_get_recording(store, recording_id, &error));
  return recording->state;
}

static void
check_samples(const MyakuPacket *packet, gpointer count)
{
  const MyakuSamples *samples = &packet->samples;

  for (gsize i = 0; i < samples->count; i++)
    g_assert_cmpint(samples->values[i], ==,
                    clinic_sample(samples->channel, samples->index + (gint64)i));
  if (samples->channel == 0)
    *(gint64 *)count += (gint64)samples->count;
}

gint64
clinic_count_samples(MyakuStore *store, gint64 recording_id)
{
  g_autoptr(MyakuSource) source = NULL;
  gint64 count = 0;
  MyakuSink sink = {check_samples, &count};

  assert_succeeds(source = myaku_store_open_source(store, recording_id, 0, &error));
  assert_succeeds(myaku_source_read(source, INFINITY, &sink, &error));
  return count;
}

sqlite3 *
clinic_connect(const char *path)
{
  sqlite3 *db = NULL;

  g_assert_cmpint(sqlite3_open(path, &db), ==, SQLITE_OK);
  sqlite3_busy_timeout(db, 60000);
  return db;
}

void
clinic_execute(const char *path, const char *script)
{
  sqlite3 *db = clinic_connect(path);

  if (sqlite3_exec(db, script, NULL, NULL, NULL) != SQLITE_OK)
    g_error("%s: %s", script, sqlite3_errmsg(db));
  sqlite3_close(db);
}

static int
expect_ok(void *data, int n_columns, char **values, char **names)
{
  g_assert_cmpstr(values[0], ==, "ok");
  return 0;
}

void
clinic_assert_sound(const char *path)
{
  sqlite3 *db = clinic_connect(path);

  g_assert_cmpint(
      sqlite3_exec(db, "PRAGMA integrity_check; PRAGMA foreign_key_check", expect_ok, NULL, NULL),
      ==, SQLITE_OK);
  sqlite3_close(db);
}

GBytes *
clinic_read_file(const char *path)
{
  char *contents = NULL;
  gsize size = 0;

  assert_succeeds(g_file_get_contents(path, &contents, &size, &error));
  return g_bytes_new_take(contents, size);
}
