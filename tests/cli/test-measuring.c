/* beats, analyze and record, as an outside program sees them. */
#include <math.h>
#include <signal.h>

#include "support/support.h"

static JsonObject *
measure_in(JsonNode *root, const char *name)
{
  return json_object_get_object_member(
      json_object_get_object_member(json_node_get_object(root), "measures"), name);
}

static void
assert_refused(MyakuTestRun *taken, int status, const char *cause)
{
  g_autoptr(MyakuTestRun) run = taken;

  g_assert_cmpint(run->status, ==, status);
  g_assert_cmpstr(run->out, ==, "");
  myaku_assert_contains(run->err, cause);
}

static void
test_refusals(void)
{
  assert_refused(myaku_test_run_cli("measure", NULL), 2, "measure");
  assert_refused(myaku_test_run_cli("analyze", NULL), 2, "FILE");
  assert_refused(myaku_test_run_cli("analyze", "x.csv", "--age", "old", NULL), 2, "--age");
  assert_refused(myaku_test_run_cli("analyze", "x.csv", "--sex", "x", NULL), 2, "--sex");
  assert_refused(myaku_test_run_cli("beats", "absent.csv", NULL), 1, "absent.csv");
  assert_refused(myaku_test_run_cli("record", NULL), 2, "--sensor");
  assert_refused(myaku_test_run_cli("record", "--sensor", "sim:rest", "--fast", NULL), 2,
                 "--seconds");
  assert_refused(myaku_test_run_cli("record", "--sensor", "sim:nonsense", NULL), 1, "nonsense");
  assert_refused(myaku_test_run_cli("record", "--sensor", "sim:rest", "--patient", "Nobody", NULL),
                 1, "Nobody");
  assert_refused(myaku_test_run_cli("export", "--recording", "1", "-o", "x.doc", NULL), 2, ".pdf");
}

static void
test_analyze_real_recording(void)
{
  g_autofree char *path = myaku_test_data_path("bidmc/bidmc_09_Signals.csv");

  if (!path)
    return;

  g_autoptr(MyakuTestRun) both = myaku_test_run_cli("analyze", path, "--age", "64", "--json", NULL);
  g_autoptr(MyakuTestRun) pulse =
      myaku_test_run_cli("analyze", path, "--signal", "ppg", "--json", NULL);
  g_autoptr(JsonNode) from_both = myaku_test_run_json(both);
  g_autoptr(JsonNode) from_pulse = myaku_test_run_json(pulse);

  g_assert_cmpfloat_with_epsilon(
      json_object_get_double_member(measure_in(from_both, "heart_rate"), "value"),
      json_object_get_double_member(measure_in(from_pulse, "pulse_rate"), "value"), 1);
  g_assert_cmpstr(json_object_get_string_member(measure_in(from_both, "heart_rate"), "unit"), ==,
                  "bpm");
  g_assert_nonnull(json_object_get_string_member(measure_in(from_both, "diabetes_risk"), "value"));
  g_assert_true(json_object_get_null_member(measure_in(from_pulse, "heart_rate"), "value"));
  myaku_assert_contains(
      json_object_get_string_member(measure_in(from_pulse, "diabetes_risk"), "reason"), "age");
}

static void
test_beats_of_intervals(void)
{
  g_autofree char *path = myaku_test_write_file("rr.txt", "RR (ms)\n800\n810\n790\n805\n", -1);
  g_autoptr(MyakuTestRun) lines = myaku_test_run_cli("beats", path, NULL);
  g_autoptr(MyakuTestRun) json = myaku_test_run_cli("beats", path, "--json", NULL);
  g_autoptr(JsonNode) root = myaku_test_run_json(json);
  JsonArray *beats = json_object_get_array_member(json_node_get_object(root), "beats");

  g_assert_true(g_str_has_suffix(lines->out, "2.4000\tnormal\n3.2050\tnormal\n"));
  g_assert_cmpfloat(
      json_object_get_double_member(
          json_array_get_object_element(beats, json_array_get_length(beats) - 1), "interval_ms"),
      ==, 805);
}

static void
test_flat_line_gives_reasons(void)
{
  g_autoptr(GString) text = g_string_new("ECG\n");

  for (guint i = 0; i < 5000; i++)
    g_string_append(text, "512\n");

  g_autofree char *path = myaku_test_write_file("flat.csv", text->str, -1);
  g_autoptr(MyakuTestRun) beats = myaku_test_run_cli("beats", path, "--rate", "250", NULL);
  g_autoptr(MyakuTestRun) analysis =
      myaku_test_run_cli("analyze", path, "--rate", "250", "--json", NULL);
  g_autoptr(JsonNode) root = myaku_test_run_json(analysis);

  g_assert_cmpint(beats->status, ==, 0);
  g_assert_cmpstr(beats->out, ==, "");
  g_assert_true(json_object_get_null_member(measure_in(root, "heart_rate"), "value"));
  myaku_assert_contains(beats->err,
                        json_object_get_string_member(measure_in(root, "heart_rate"), "reason"));
}

