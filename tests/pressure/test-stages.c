/* Arrival time and the two stages, on simulated patients. */
#include <math.h>

#include "analysis/pressure/arrival-stage.h"
#include "analysis/pressure/shape-stage.h"
#include "pressure/helpers.h"
#include "sensors/simulator/simulator.h"
#include "support/support.h"

#define TRUE_ARRIVAL_S 0.28

static MyakuArrivalFit
calibrate_at(double arrival_s)
{
  MyakuArrivalPoint point = {.mmhg = {120, 80}, .arrival_s = arrival_s, .rate_bpm = 60};
  MyakuArrivalFit fit;

  g_assert_true(myaku_arrival_fit_points(&fit, &point, 1, NULL));
  return fit;
}

/* Beats of about 0.8 s, whose pulses come `delay_s` late. */
static double
find_arrival(double delay_s, double variation_s, double expected_s)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(2);
  g_autoptr(GArray) ecg = myaku_beats_new();
  g_autoptr(GArray) pulse = myaku_beats_new();
  MyakuBeat r = {0};

  while (r.time_s < 30) {
    r.time_s += 0.8 + variation_s * g_rand_double_range(random, -1, 1);

    MyakuBeat peak = {r.time_s + TRUE_ARRIVAL_S + delay_s +
                      g_rand_double_range(random, -0.003, 0.003)};

    g_array_append_val(ecg, r);
    g_array_append_val(pulse, peak);
  }
  return myaku_arrival_find_reference(&(MyakuBeatPair){ecg, pulse}, 5, 28, 0, expected_s);
}

static void
test_fixed_delays(void)
{
  /* The third puts the pulse's peak on the next R peak, now before it and now after. */
  static const double delays_s[] = {0, 0.3, 0.52, 0.7, 1.5, -0.22};

  for (gsize i = 0; i < G_N_ELEMENTS(delays_s); i++)
    g_assert_cmpfloat_with_epsilon(find_arrival(delays_s[i], 0.04, 0), TRUE_ARRIVAL_S + delays_s[i],
                                   0.003);
}

/* A paced heart shows no better match, so the calibration's is kept. */
static void
test_ambiguous_delay(void)
{
  g_assert_cmpfloat_with_epsilon(find_arrival(0.8, 0, 0), TRUE_ARRIVAL_S, 0.003);
  g_assert_cmpfloat_with_epsilon(find_arrival(0.8, 0, 1.05), TRUE_ARRIVAL_S + 0.8, 0.003);
}

static void
test_rest(void)
{
  g_autoptr(MyakuSource) source = myaku_test_simulate("rest");
  g_autoptr(MyakuAnalyzer) analyzer = myaku_test_analyzer_new(source, NULL);
  g_autoptr(MyakuResults) before = myaku_test_read_until(analyzer, source, 60);
  double arrival_s = myaku_simulator_get_vitals(MYAKU_SIMULATOR(source), 60).arrival_s;
  MyakuArrivalFit fit = calibrate_at(arrival_s);

  g_assert_cmpfloat_with_epsilon(before->measures.of[MYAKU_MEASURE_PAT].value, 1000 * arrival_s, 8);
  g_assert_cmpstr(before->measures.of[MYAKU_MEASURE_ESTIMATED_SYSTOLIC].reason.text, ==,
                  "Needs a cuff reading");
  myaku_test_calibrate(analyzer, &fit);
  for (MyakuScope scope = MYAKU_SCOPE_NOW; scope <= MYAKU_SCOPE_WHOLE; scope++) {
    g_autoptr(MyakuResults) results = myaku_analyzer_describe(analyzer, scope);
    const MyakuMeasure *measures = results->measures.of;
    const MyakuShapeDetail *shape = myaku_results_get_detail(results, &myaku_shape_stage);

    g_assert_cmpfloat_with_epsilon(measures[MYAKU_MEASURE_ESTIMATED_SYSTOLIC].value, 120, 3);
    g_assert_cmpfloat(measures[MYAKU_MEASURE_ESTIMATED_DIASTOLIC].uncertainty, >, 3);
    g_assert_cmpuint(shape->n_beats, >, scope == MYAKU_SCOPE_NOW ? 15 : 45);
    g_assert_cmpfloat(measures[MYAKU_MEASURE_SHAPE_SYSTOLIC].uncertainty, >, 10);
    g_assert_nonnull(strstr(measures[MYAKU_MEASURE_SHAPE_DIASTOLIC].note.text, "pulse shape"));
    g_assert_true(measures[MYAKU_MEASURE_VASCULAR_AGE].has_value);
    g_assert_true(measures[MYAKU_MEASURE_PULSE_CLASS].has_value);
  }
}

