/* A recording survives a killed program, a full disk and a locked database. */
#include <glib/gstdio.h>
#include <math.h>
#include <sys/resource.h>

#include "store/backup.h"
#include "store/clinic.h"
#include "store/replay.h"

#define MAX_LOSS_S 2.0
#define N_RECORDERS 5

typedef struct {
  GSubprocess *process;
  GDataInputStream *lines;
  gint64 id;
  double told_s; /* the latest time for which it printed measures */
} Recording;

/* FALSE at the end of the output. */
static gboolean
read_event(Recording *self)
{
  g_autofree char *line = g_data_input_stream_read_line(self->lines, NULL, NULL, NULL);
  g_autoptr(JsonNode) node = line ? json_from_string(line, NULL) : NULL;

  if (!node)
    return FALSE;

  JsonObject *event = json_node_get_object(node);

  if (g_str_equal(json_object_get_string_member(event, "event"), "started"))
    self->id = json_object_get_int_member(event, "recording");
  if (json_object_has_member(event, "measures"))
    self->told_s = json_object_get_double_member_with_default(event, "time_s", self->told_s);
  return TRUE;
}

static Recording
start_recording(MyakuStore *store, const char *extra_option)
{
  Recording self = {0};

  assert_succeeds(self.process = g_subprocess_new(
                      G_SUBPROCESS_FLAGS_STDOUT_PIPE, &error, myaku_test_cli_path(), "record",
                      "--json", "--sensor", "sim:rest", "--patient", "1", "--seconds", "9000",
                      "--db", myaku_store_get_path(store), extra_option, NULL));
  self.lines = g_data_input_stream_new(g_subprocess_get_stdout_pipe(self.process));
  g_assert_true(read_event(&self));
  g_assert_cmpint(self.id, >, 0);
  return self;
}

static void
kill_recording(Recording *self)
{
  g_subprocess_force_exit(self->process);
  while (read_event(self))
    continue;
  assert_succeeds(g_subprocess_wait(self->process, NULL, &error));
  g_assert_cmpint(g_subprocess_get_term_sig(self->process), ==, SIGKILL);
  g_object_unref(self->lines);
  g_object_unref(self->process);
}

static void
count_unbroken(const MyakuPacket *packet, gpointer count)
{
  if (packet->kind != MYAKU_PACKET_SAMPLES || packet->samples.channel != 0)
    return;
  g_assert_cmpint(packet->samples.index, ==, *(gint64 *)count);
  *(gint64 *)count += (gint64)packet->samples.count;
}

static void
check_survivor(MyakuStore *store, const Recording *recording)
{
  g_autoptr(MyakuSource) source = NULL;
  gint64 count = 0;
  MyakuSink sink = {count_unbroken, &count};

  g_assert_cmpint(clinic_get_state(store, recording->id), ==, MYAKU_RECORDING_INTERRUPTED);
  assert_succeeds(source = myaku_store_open_source(store, recording->id, 0, &error));
  assert_succeeds(myaku_source_read(source, INFINITY, &sink, &error));

  double saved_s = (double)count / myaku_source_get_setup(source)->channels[0].rate_hz;

  /* Measures come once a second, so the sensor was up to a second further than it told. */
  g_test_message("Told %.0f s, saved %.2f s", recording->told_s, saved_s);
  g_assert_cmpfloat(saved_s, >=, recording->told_s + 1 - MAX_LOSS_S);
}

/* Several at once, so that some die while others write. */
static void
test_killed_live(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  Recording recordings[N_RECORDERS];

  clinic_add_patient(store, "1", "One", 0);
  for (guint i = 0; i < N_RECORDERS; i++)
    recordings[i] = start_recording(store, NULL);
  while (recordings[0].told_s < 3)
    g_assert_true(read_event(&recordings[0]));
  for (guint i = 0; i < N_RECORDERS; i++) {
    g_assert_cmpint(clinic_get_state(store, recordings[i].id), ==, MYAKU_RECORDING_RUNNING);
    g_usleep(g_test_rand_int_range(0, 600000));
    kill_recording(&recordings[i]);
    check_survivor(store, &recordings[i]);
  }
  clinic_assert_sound(myaku_store_get_path(store));
}

/* Unpaced, it spends most of its time writing, and no other program keeps the log open. */
static void
test_killed_writing(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");

  clinic_add_patient(store, "1", "One", 0);
  for (guint i = 0; i < 6; i++) {
    Recording recording = start_recording(store, "--fast");

    g_clear_object(&store);
    for (int n_lines = g_test_rand_int_range(0, 600); n_lines > 0; n_lines--)
      g_assert_true(read_event(&recording));
    g_usleep(g_test_rand_int_range(0, 5000));
    kill_recording(&recording);
    store = clinic_open("clinic.db");
    check_survivor(store, &recording);
  }
  assert_succeeds(myaku_backup_verify(myaku_store_get_path(store), NULL, NULL, &error));
}

static void
wait_for_problem(MyakuRecorder *recorder, const char *words)
{
  for (;; g_usleep(10000)) {
    g_autofree char *problem = myaku_recorder_dup_problem(recorder);

    if (words ? problem && strstr(problem, words) : !problem)
      return;
  }
}

static void
limit_files_to(rlim_t size)
{
  struct rlimit limit;

  g_assert_cmpint(getrlimit(RLIMIT_FSIZE, &limit), ==, 0);
  limit.rlim_cur = MIN(size, limit.rlim_max);
  g_assert_cmpint(setrlimit(RLIMIT_FSIZE, &limit), ==, 0);
}

