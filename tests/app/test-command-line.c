#include <signal.h>

#include "app/harness.h"
#include "store/recordings.h"

static GSubprocess *
launch(const char *const *words)
{
  g_autoptr(GSubprocessLauncher) launcher =
      g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_MERGE);
  g_autoptr(GStrvBuilder) builder = g_strv_builder_new();

  g_strv_builder_add(builder, MYAKU_PATH);
  g_strv_builder_addv(builder, (const char **)words);

  g_auto(GStrv) argv = g_strv_builder_end(builder);

  /* A test's own folders hide the system's icons and MIME data. */
  g_subprocess_launcher_unsetenv(launcher, "XDG_DATA_DIRS");
  g_subprocess_launcher_setenv(launcher, "XDG_DATA_HOME", g_get_user_data_dir(), TRUE);
  g_subprocess_launcher_setenv(launcher, "G_DEBUG", "fatal-warnings", TRUE);
  return g_subprocess_launcher_spawnv(launcher, (const char *const *)argv, NULL);
}

static void
assert_ends(GSubprocess *process, int status, const char *words)
{
  g_autofree char *output = NULL;

  g_assert_true(g_subprocess_communicate_utf8(process, NULL, NULL, &output, NULL, NULL));
  g_test_message("%s", output);
  myaku_assert_contains(output, words);
  g_assert_true(g_subprocess_get_if_exited(process));
  g_assert_cmpint(g_subprocess_get_exit_status(process), ==, status);
  g_object_unref(process);
}

static void
test_usage(void)
{
  assert_ends(launch((const char *[]){"--version", NULL}), 0, MYAKU_VERSION);
  assert_ends(launch((const char *[]){"--help", NULL}), 0, "--sensor=ADDRESS");
  assert_ends(launch((const char *[]){"--sonser", NULL}), 2, "--sonser");
  assert_ends(launch((const char *[]){"a.csv", "--sensor", "sim:rest", NULL}), 2,
              "one file or one sensor");
}

static gboolean
has_recording(MyakuStore *store, MyakuRecordingState state, MyakuOrigin origin)
{
  g_autoptr(GPtrArray) recordings = myaku_store_list_recordings(store, MYAKU_ANY_PATIENT, NULL);
  const MyakuRecording *last = recordings->len > 0 ? recordings->pdata[recordings->len - 1] : NULL;

  return last && last->state == state && last->origin == origin;
}

static void
record_until_terminated(MyakuStore *store, const char *const *words, MyakuOrigin origin)
{
  GSubprocess *process = launch(words);

  myaku_test_wait_until(has_recording(store, MYAKU_RECORDING_RUNNING, origin));
  g_subprocess_send_signal(process, SIGTERM);
  assert_ends(process, 0, "");
  g_assert_true(has_recording(store, MYAKU_RECORDING_COMPLETE, origin));
}

static void
test_sensor(void)
{
  g_autofree char *path = myaku_test_scratch_path("clinic.db");
  g_autoptr(MyakuStore) store = myaku_store_open(path, NULL);

  record_until_terminated(store, (const char *[]){"--db", path, "--sensor", "sim:rest", NULL},
                          MYAKU_ORIGIN_SIMULATED);
}

static void
test_file(void)
{
  g_autofree char *path = myaku_test_data_path("bidmc/bidmc_09_Signals.csv");
  g_autoptr(MyakuStore) store = myaku_store_open(NULL, NULL);

  if (path)
    record_until_terminated(store, (const char *[]){path, NULL}, MYAKU_ORIGIN_FILE);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/command-line/usage", test_usage);
  g_test_add_func("/command-line/sensor", test_sensor);
  g_test_add_func("/command-line/file", test_file);
  return g_test_run();
}