static void
assert_no_pressure(const MyakuResults *results, const char *reason)
{
  for (MyakuMeasureId id = MYAKU_MEASURE_ESTIMATED_SYSTOLIC; id <= MYAKU_MEASURE_SHAPE_DIASTOLIC;
       id++) {
    g_assert_false(results->measures.of[id].has_value);
    g_assert_nonnull(strstr(results->measures.of[id].reason.text, reason));
  }
}

static void
test_fibrillation(void)
{
  g_autoptr(MyakuSource) source = myaku_test_simulate("fibrillation");
  MyakuArrivalFit fit =
      calibrate_at(myaku_simulator_get_vitals(MYAKU_SIMULATOR(source), 0).arrival_s);
  g_autoptr(MyakuAnalyzer) analyzer = myaku_test_analyzer_new(source, &fit);

  for (guint time_s = 1; time_s <= 90; time_s++) {
    g_autoptr(MyakuResults) results = myaku_test_read_until(analyzer, source, time_s);
    const MyakuArrivalDetail *arrival = myaku_results_get_detail(results, &myaku_arrival_stage);

    assert_no_pressure(results, "");
    g_assert_nonnull(arrival->unpairable.text);
  }

  g_autoptr(MyakuResults) whole = myaku_analyzer_describe(analyzer, MYAKU_SCOPE_WHOLE);

  assert_no_pressure(whole, "irregular");
  g_assert_false(whole->measures.of[MYAKU_MEASURE_VASCULAR_AGE].has_value);
}

static void
test_finger_off(void)
{
  g_autoptr(MyakuSource) source = myaku_test_simulate("finger-off");
  MyakuArrivalFit fit =
      calibrate_at(myaku_simulator_get_vitals(MYAKU_SIMULATOR(source), 0).arrival_s);
  g_autoptr(MyakuAnalyzer) analyzer = myaku_test_analyzer_new(source, &fit);
  g_autoptr(MyakuResults) lost = myaku_test_read_until(analyzer, source, 33);
  g_autoptr(MyakuResults) back = myaku_test_read_until(analyzer, source, 60);

  assert_no_pressure(lost, "");
  g_assert_false(lost->measures.of[MYAKU_MEASURE_PAT].has_value);
  g_assert_cmpfloat_with_epsilon(back->measures.of[MYAKU_MEASURE_ESTIMATED_SYSTOLIC].value, 120, 3);
  g_assert_true(back->measures.of[MYAKU_MEASURE_SHAPE_SYSTOLIC].has_value);
}

/* A heart this steady lets the pulses match other R peaks just as well. */
static void
test_lead_off(void)
{
  g_autoptr(MyakuSource) source = myaku_test_simulate("lead-off,cvrr=0.3");
  g_autoptr(MyakuAnalyzer) analyzer = myaku_test_analyzer_new(source, NULL);
  double arrival_ms = 1000 * myaku_simulator_get_vitals(MYAKU_SIMULATOR(source), 0).arrival_s;

  for (guint time_s = 10; time_s <= 70; time_s++) {
    g_autoptr(MyakuResults) results = myaku_test_read_until(analyzer, source, time_s);
    const MyakuMeasure *pat = &results->measures.of[MYAKU_MEASURE_PAT];

    g_assert_true(pat->has_value || (time_s > 30 && time_s < 60));
    g_assert_true(!pat->has_value || fabs(pat->value - arrival_ms) < 15);
  }
}

static void
test_far_from_calibration(void)
{
  g_autoptr(MyakuSource) source = myaku_test_simulate("rest");
  MyakuArrivalFit fit = calibrate_at(0.6);
  g_autoptr(MyakuAnalyzer) analyzer = myaku_test_analyzer_new(source, &fit);
  g_autoptr(MyakuResults) results = myaku_test_read_until(analyzer, source, 30);

  g_assert_nonnull(
      strstr(results->measures.of[MYAKU_MEASURE_ESTIMATED_SYSTOLIC].reason.text, "Far outside"));
}