static void
test_full_disk(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  g_autofree char *log = g_strconcat(myaku_store_get_path(store), "-wal", NULL);
  gint64 earlier = clinic_record(store, 0, 30);
  g_autoptr(MyakuRecorder) recorder = clinic_start(store, 0);
  GStatBuf status;

  clinic_push(recorder, 0, 10);
  assert_succeeds(myaku_recorder_flush(recorder, &error));
  g_assert_cmpint(g_stat(log, &status), ==, 0);
  /* Room for part of the next transaction. */
  limit_files_to((rlim_t)status.st_size + 6000);
  clinic_push(recorder, 10, 100);
  wait_for_problem(recorder, "disk is full");
  clinic_push(recorder, 100, 120);
  assert_fails(myaku_recorder_finish(recorder, 0, &error), MYAKU_ERROR_NO_SPACE, "disk is full");
  g_assert_cmpint(clinic_count_samples(store, earlier), ==, 30 * CLINIC_ECG_HZ);
  g_assert_cmpint(clinic_count_samples(store, earlier + 1), ==, 10 * CLINIC_ECG_HZ);

  limit_files_to(RLIM_INFINITY);
  wait_for_problem(recorder, NULL);
  assert_succeeds(myaku_recorder_finish(recorder, 0, &error));
  g_assert_cmpint(clinic_count_samples(store, earlier + 1), ==, 120 * CLINIC_ECG_HZ);
  clinic_assert_sound(myaku_store_get_path(store));
}

/* It has far more to save than the recorder takes before it holds a fast source up. */
static void
test_fast_source_goes_on_while_full(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  g_autoptr(MyakuRecorder) recorder = clinic_start(store, 0);

  assert_succeeds(myaku_recorder_flush(recorder, &error));
  limit_files_to(1);
  clinic_push(recorder, 0, 1000);
  wait_for_problem(recorder, "disk is full");
  /* An attempt to save for each call would take many minutes. */
  for (guint i = 0; i < 100000; i++)
    assert_fails(myaku_recorder_wait_for_room(recorder, &error), MYAKU_ERROR_NO_SPACE, "full");
  limit_files_to(RLIM_INFINITY);
  assert_succeeds(myaku_recorder_finish(recorder, 0, &error));
  g_assert_cmpint(clinic_count_samples(store, 1), ==, 1000 * CLINIC_ECG_HZ);
}

static void
test_running_recording_stays_with_its_patient(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  gint64 key = clinic_add_patient(store, "1", "One", 0);
  g_autoptr(MyakuRecorder) recorder = clinic_start(store, key);

  assert_succeeds(myaku_recorder_flush(recorder, &error));

  g_autoptr(MyakuTestRun) run = myaku_test_run_cli("recordings", "move", "1", "--nobody", "--db",
                                                   myaku_store_get_path(store), NULL);

  g_assert_cmpint(run->status, ==, 1);
  myaku_assert_contains(run->err, "while it is running");
}

static void
count_call(gpointer count)
{
  g_atomic_int_inc((int *)count);
}

static void
test_locked_from_the_start(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  g_autoptr(MyakuSetup) setup = clinic_new_setup();
  sqlite3 *other = clinic_connect(myaku_store_get_path(store));
  int n_calls = 0;

  g_assert_cmpint(sqlite3_exec(other, "BEGIN EXCLUSIVE", NULL, NULL, NULL), ==, SQLITE_OK);

  MyakuRecorder *recorder = myaku_recorder_new(
      store, setup, &(MyakuRecorderOptions){.notify = count_call, .user_data = &n_calls});

  clinic_push(recorder, 0, 10);
  wait_for_problem(recorder, "locked");
  g_assert_cmpint(myaku_recorder_get_id(recorder), ==, 0);
  g_assert_cmpuint(clinic_count_patients(store), ==, 0);
  clinic_push(recorder, 10, 20);
  sqlite3_close(other);
  wait_for_problem(recorder, NULL);
  assert_succeeds(myaku_recorder_finish(recorder, 0, &error));
  g_assert_cmpint(clinic_count_samples(store, myaku_recorder_get_id(recorder)), ==,
                  20 * CLINIC_ECG_HZ);
  myaku_recorder_free(recorder);
  g_assert_cmpint(n_calls, ==, 2);
}

static void
read_until(Recording *recording, const char *words)
{
  for (;;) {
    g_autofree char *line = g_data_input_stream_read_line(recording->lines, NULL, NULL, NULL);

    g_assert_nonnull(line);
    if (strstr(line, words))
      return;
  }
}

static void
test_monitoring_goes_on_while_locked(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  sqlite3 *other = clinic_connect(myaku_store_get_path(store));

  clinic_add_patient(store, "1", "One", 0);

  Recording recording = start_recording(store, NULL);

  g_assert_cmpint(sqlite3_exec(other, "BEGIN EXCLUSIVE", NULL, NULL, NULL), ==, SQLITE_OK);
  read_until(&recording, "locked");
  read_until(&recording, "\"measures\"");
  sqlite3_close(other);
  for (double wanted_s = INFINITY; recording.told_s < wanted_s;) {
    g_assert_true(read_event(&recording));
    if (recording.told_s > 0)
      wanted_s = fmin(wanted_s, recording.told_s + 1);
  }
  kill_recording(&recording);
  check_survivor(store, &recording);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/mishaps/killed-live", test_killed_live);
  g_test_add_func("/mishaps/killed-writing", test_killed_writing);
  g_test_add_func("/mishaps/full-disk", test_full_disk);
  g_test_add_func("/mishaps/fast-source-while-full", test_fast_source_goes_on_while_full);
  g_test_add_func("/mishaps/move-while-running", test_running_recording_stays_with_its_patient);
  g_test_add_func("/mishaps/locked-from-the-start", test_locked_from_the_start);
  g_test_add_func("/mishaps/monitoring-goes-on-while-locked", test_monitoring_goes_on_while_locked);
  return g_test_run();
}
