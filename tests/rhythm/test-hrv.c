#include <math.h>

#include "analysis/rhythm/hrv-stage.h"
#include "series.h"
#include "support/support.h"

/* A wave of amplitude A has the power A² / 2. */
static const MyakuTestWave slow = {0.1, 0.040};
static const MyakuTestWave fast = {0.25, 0.020};
#define SLOW_MS2 800
#define FAST_MS2 200

static GArray *
make_waves(double length_s)
{
  GArray *series = myaku_test_series_new();

  myaku_test_series_add_waves(series, (guint)(length_s / 0.8), 0.8, slow, fast);
  return series;
}

static void
test_time_domain(void)
{
  static const double pattern_s[] = {0.80, 0.86, 0.84, 0.80, 0.75};
  g_autoptr(GArray) series = myaku_test_series_new();

  for (guint i = 0; i < 200; i++)
    g_array_append_vals(series, pattern_s, G_N_ELEMENTS(pattern_s));

  g_autoptr(MyakuResults) results = myaku_test_series_analyze(series);

  /* The deviations are -10, 50, 30, -10, -60 and the steps 60, -20, -40, -50, 50 ms. */
  myaku_assert_value(results, MYAKU_MEASURE_SDNN, sqrt(1440), 0.05);
  myaku_assert_value(results, MYAKU_MEASURE_RMSSD, sqrt(2120), 0.05);
  myaku_assert_value(results, MYAKU_MEASURE_PNN50, 20, 0.05);
  myaku_assert_value(results, MYAKU_MEASURE_SD1, sqrt(1060), 0.05);
  myaku_assert_value(results, MYAKU_MEASURE_SD2, sqrt(2 * 1440 - 1060), 0.05);
  myaku_assert_value(results, MYAKU_MEASURE_CORRECTED_SHARE, 0, 0);
}

static void
assert_known_spectrum(const MyakuResults *results, double tolerance)
{
  myaku_assert_value(results, MYAKU_MEASURE_LF, SLOW_MS2, tolerance * SLOW_MS2);
  myaku_assert_value(results, MYAKU_MEASURE_HF, FAST_MS2, tolerance * FAST_MS2);
  myaku_assert_value(results, MYAKU_MEASURE_LF_HF, 4, tolerance * 4);
}

static void
test_known_spectrum(void)
{
  static const double lengths_s[] = {120, 300, 400, 3600};

  for (gsize i = 0; i < G_N_ELEMENTS(lengths_s); i++) {
    g_autoptr(GArray) series = make_waves(lengths_s[i]);
    g_autoptr(MyakuResults) results = myaku_test_series_analyze(series);

    assert_known_spectrum(results, 0.03);
  }
}

static void
test_very_low_band(void)
{
  g_autoptr(GArray) series = myaku_test_series_new();

  myaku_test_series_add_waves(series, 375, 0.8, (MyakuTestWave){0.02, 0.030}, fast);

  g_autoptr(MyakuResults) results = myaku_test_series_analyze(series);

  myaku_assert_value(results, MYAKU_MEASURE_VLF, 450, 0.03 * 450);
  myaku_assert_value(results, MYAKU_MEASURE_LF, 0, 2);
}

static void
test_enough_data(void)
{
  static const struct {
    MyakuMeasureId id;
    double too_short_s;
    double enough_s;
  } cases[] = {
      {MYAKU_MEASURE_RMSSD, 10, 20}, {MYAKU_MEASURE_PNN50, 30, 45},   {MYAKU_MEASURE_HF, 45, 60},
      {MYAKU_MEASURE_LF, 100, 120},  {MYAKU_MEASURE_LF_HF, 100, 120}, {MYAKU_MEASURE_VLF, 240, 300},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GArray) too_short = make_waves(cases[i].too_short_s);
    g_autoptr(GArray) enough = make_waves(cases[i].enough_s);
    g_autoptr(MyakuResults) without = myaku_test_series_analyze(too_short);
    g_autoptr(MyakuResults) with = myaku_test_series_analyze(enough);

    myaku_assert_reason(without, cases[i].id, "Needs");
    g_assert_true(with->measures.of[cases[i].id].has_value);
  }
}

