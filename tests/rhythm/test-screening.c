#include <math.h>

#include "analysis/rhythm/screening-stage.h"
#include "report/screening-tables.h"
#include "sensors/simulator/simulator.h"
#include "series.h"
#include "support/support.h"

#define AGED(years) (&(MyakuPerson){.has_age = TRUE, .age_years = (years)})
#define GRADE(results, id) ((results)->measures.of[MYAKU_MEASURE_##id].grade)

static void
command(MyakuAnalyzer *analyzer, double time_s, const char *name, double value)
{
  myaku_analyzer_push(
      analyzer,
      &(MyakuPacket){.kind = MYAKU_PACKET_COMMAND, .time_s = time_s, .name = name, .value = value});
}

static MyakuResults *
look_at(MyakuAnalyzer *analyzer, double time_s)
{
  myaku_analyzer_advance(analyzer, time_s);
  return myaku_analyzer_describe(analyzer, MYAKU_SCOPE_NOW);
}

static const MyakuScreeningDetail *
get_detail(const MyakuResults *results)
{
  return myaku_results_get_detail(results, &myaku_screening_stage);
}

static void
test_grades(void)
{
  static const struct {
    double cvrr;
    guint age;
    const char *risk;
    const char *stress;
  } cases[] = {
      {2.2, 30, "high", "poor"},
      {2.204, 59, "high", "poor"},
      {2.21, 59, "intermediate", "poor"},
      {3.39, 45, "intermediate", "poor"},
      {3.4, 45, "low", "poor"},
      {1.7, 60, "high", "poor"},
      {2.2, 60, "intermediate", "poor"},
      {2.8, 95, "low", "poor"},
      {4, 45, "low", "fair"},
      {4.99, 45, "low", "fair"},
      {5, 45, "low", "good"},
      {1, 29, NULL, "poor"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_assert_cmpstr(myaku_grade_diabetes_risk(cases[i].cvrr, AGED(cases[i].age)).grade, ==,
                    cases[i].risk);
    g_assert_cmpstr(myaku_grade_stress(cases[i].cvrr).grade, ==, cases[i].stress);
  }
  g_assert_nonnull(strstr(myaku_grade_diabetes_risk(3, &(MyakuPerson){0}).reason.text, "age"));
  g_assert_cmpfloat(myaku_cvrr_find_norm(AGED(29))->mean, ==, 4.9);
  g_assert_cmpfloat(myaku_cvrr_find_norm(AGED(70))->lower_limit, ==, 1.1);
  g_assert_null(myaku_cvrr_find_norm(AGED(80)));
}

static void
test_tables(void)
{
  MyakuMeasures measures = {0};

  measures.of[MYAKU_MEASURE_DIABETES_RISK] = myaku_grade_diabetes_risk(1.5, AGED(64));

  g_autoptr(MyakuGradeTable) old =
      myaku_grade_table_new(MYAKU_MEASURE_DIABETES_RISK, &measures, AGED(64));

  g_assert_cmpstr(old->cells[old->marked_row][old->marked_column], ==, "1.7% or less");
  g_assert_cmpstr(old->verdict, ==, "High");
  measures.of[MYAKU_MEASURE_DIABETES_RISK] = myaku_grade_diabetes_risk(1.5, AGED(20));

  g_autoptr(MyakuGradeTable) young =
      myaku_grade_table_new(MYAKU_MEASURE_DIABETES_RISK, &measures, AGED(20));

  g_assert_cmpuint(young->marked_row, ==, 0);
  g_assert_nonnull(strstr(young->verdict, "under 30"));
}

static void
test_first_hundred(void)
{
  g_autoptr(GArray) series = myaku_test_series_new();

  myaku_test_series_add_sinus(series, 99, 2);

  g_autoptr(MyakuResults) too_few = myaku_test_series_analyze(series);

  myaku_assert_reason(too_few, MYAKU_MEASURE_STRESS, "100 consecutive normal beats, has 99");
  g_array_set_size(series, 0);
  myaku_test_series_add_sinus(series, 100, 2);
  myaku_test_series_add_sinus(series, 300, 6);

  g_autoptr(MyakuResults) results = myaku_test_series_analyze(series);

  myaku_assert_value(results, MYAKU_MEASURE_CVRR, 2, 1e-4);
  g_assert_cmpstr(GRADE(results, DIABETES_RISK), ==, "high");
  g_assert_cmpstr(GRADE(results, RHYTHM), ==, "regular");
}

/* The slighter beat may pass for normal, and would still turn "high" into "intermediate". */
static void
test_premature_beat(void)
{
  static const double shares[] = {0.35, 0.11};

  for (gsize i = 0; i < G_N_ELEMENTS(shares); i++) {
    g_autoptr(GArray) series = myaku_test_series_new();

    myaku_test_series_add_sinus(series, 200, 1.8);
    myaku_test_series_hasten(series, 60, shares[i]);

    g_autoptr(MyakuResults) results = myaku_test_series_analyze(series);

    myaku_assert_value(results, MYAKU_MEASURE_CVRR, 1.8, 1e-3);
    g_assert_cmpfloat_with_epsilon(get_detail(results)->from_s, 62 * 0.8, 0.1);
  }
}

static void
test_strong_sinus_arrhythmia(void)
{
  g_autoptr(GArray) series = myaku_test_series_new();

  myaku_test_series_add_waves(series, 100, 1, (MyakuTestWave){0.17, 0.16},
                              (MyakuTestWave){0.07, 0.05});

  g_autoptr(MyakuResults) results = myaku_test_series_analyze(series);

  myaku_assert_value(results, MYAKU_MEASURE_CVRR, 12, 1);
  g_assert_cmpstr(GRADE(results, STRESS), ==, "good");
}

static void
assert_no_grade(const MyakuResults *results, const char *words)
{
  myaku_assert_reason(results, MYAKU_MEASURE_CVRR, words);
  myaku_assert_reason(results, MYAKU_MEASURE_DIABETES_RISK, words);
  myaku_assert_reason(results, MYAKU_MEASURE_STRESS, words);
}

/* Milder than any in the records at hand, so that few beats are marked as premature. */
static void
test_fibrillation(void)
{
  for (guint32 seed = 0; seed < 50; seed++) {
    g_autoptr(GArray) series = myaku_test_series_new();

    myaku_test_series_add_fibrillation(series, 300, seed);

    g_autoptr(MyakuResults) results = myaku_test_series_analyze(series);

    assert_no_grade(results, "fibrillation");
    myaku_assert_reason(results, MYAKU_MEASURE_SDNN, "fibrillation");
  }
}

static void
test_irregular_pulse_rate(void)
{
  for (int irregular = 0; irregular <= 1; irregular++) {
    g_autoptr(GArray) series = myaku_test_series_new();

    myaku_test_series_add_sinus(series, 50, 3);
    myaku_test_series_add_fibrillation(series, 300 * irregular, 1);

    g_autoptr(MyakuAnalyzer) analyzer = myaku_test_series_start(series, MYAKU_INTERVALS_PULSE);
    g_autoptr(MyakuResults) results = myaku_test_finish(analyzer);

    g_assert_cmpstr(results->measures.of[MYAKU_MEASURE_PULSE_RATE].note.text, ==,
                    irregular ? "Irregular rhythm: the heart may be faster" : NULL);
  }
}

static void
test_frequent_ectopy(void)
{
  for (guint every = 2; every <= 8; every++) {
    g_autoptr(GArray) series = myaku_test_series_new();

    myaku_test_series_add_sinus(series, 300, 2);
    for (guint i = 10; i + 1 < series->len; i += every)
      myaku_test_series_hasten(series, i, 0.3);

    g_autoptr(MyakuResults) results = myaku_test_series_analyze(series);

    assert_no_grade(results, "ectopic");
  }
}

static void
test_ectopy_after_a_calm_start(void)
{
  g_autoptr(GArray) series = myaku_test_series_new();

  myaku_test_series_add_sinus(series, 400, 2);
  for (guint i = 150; i + 1 < series->len; i += 3)
    myaku_test_series_hasten(series, i, 0.3);

  g_autoptr(MyakuResults) results = myaku_test_series_analyze(series);

  g_assert_true(results->measures.of[MYAKU_MEASURE_CVRR].has_value);
  myaku_assert_reason(results, MYAKU_MEASURE_DIABETES_RISK, "ectopic");
  myaku_assert_reason(results, MYAKU_MEASURE_STRESS, "ectopic");
}

static void
test_pacemaker_and_source(void)
{
  g_autoptr(GArray) series = myaku_test_series_new();

  myaku_test_series_add_sinus(series, 100, 3);

  g_autoptr(MyakuAnalyzer) analyzer = myaku_test_series_start(series, MYAKU_INTERVALS_PULSE);
  g_autoptr(MyakuResults) own = myaku_test_finish(analyzer);

  g_assert_nonnull(strstr(own->measures.of[MYAKU_MEASURE_CVRR].note.text, "pulse"));
  myaku_analyzer_configure(analyzer, &(MyakuPerson){.has_pacemaker = TRUE}, NULL);

  g_autoptr(MyakuResults) paced = myaku_test_finish(analyzer);

  assert_no_grade(paced, "pacemaker");
}

/* Three stretches of 160 s: restless, at rest, and breathing deeply. */
static MyakuAnalyzer *
start_visit(void)
{
  g_autoptr(GArray) series = myaku_test_series_new();

  myaku_test_series_add_sinus(series, 200, 2);
  myaku_test_series_add_sinus(series, 200, 4.5);
  myaku_test_series_add_waves(series, 200, 0.8, (MyakuTestWave){0.1, 0.1}, (MyakuTestWave){0});
  return myaku_test_series_start(series, MYAKU_INTERVALS_ECG);
}

static void
test_guided(void)
{
  g_autoptr(MyakuAnalyzer) analyzer = start_visit();

  command(analyzer, 100, MYAKU_COMMAND_SCREENING_START, 900);
  command(analyzer, 130, MYAKU_COMMAND_SCREENING_START, 35);
  command(analyzer, 325, MYAKU_COMMAND_SCREENING_PACED, 0);

  g_autoptr(MyakuResults) resting = look_at(analyzer, 150);
  g_autoptr(MyakuResults) counting = look_at(analyzer, 205);
  g_autoptr(MyakuResults) done = look_at(analyzer, 300);
  g_autoptr(MyakuResults) pacing = look_at(analyzer, 350);
  g_autoptr(MyakuResults) whole = myaku_test_finish(analyzer);

  g_assert_cmpint(get_detail(resting)->phase, ==, MYAKU_SCREENING_RESTING);
  assert_no_grade(resting, "rest");
  g_assert_cmpint(get_detail(counting)->phase, ==, MYAKU_SCREENING_COUNTING);
  g_assert_cmpfloat_with_epsilon(get_detail(counting)->n_intervals, 47, 4);
  g_assert_true(get_detail(done)->guided);
  g_assert_cmpstr(GRADE(done, STRESS), ==, "fair");
  myaku_assert_reason(pacing, MYAKU_MEASURE_STRESS, "paced breathing");
  myaku_assert_value(whole, MYAKU_MEASURE_CVRR, 4.5, 1e-3);
  myaku_assert_value(whole, MYAKU_MEASURE_CVRR_PACED, 8.9, 0.3);
  g_assert_cmpstr(GRADE(whole, STRESS), ==, "fair");
  g_assert_nonnull(strstr(whole->measures.of[MYAKU_MEASURE_LF].note.text, "paced"));
}

static void
test_unfinished_test_keeps_result(void)
{
  g_autoptr(MyakuAnalyzer) analyzer = start_visit();

  command(analyzer, 170, MYAKU_COMMAND_SCREENING_START, 0);
  command(analyzer, 200, MYAKU_COMMAND_SCREENING_CANCEL, 0);
  command(analyzer, 460, MYAKU_COMMAND_SCREENING_START, 0);

  g_autoptr(MyakuResults) cancelled = look_at(analyzer, 400);
  g_autoptr(MyakuResults) cut_off = myaku_test_finish(analyzer);

  myaku_assert_value(cancelled, MYAKU_MEASURE_CVRR, 2, 1e-3);
  myaku_assert_value(cut_off, MYAKU_MEASURE_CVRR, 2, 1e-3);
}

static void
test_paced_beats_are_never_graded(void)
{
  g_autoptr(GArray) series = myaku_test_series_new();

  myaku_test_series_add_sinus(series, 160, 8);

  g_autoptr(MyakuAnalyzer) analyzer = myaku_test_series_start(series, MYAKU_INTERVALS_ECG);

  command(analyzer, 5, MYAKU_COMMAND_SCREENING_PACED, 0);

  g_autoptr(MyakuResults) results = myaku_test_finish(analyzer);

  myaku_assert_value(results, MYAKU_MEASURE_CVRR_PACED, 8, 1e-3);
  assert_no_grade(results, "Needs 100");
}

static void
test_guided_gives_up(void)
{
  g_autoptr(GArray) series = myaku_test_series_new();

  myaku_test_series_add_sinus(series, 110, 3);
  myaku_test_series_add_fibrillation(series, 400, 1);

  g_autoptr(MyakuAnalyzer) analyzer = myaku_test_series_start(series, MYAKU_INTERVALS_ECG);

  command(analyzer, 120, MYAKU_COMMAND_SCREENING_START, 0);

  g_autoptr(MyakuResults) results = look_at(analyzer, 300);

  g_assert_cmpint(get_detail(results)->phase, ==, MYAKU_SCREENING_DONE);
  assert_no_grade(results, "fibrillation");
}

static void
test_falls_back_on_pulse(void)
{
  static const char *const scenarios[] = {"rest,cvrr=3", "rest,cvrr=3,lead-off,from=0,until=500"};

  for (MyakuSignal signal = 0; signal < G_N_ELEMENTS(scenarios); signal++) {
    g_autoptr(MyakuSource) source = myaku_simulator_new(scenarios[signal], NULL);
    g_autoptr(MyakuAnalyzer) analyzer = myaku_analyzer_new(myaku_source_get_setup(source), NULL);

    g_assert_true(myaku_analyzer_read(analyzer, source, 130, NULL, NULL));

    g_autoptr(MyakuResults) results = myaku_test_finish(analyzer);

    myaku_assert_value(results, MYAKU_MEASURE_CVRR, 3, 0.8);
    g_assert_cmpint(get_detail(results)->source, ==, signal);
  }
}

/* Beats with this CVR-R, timed by a clock that ticks every `tick_s`. */
static MyakuResults *
analyze_rounded(double cvrr, double tick_s)
{
  g_autoptr(GArray) series = myaku_test_series_new();
  double time_s = 0;

  myaku_test_series_add_sinus(series, 300, cvrr);
  for (guint i = 0; i < series->len; i++) {
    double *length_s = &g_array_index(series, double, i);
    double start = round(time_s / tick_s);

    time_s += *length_s;
    *length_s = (round(time_s / tick_s) - start) * tick_s;
  }
  return myaku_test_series_analyze(series);
}

static void
test_rounded_intervals(void)
{
  g_autoptr(MyakuResults) fine = analyze_rounded(1.5, 0.004);
  g_autoptr(MyakuResults) coarse = analyze_rounded(1.5, 0.05);
  g_autoptr(MyakuResults) lively = analyze_rounded(7, 0.04);

  myaku_assert_value(fine, MYAKU_MEASURE_CVRR, 1.5, 0.15);
  myaku_assert_value(lively, MYAKU_MEASURE_CVRR, 7, 0.5);
  myaku_assert_reason(coarse, MYAKU_MEASURE_DIABETES_RISK, "rounded");
  myaku_assert_reason(coarse, MYAKU_MEASURE_RMSSD, "rounded");
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/screening/grades", test_grades);
  g_test_add_func("/screening/tables", test_tables);
  g_test_add_func("/screening/first-hundred", test_first_hundred);
  g_test_add_func("/screening/premature-beat", test_premature_beat);
  g_test_add_func("/screening/strong-sinus-arrhythmia", test_strong_sinus_arrhythmia);
  g_test_add_func("/screening/fibrillation", test_fibrillation);
  g_test_add_func("/screening/irregular-pulse-rate", test_irregular_pulse_rate);
  g_test_add_func("/screening/frequent-ectopy", test_frequent_ectopy);
  g_test_add_func("/screening/ectopy-after-a-calm-start", test_ectopy_after_a_calm_start);
  g_test_add_func("/screening/pacemaker-and-source", test_pacemaker_and_source);
  g_test_add_func("/screening/falls-back-on-pulse", test_falls_back_on_pulse);
  g_test_add_func("/screening/guided/whole", test_guided);
  g_test_add_func("/screening/guided/unfinished", test_unfinished_test_keeps_result);
  g_test_add_func("/screening/guided/paced-alone", test_paced_beats_are_never_graded);
  g_test_add_func("/screening/guided/gives-up", test_guided_gives_up);
  g_test_add_func("/screening/rounded-intervals", test_rounded_intervals);
  return g_test_run();
}
