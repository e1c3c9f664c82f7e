#include <math.h>

#include "analysis/analyzer.h"
#include "sensors/simulator/simulator.h"
#include "support/support.h"

#define LENGTH_S 130.0

static void
push(const MyakuPacket *packet, gpointer analyzer)
{
  myaku_analyzer_push(analyzer, packet);
}

/* Reads the simulator in blocks of random length up to `longest_s`. */
static MyakuAnalyzer *
analyze_in_blocks(const char *scenario, double longest_s)
{
  g_autoptr(MyakuSource) source = myaku_simulator_new(scenario, NULL);
  g_autoptr(GRand) random = g_rand_new_with_seed(7);
  MyakuAnalyzer *analyzer =
      myaku_analyzer_new(myaku_source_get_setup(source),
                         &(MyakuAnalyzerOptions){.person = {TRUE, 45, MYAKU_SEX_MALE}});

  while (myaku_source_get_position_s(source) < LENGTH_S) {
    double until_s =
        fmin(LENGTH_S, myaku_source_get_position_s(source) + g_rand_double(random) * longest_s);

    g_assert_true(myaku_source_read(source, until_s, &(MyakuSink){push, analyzer}, NULL));
    myaku_analyzer_advance(analyzer, until_s);
  }
  myaku_analyzer_finish(analyzer);
  return analyzer;
}

static void
assert_same_beats(const GArray *first, const GArray *second)
{
  g_assert_cmpuint(first->len, >, 100);
  g_assert_cmpuint(first->len, ==, second->len);
  for (guint i = 0; i < first->len; i++) {
    g_assert_cmpfloat(myaku_beats_at(first, i)->time_s, ==, myaku_beats_at(second, i)->time_s);
    g_assert_cmpuint(myaku_beats_at(first, i)->kind, ==, myaku_beats_at(second, i)->kind);
  }
}

static void
test_block_size_leaves_no_trace(gconstpointer scenario)
{
  g_autoptr(MyakuAnalyzer) fine = analyze_in_blocks(scenario, 0.01);
  g_autoptr(MyakuAnalyzer) coarse = analyze_in_blocks(scenario, 30);
  g_autoptr(MyakuResults) first = myaku_analyzer_describe(fine, MYAKU_SCOPE_WHOLE);
  g_autoptr(MyakuResults) second = myaku_analyzer_describe(coarse, MYAKU_SCOPE_WHOLE);

  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++)
    assert_same_beats(myaku_analyzer_get_beats(fine, signal),
                      myaku_analyzer_get_beats(coarse, signal));
  for (MyakuMeasureId id = 0; id < MYAKU_N_MEASURES; id++) {
    g_assert_cmpint(first->measures.of[id].has_value, ==, second->measures.of[id].has_value);
    g_assert_cmpfloat(first->measures.of[id].value, ==, second->measures.of[id].value);
  }
}

static void
keep_stretch(const MyakuStretch *stretch, gpointer values)
{
  g_assert_cmpint(stretch->index, ==, ((GArray *)values)->len);
  g_array_append_vals(values, stretch->values, stretch->count);
}

static void
test_three_electrodes(void)
{
  static const gint32 samples[][2] = {{1000, 0}, {200, -100}, {400, 500}};
  g_autoptr(MyakuSetup) setup = myaku_setup_new("wrist", MYAKU_ORIGIN_LIVE);
  g_autoptr(GArray) ecg = g_array_new(FALSE, FALSE, sizeof(double));

  for (MyakuRole role = MYAKU_ROLE_E1; role <= MYAKU_ROLE_E3; role++)
    myaku_setup_add_channel(setup, &(MyakuChannel){"e", "uV", role, .rate_hz = 250, .scale = 1});

  g_autoptr(MyakuAnalyzer) analyzer = myaku_analyzer_new(
      setup, &(MyakuAnalyzerOptions){.output = {.stretch = keep_stretch, .user_data = ecg}});

  for (guint channel = 3; channel-- > 0;)
    myaku_sink_send_samples(&(MyakuSink){push, analyzer}, channel, 0, samples[channel], 2);
  myaku_analyzer_finish(analyzer);
  g_assert_cmpuint(ecg->len, ==, 2);
  g_assert_cmpfloat_with_epsilon(g_array_index(ecg, double, 0), 0.7, 1e-9);
  g_assert_cmpfloat_with_epsilon(g_array_index(ecg, double, 1), -0.2, 1e-9);
}

static gboolean
has_spo2_at(MyakuAnalyzer *analyzer, double time_s)
{
  myaku_analyzer_advance(analyzer, time_s);

  g_autoptr(MyakuResults) results = myaku_analyzer_describe(analyzer, MYAKU_SCOPE_NOW);

  return results->measures.of[MYAKU_MEASURE_SPO2].has_value;
}

static void
test_device_values_never_go_stale(void)
{
  g_autoptr(MyakuSetup) setup = myaku_setup_new("oximeter", MYAKU_ORIGIN_LIVE);
  g_autoptr(MyakuAnalyzer) analyzer = myaku_analyzer_new(setup, NULL);
  const MyakuSink sink = {push, analyzer};

  myaku_sink_send_value(&sink, MYAKU_PACKET_READING, 1, "spo2", 96);
  myaku_sink_send_value(&sink, MYAKU_PACKET_READING, 10, "spo2", 96);
  myaku_sink_send_value(&sink, MYAKU_PACKET_STATE, 10.5, MYAKU_STATE_NO_DATA, 1);
  g_assert_true(has_spo2_at(analyzer, 2));
  g_assert_false(has_spo2_at(analyzer, 4));
  g_assert_true(has_spo2_at(analyzer, 10.2));
  g_assert_false(has_spo2_at(analyzer, 10.7));
}

static void
count_second(MyakuAnalyzer *analyzer, gpointer count)
{
  ++*(guint *)count;
}

static void
test_long_gap_is_leapt(void)
{
  const double year_s = 365 * 86400.0;
  g_autoptr(MyakuSetup) setup = myaku_setup_new("oximeter", MYAKU_ORIGIN_LIVE);
  guint n_seconds = 0;
  g_autoptr(MyakuAnalyzer) analyzer = myaku_analyzer_new(
      setup, &(MyakuAnalyzerOptions){.output = {.second = count_second, .user_data = &n_seconds}});

  myaku_sink_send_value(&(MyakuSink){push, analyzer}, MYAKU_PACKET_READING, year_s, "spo2", 96);
  g_assert_true(has_spo2_at(analyzer, year_s + 1));
  g_assert_cmpuint(n_seconds, <, 1000);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_data_func("/analyzer/block-size/rest", "rest", test_block_size_leaves_no_trace);
  g_test_add_data_func("/analyzer/block-size/wrist", "wrist,ectopy=0.05",
                       test_block_size_leaves_no_trace);
  g_test_add_func("/analyzer/three-electrodes", test_three_electrodes);
  g_test_add_func("/analyzer/device-values-never-go-stale", test_device_values_never_go_stale);
  g_test_add_func("/analyzer/long-gap-is-leapt", test_long_gap_is_leapt);
  return g_test_run();
}