static void
test_artefacts(void)
{
  g_autoptr(GArray) series = make_waves(600);
  g_autoptr(MyakuResults) clean = myaku_test_series_analyze(series);

  for (guint i = 50; i < 700; i += 150) {
    myaku_test_series_hasten(series, i, 0.35);
    /* A missed beat, then one too many. */
    g_array_index(series, double, i + 40) += g_array_index(series, double, i + 41);
    g_array_remove_index(series, i + 41);
    g_array_index(series, double, i + 80) /= 2;

    double half_s = g_array_index(series, double, i + 80);

    g_array_insert_val(series, i + 80, half_s);
  }

  g_autoptr(MyakuResults) results = myaku_test_series_analyze(series);

  myaku_assert_value(results, MYAKU_MEASURE_SDNN, clean->measures.of[MYAKU_MEASURE_SDNN].value, 1);
  myaku_assert_value(results, MYAKU_MEASURE_RMSSD, clean->measures.of[MYAKU_MEASURE_RMSSD].value,
                     1);
  myaku_assert_value(results, MYAKU_MEASURE_CORRECTED_SHARE, 4.5, 1);
  assert_known_spectrum(results, 0.12);
}

static void
test_no_spectrum_across_gaps(void)
{
  g_autoptr(GArray) series = make_waves(300);

  for (guint i = 50; i < series->len; i += 50)
    g_array_index(series, double, i) = 20;

  g_autoptr(MyakuResults) results = myaku_test_series_analyze(series);

  myaku_assert_reason(results, MYAKU_MEASURE_HF, "without a break");
  myaku_assert_value(results, MYAKU_MEASURE_SDNN, sqrt(SLOW_MS2 + FAST_MS2), 1);
}

static void
test_steady_heart(void)
{
  g_autoptr(GArray) series = myaku_test_series_new();

  myaku_test_series_add_sinus(series, 400, 0);

  g_autoptr(MyakuResults) results = myaku_test_series_analyze(series);

  myaku_assert_value(results, MYAKU_MEASURE_SDNN, 0, 1e-3);
  myaku_assert_reason(results, MYAKU_MEASURE_LF_HF, "no power");
  myaku_assert_reason(results, MYAKU_MEASURE_RESPIRATION_RATE, "");
}

static void
test_last_five_minutes(void)
{
  g_autoptr(GArray) series = myaku_test_series_new();

  myaku_test_series_add_sinus(series, 3000, 7);
  myaku_test_series_add_waves(series, 500, 0.8, slow, fast);

  g_autoptr(MyakuAnalyzer) analyzer = myaku_test_series_start(series, MYAKU_INTERVALS_ECG);

  myaku_analyzer_advance(analyzer, 2790);

  g_autoptr(MyakuResults) live = myaku_analyzer_describe(analyzer, MYAKU_SCOPE_NOW);
  const MyakuHrvDetail *detail = myaku_results_get_detail(live, &myaku_hrv_stage);

  assert_known_spectrum(live, 0.03);
  myaku_assert_value(live, MYAKU_MEASURE_SDNN, sqrt(SLOW_MS2 + FAST_MS2), 0.5);
  g_assert_cmpfloat_with_epsilon(detail->n_points, 375, 4);
  myaku_analyzer_advance(analyzer, 2830);

  g_autoptr(MyakuResults) stopped = myaku_analyzer_describe(analyzer, MYAKU_SCOPE_NOW);

  g_assert_false(stopped->measures.of[MYAKU_MEASURE_SDNN].has_value);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/hrv/time-domain", test_time_domain);
  g_test_add_func("/hrv/known-spectrum", test_known_spectrum);
  g_test_add_func("/hrv/very-low-band", test_very_low_band);
  g_test_add_func("/hrv/enough-data", test_enough_data);
  g_test_add_func("/hrv/no-spectrum-across-gaps", test_no_spectrum_across_gaps);
  g_test_add_func("/hrv/steady-heart", test_steady_heart);
  g_test_add_func("/hrv/last-five-minutes", test_last_five_minutes);
  g_test_add_func("/hrv/artefacts", test_artefacts);
  return g_test_run();
}