static void
test_exercise_is_asked_for(void)
{
  g_autoptr(MyakuSource) source = myaku_test_simulate("rest");
  MyakuArrivalFit fit =
      calibrate_at(myaku_simulator_get_vitals(MYAKU_SIMULATOR(source), 0).arrival_s);

  fit.resting_bpm = myaku_simulator_get_vitals(MYAKU_SIMULATOR(source), 0).rate_bpm / 1.5;
  fit.lines[MYAKU_SYSTOLIC].gamma = 0.8;

  g_autoptr(MyakuAnalyzer) analyzer = myaku_test_analyzer_new(source, &fit);
  g_autoptr(MyakuResults) before = myaku_test_read_until(analyzer, source, 30);

  myaku_analyzer_push(analyzer, &(MyakuPacket){MYAKU_PACKET_COMMAND, .time_s = 30,
                                               .name = MYAKU_COMMAND_AFTER_EXERCISE, .value = 1});

  g_autoptr(MyakuResults) after = myaku_test_read_until(analyzer, source, 31);

  g_assert_cmpfloat_with_epsilon(before->measures.of[MYAKU_MEASURE_ESTIMATED_SYSTOLIC].value, 120,
                                 3);
  g_assert_cmpfloat_with_epsilon(after->measures.of[MYAKU_MEASURE_ESTIMATED_SYSTOLIC].value, 144,
                                 7);
}

static void
test_child(void)
{
  g_autoptr(MyakuSource) source = myaku_test_simulate("rest,ecg=no");
  g_autoptr(MyakuAnalyzer) analyzer = myaku_analyzer_new(
      myaku_source_get_setup(source), &(MyakuAnalyzerOptions){.person = {TRUE, 9}});
  g_autoptr(MyakuResults) results = myaku_test_read_until(analyzer, source, 30);

  g_assert_false(myaku_measure_applies(&results->measures.of[MYAKU_MEASURE_PAT]));
  g_assert_nonnull(
      strstr(results->measures.of[MYAKU_MEASURE_SHAPE_SYSTOLIC].reason.text, "nobody under"));
}

/* From a minute of beats of 0.8 s and a height of about 1, on a baseline that sways at 0.3 Hz. */
static MyakuMeasure
estimate_from_shape(double sway, double ceiling)
{
  g_autoptr(MyakuSetup) setup = myaku_setup_new("probe", MYAKU_ORIGIN_FILE);
  gint32 values[6000];

  myaku_setup_add_channel(setup, &(MyakuChannel){"ppg", "count", MYAKU_ROLE_PPG, 100, .scale = 1});
  for (gsize i = 0; i < G_N_ELEMENTS(values); i++) {
    double time_s = (double)i / 100;

    values[i] = (gint32)(1e4 * (fmin(myaku_test_pulse(fmod(time_s, 0.8)), ceiling) +
                                sway * sin(2 * G_PI * 0.3 * time_s)));
  }

  g_autoptr(MyakuAnalyzer) analyzer = myaku_analyzer_new(setup, NULL);

  myaku_analyzer_push(analyzer, &(MyakuPacket){.samples = {0, 0, G_N_ELEMENTS(values), values}});
  myaku_analyzer_finish(analyzer);

  g_autoptr(MyakuResults) results = myaku_analyzer_describe(analyzer, MYAKU_SCOPE_WHOLE);

  return results->measures.of[MYAKU_MEASURE_SHAPE_SYSTOLIC];
}

static void
test_swaying_baseline(void)
{
  MyakuMeasure still = estimate_from_shape(0, INFINITY);

  g_assert_true(still.has_value);
  g_assert_cmpfloat_with_epsilon(estimate_from_shape(0.1, INFINITY).value, still.value, 2);
  g_assert_false(estimate_from_shape(2, INFINITY).has_value);
}

static void
test_briefly_clipped(void)
{
  g_assert_false(estimate_from_shape(0, 0.82).has_value);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/arrival/fixed-delays", test_fixed_delays);
  g_test_add_func("/arrival/ambiguous-delay", test_ambiguous_delay);
  g_test_add_func("/stages/rest", test_rest);
  g_test_add_func("/stages/fibrillation", test_fibrillation);
  g_test_add_func("/stages/finger-off", test_finger_off);
  g_test_add_func("/stages/lead-off", test_lead_off);
  g_test_add_func("/stages/far-from-calibration", test_far_from_calibration);
  g_test_add_func("/stages/exercise", test_exercise_is_asked_for);
  g_test_add_func("/stages/child", test_child);
  g_test_add_func("/stages/swaying-baseline", test_swaying_baseline);
  g_test_add_func("/stages/briefly-clipped", test_briefly_clipped);
  return g_test_run();
}
