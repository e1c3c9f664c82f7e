#include "sensors/simulator/heart.h"
#include "support/support.h"

#define RUN(...) myaku_test_run_cli(__VA_ARGS__, NULL)

static void
assert_run(MyakuTestRun *run, int status, const char *words)
{
  if (run->status != status || !strstr(status == 0 ? run->out : run->err, words))
    g_error("Expected status %d and “%s”, got %d: %s%s", status, words, run->status, run->out,
            run->err);
  myaku_test_run_free(run);
}

static void
test_initial_levels(void)
{
  assert_run(RUN("gain", "--json"), 0, "\"female\":7");
  assert_run(RUN("gain", "female=4", "--mode", "step"), 0, "Mode: step");
  assert_run(RUN("gain", "male=2", "female=10"), 2, "1 to 9");
  assert_run(RUN("gain", "tall=2"), 2, "male, female");
  assert_run(RUN("gain", "--json"), 0, "\"male\":5,\"female\":4");
  assert_run(RUN("gain", "--reset", "--json"), 0, "\"female\":7");
}

static void
test_saved_gain(void)
{
  assert_run(RUN("patient", "add", "--id", "T1", "--name", "Test", "--sex", "female"), 0, "");
  assert_run(RUN("gain", "--patient", "T1", "--json"), 0, "{\"initial_level\":7");
  assert_run(RUN("record", "--sensor", "sim:rest", "--patient", "T1", "--seconds", "8", "--fast"),
             0, "table of initial levels");
  assert_run(RUN("gain", "--patient", "T1", "--json"), 0, "\"simulator\":{\"led-ir\":");
  assert_run(RUN("record", "--sensor", "sim:rest", "--patient", "T1", "--seconds", "1", "--fast"),
             0, "saved gain");
  assert_run(RUN("gain", "--patient", "T1", "--forget", "--json"), 0, "\"saved\":{}");
}

static void
test_import(void)
{
  static const char *const good[] = {
      "0.5,98\n1.0,84\n",
      "Table of probe 7\r\nSpO2 (%);R\r\n84;1,0\r\n98;0,5\r\n",
      "98\t0.5\n84\t1\n",
      "n,ratio,SpO2\n1,0.5,98\n2,1,84\n",
  };
  static const char *const bad[][2] = {
      {"0.5,84\n1.0,98\n", "must fall"},
      {"0.5,98\n", "from 2 to"},
      {"0.5,98\n1.0,low\n", "line 2"},
      {"0.5,120\n1.0,84\n", "120"},
      {"p,SpO2\n0.5,0.98\n1,0.84\n", "per cent"},
      {"1,2,3\n4,5,6\n", "Name their columns"},
  };
  const char *table = "\"table\":[{\"p\":0.5,\"spo2\":98";

  for (gsize i = 0; i < G_N_ELEMENTS(good); i++) {
    g_autofree char *path = myaku_test_write_file("table.csv", good[i], -1);

    assert_run(RUN("oximeter", "clear", "probe", "table"), 0, "Uncalibrated");
    assert_run(RUN("oximeter", "import", "probe", path, "--json"), 0, table);
  }
  for (gsize i = 0; i < G_N_ELEMENTS(bad); i++) {
    g_autofree char *path = myaku_test_write_file("table.csv", bad[i][0], -1);

    assert_run(RUN("oximeter", "import", "probe", path), 1, bad[i][1]);
  }
  assert_run(RUN("oximeter", "show", "probe", "--json"), 0, table);
  assert_run(RUN("oximeter", "list"), 0, "from 84 to 98%");
  assert_run(RUN("oximeter", "swap", "probe", "on", "--json"), 0, "\"swapped\":true");
  assert_run(RUN("oximeter", "mains", "60"), 0, "60 Hz");
  assert_run(RUN("oximeter", "mains", "55"), 2, "50, 60");
}

static double
last_spo2(MyakuTestRun *run)
{
  const char *key = "\"spo2\":{\"value\":";
  double spo2 = g_ascii_strtod(g_strrstr(run->out, key) + strlen(key), NULL);

  myaku_test_run_free(run);
  return spo2;
}

#define RECORD(address, seconds)                                                                   \
  RUN("record", "--sensor", address, "--patient", "T1", "--seconds", seconds, "--fast", "--json")

static void
test_fit(void)
{
  assert_run(RUN("patient", "add", "--id", "T1", "--name", "Test"), 0, "");
  assert_run(RECORD("sim:desaturation,ramp=5,spo2-change=-25.5,until=50", "70"), 0, "Uncalibrated");
  assert_run(RUN("oximeter", "reference", "97.5", "--recording", "1", "--at", "25"), 0, "97.5");
  assert_run(RUN("oximeter", "reference", "72", "--recording", "1", "--at", "48"), 0, "72.0");
  assert_run(RUN("oximeter", "fit", "simulator"), 1, "at least 3");
  assert_run(RUN("oximeter", "reference", "97", "--recording", "1", "--at", "1"), 1, "few seconds");
  assert_run(RUN("oximeter", "reference", "97", "--recording", "1", "--at", "99"), 1, "lasts only");
  assert_run(RUN("oximeter", "reference", "9.7", "--recording", "1", "--at", "25"), 1, "from 50");

  g_autoptr(GString) text = g_string_new(NULL);

  for (int spo2 = 76; spo2 < 97; spo2 += 6)
    g_string_append_printf(text, "%f,%d\n", myaku_true_ratio(spo2), spo2);

  g_autofree char *more = myaku_test_write_file("readings.csv", text->str, -1);
  g_autofree char *wild = myaku_test_write_file("wild.csv", "0.5,80\n1.4,99\n0.9,70\n", -1);

  g_assert_cmpfloat(last_spo2(RECORD("sim:rest,spo2=78", "10")), >, 80);
  assert_run(RUN("oximeter", "fit", "simulator", wild), 1, "readings");
  assert_run(RUN("oximeter", "fit", "simulator", more), 0, "Calibrated");
  g_assert_cmpfloat_with_epsilon(last_spo2(RECORD("sim:rest,spo2=78", "10")), 78, 0.5);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/optics/cli/initial-levels", test_initial_levels);
  g_test_add_func("/optics/cli/saved-gain", test_saved_gain);
  g_test_add_func("/optics/cli/import", test_import);
  g_test_add_func("/optics/cli/fit", test_fit);
  return g_test_run();
}