static void
test_record_lines(void)
{
  g_autoptr(MyakuTestRun) run = myaku_test_run_cli("record", "--sensor", "sim:slow", "--seconds",
                                                   "30", "--fast", "--json", NULL);
  g_auto(GStrv) lines = g_strsplit(g_strchomp(run->out), "\n", -1);
  guint n_seconds = 0;

  g_assert_cmpint(run->status, ==, 0);
  g_assert_true(g_str_has_prefix(lines[0], "{\"event\":\"started\",\"recording\":1,"));
  for (char **line = lines; *line; line++) {
    g_autoptr(JsonNode) root = json_from_string(*line, NULL);
    JsonObject *event = json_node_get_object(root);

    if (g_str_equal(json_object_get_string_member(event, "event"), "measures"))
      g_assert_cmpfloat(json_object_get_double_member(event, "time_s"), ==, ++n_seconds);
  }
  g_assert_cmpuint(n_seconds, ==, 30);
  myaku_assert_contains(run->out, "{\"event\":\"alarm\"");
  myaku_assert_contains(lines[g_strv_length(lines) - 1], "\"finished\"");
}

static void
test_record_leaves_one_whole_file(void)
{
  g_autofree char *path = myaku_test_scratch_path("whole.db");
  g_autofree char *log = g_strconcat(path, "-wal", NULL);
  g_autoptr(MyakuTestRun) run = myaku_test_run_cli("record", "--sensor", "sim:rest", "--seconds",
                                                   "5", "--fast", "--db", path, NULL);

  g_assert_cmpint(run->status, ==, 0);
  g_assert_true(g_file_test(path, G_FILE_TEST_EXISTS));
  g_assert_false(g_file_test(log, G_FILE_TEST_EXISTS));
}

static void
test_record_takes_a_files_options(void)
{
  g_autoptr(GString) samples = g_string_new("ECG\n");

  for (guint i = 0; i < 500; i++)
    g_string_append_printf(samples, "%u\n", i % 7);

  g_autofree char *path = myaku_test_write_file("no-rate.csv", samples->str, -1);
  g_autofree char *address = g_strconcat("file:", path, NULL);
  g_autoptr(MyakuTestRun) run =
      myaku_test_run_cli("record", "--sensor", address, "--rate", "125", "--fast", NULL);
  g_autoptr(MyakuTestRun) slow =
      myaku_test_run_cli("record", "--sensor", "sim:rest", "--seconds", "2.5", "--fast", NULL);
  g_autoptr(MyakuTestRun) list = myaku_test_run_cli("recordings", "--json", NULL);

  g_assert_cmpint(run->status, ==, 0);
  g_assert_cmpint(slow->status, ==, 0);
  myaku_assert_contains(list->out, "\"duration_s\":4,");
  /* The simulator's temperature, once a second, does not round this up. */
  myaku_assert_contains(list->out, "\"duration_s\":2.5,");
}

static void
test_interrupt_closes_the_recording(void)
{
  g_autofree char *db = myaku_test_scratch_path("clinic.db");
  g_autoptr(GSubprocess) child =
      g_subprocess_new(G_SUBPROCESS_FLAGS_STDOUT_PIPE, NULL, myaku_test_cli_path(), "record",
                       "--sensor", "sim:rest", "--json", "--db", db, NULL);
  char first;

  g_assert_cmpint(g_input_stream_read(g_subprocess_get_stdout_pipe(child), &first, 1, NULL, NULL),
                  ==, 1);
  g_subprocess_send_signal(child, SIGINT);
  g_assert_true(g_subprocess_wait_check(child, NULL, NULL));

  g_autoptr(MyakuTestRun) list = myaku_test_run_cli("recordings", "--json", "--db", db, NULL);

  myaku_assert_contains(list->out, "\"complete\":true");
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/cli/refusals", test_refusals);
  g_test_add_func("/cli/analyze/real-recording", test_analyze_real_recording);
  g_test_add_func("/cli/analyze/flat-line", test_flat_line_gives_reasons);
  g_test_add_func("/cli/beats/intervals", test_beats_of_intervals);
  g_test_add_func("/cli/record/lines", test_record_lines);
  g_test_add_func("/cli/record/one-whole-file", test_record_leaves_one_whole_file);
  g_test_add_func("/cli/record/file-options", test_record_takes_a_files_options);
  g_test_add_func("/cli/record/interrupt", test_interrupt_closes_the_recording);
  return g_test_run();
}
