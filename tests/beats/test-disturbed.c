/* What noise and artefacts may do to the figures that rest on beats: withhold them, not bend them.
 */
#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "beats/waves.h"
#include "dsp/filter.h"
#include "support/support.h"

static MyakuMeasures
measure_whole(const Wave *wave)
{
  g_autoptr(MyakuAnalyzer) analyzer = wave_make_analyzer(wave, NULL);

  wave_play(wave, analyzer, 0, INFINITY, 500);
  myaku_analyzer_finish(analyzer);

  g_autoptr(MyakuResults) results = myaku_analyzer_describe(analyzer, MYAKU_SCOPE_WHOLE);

  return results->measures;
}

/* A steady heart at 75 a minute. Each pulse is 1 tall, and rises for 0.2 s. */
static Wave *
make_pulse(double noise)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  Wave *wave = wave_new(MYAKU_ROLE_PPG, 125, 400);

  for (guint i = 0; i < wave->values->len; i++) {
    double phase_s = fmod(i / wave->rate_hz, 0.8);

    *wave_at(wave, i) =
        (phase_s < 0.2 ? pow(sin(G_PI * phase_s / 0.4), 2) : (0.8 - phase_s) / 0.6) +
        noise * g_rand_double_range(random, -1, 1);
  }
  return wave;
}

/* Timed at the steepest points, this would read 0.8%. */
static void
test_faint_noise(void)
{
  g_autoptr(Wave) wave = make_pulse(0.03);
  MyakuMeasure cvrr = measure_whole(wave).of[MYAKU_MEASURE_CVRR];

  g_assert_true(cvrr.has_value);
  g_assert_cmpfloat(cvrr.value, <, 0.5);
}

static void
test_loud_noise(void)
{
  g_autoptr(Wave) wave = make_pulse(0.1);
  MyakuMeasures measures = measure_whole(wave);

  g_assert_cmpfloat_with_epsilon(measures.of[MYAKU_MEASURE_PULSE_RATE].value, 75, 0.5);
  g_assert_cmpstr(measures.of[MYAKU_MEASURE_CVRR].reason.text, ==,
                  "Too much noise in the pulse signal");
  g_assert_cmpstr(measures.of[MYAKU_MEASURE_RMSSD].reason.text, ==,
                  "Too much noise in the pulse signal");
}

static void
test_shape_of_noisy_beats(void)
{
  g_autofree char *path = myaku_test_data_path("bidmc/bidmc_05_Signals.csv");

  if (!path)
    return;

  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  g_autoptr(Wave) wave = wave_open(path, MYAKU_ROLE_PPG);
  double deviation = gsl_stats_sd(wave_at(wave, 0), 1, wave->values->len);
  double clean_mmhg = measure_whole(wave).of[MYAKU_MEASURE_SHAPE_SYSTOLIC].value;

  for (guint i = wave->values->len / 3; i < wave->values->len; i++)
    *wave_at(wave, i) += 0.7 * deviation * g_rand_double_range(random, -1, 1);
  g_assert_cmpfloat(clean_mmhg, >, 0);
  g_assert_cmpfloat_with_epsilon(measure_whole(wave).of[MYAKU_MEASURE_SHAPE_SYSTOLIC].value,
                                 clean_mmhg, 5);
}

static void
test_no_shape_in_noise(void)
{
  for (guint seed = 0; seed < 12; seed++) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(Wave) wave = wave_new(MYAKU_ROLE_PPG, 125, 180);
    MyakuFilter band = myaku_filter_band_pass(125, 0.8, 3, 4);

    for (guint i = 0; i < wave->values->len; i++)
      *wave_at(wave, i) = myaku_filter_step(&band, g_rand_double_range(random, -1, 1));
    g_assert_false(measure_whole(wave).of[MYAKU_MEASURE_SHAPE_SYSTOLIC].has_value);
  }
}

/* Each comes so soon after a complex that only one of the two can be a beat. */
static void
test_artefacts_hide_complexes(void)
{
  g_autoptr(Wave) wave = wave_simulate("rest,cvrr=1", MYAKU_ROLE_ECG, 120);
  g_autoptr(GArray) beats = wave_detect(wave, NULL);
  double rmssd_ms = measure_whole(wave).of[MYAKU_MEASURE_RMSSD].value;

  for (guint i = 20; i + 1 < beats->len; i += 15) {
    guint at = (guint)((myaku_beats_at(beats, i)->time_s + 0.06) * wave->rate_hz);

    for (guint k = 0; k < 0.02 * wave->rate_hz; k++)
      *wave_at(wave, at + k) += 5;
  }
  g_assert_cmpfloat_with_epsilon(measure_whole(wave).of[MYAKU_MEASURE_RMSSD].value, rmssd_ms,
                                 0.2 * rmssd_ms);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/ppg/faint-noise", test_faint_noise);
  g_test_add_func("/ppg/loud-noise", test_loud_noise);
  g_test_add_func("/ppg/shape-of-noisy-beats", test_shape_of_noisy_beats);
  g_test_add_func("/ppg/no-shape-in-noise", test_no_shape_in_noise);
  g_test_add_func("/ecg/artefacts-hide-complexes", test_artefacts_hide_complexes);
  return g_test_run();
}
