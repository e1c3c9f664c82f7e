/* Beats, contour features, classes and the a to e waves, on waves that are known by hand. */
#include <math.h>

#include "analysis/pressure/features.h"
#include "analysis/pressure/pulse-cutter.h"
#include "pressure/helpers.h"
#include "support/support.h"

static void
assert_contour(const double *wave, guint length, double height, guint crossings, double width)
{
  MyakuContour contour = myaku_contour_measure(wave, length, height);

  g_assert_cmpuint(contour.crossings, ==, crossings);
  g_assert_cmpfloat_with_epsilon(contour.width, width, 1e-9);
}

/* A peak of 1, a trough of -0.5 and a peak of 0.4, each a triangle on a base of two samples. */
static void
test_contours_by_hand(void)
{
  static const double wave[] = {0, 1, 0, -0.5, 0, 0.4, 0, -0.05};
  static const double rotated[] = {0.4, 0, -0.05, 0, 1, 0, -0.5, 0};

  assert_contour(wave, 8, 1.0, 2, 0);
  assert_contour(wave, 8, 0.9, 2, 0.2);
  assert_contour(wave, 8, 0.5, 2, 1);
  assert_contour(wave, 8, 0.3, 4, 1.4 + 0.5);
  assert_contour(wave, 8, 0, 4, 4);
  assert_contour(wave, 8, -0.3, 2, 0.8);
  assert_contour(wave, 8, -0.6, 0, 0);
  assert_contour(rotated, 8, 0.3, 4, 1.4 + 0.5);
}

/* A sine of period P spends P · acos(|level|) / π beyond a level. */
static void
test_features_of_sines(void)
{
  MyakuPulseWave wave = {.length = 80};
  MyakuFeatures features;

  for (guint i = 0; i < wave.length; i++) {
    wave.of[MYAKU_WAVE_VELOCITY][i] = cos(2 * G_PI * i / 80);
    wave.of[MYAKU_WAVE_ACCELERATION][i] = cos(2 * G_PI * i / 40);
  }
  myaku_features_measure(&features, &wave);
  g_assert_cmpfloat(features.of[MYAKU_FEATURE_RATE], ==, 75);
  for (guint level = 0; level < MYAKU_N_LEVELS; level++) {
    double width_s = 0.8 * acos(fabs(myaku_level_get_height(level))) / G_PI;

    for (MyakuWaveKind kind = MYAKU_WAVE_VELOCITY; kind < MYAKU_N_WAVES; kind++) {
      g_assert_cmpfloat(features.of[myaku_feature_crossings(kind, level)], ==, 2 * kind);
      g_assert_cmpfloat_with_epsilon(features.of[myaku_feature_width(kind, level)], width_s, 0.002);
    }
  }

  g_autofree char *lowest = myaku_input_get_name(myaku_feature_width(MYAKU_WAVE_VELOCITY, 0));
  g_autofree char *last = myaku_input_get_name(MYAKU_N_CONTOURS - 1);

  g_assert_cmpstr(lowest, ==, "velocity_width_-0.3");
  g_assert_cmpstr(last, ==, "acceleration_width_1.0");
}

static void
test_classes(void)
{
  static const double crossings[] = {0, 2, 2.4, 3.6, 4, 4.4, 5.6, 6, 6.4, 12};

  for (gsize i = 0; i < G_N_ELEMENTS(crossings); i++)
    g_assert_cmpint('A' + myaku_class_from_crossings(crossings[i]), ==, (guchar) "AABBCDDEFF"[i]);
}

/* An acceleration wave of straight lines through a to e. */
static MyakuPeaks
find_peaks(double c, double d)
{
  const double corners[][2] = {{0, 0},  {10, 0},   {16, 1},    {24, -0.8}, {30, c},
                               {36, d}, {46, 0.3}, {54, -0.1}, {80, 0}};
  MyakuPulseWave wave = {.length = 80};

  for (guint i = 0, k = 0; i < wave.length; i++) {
    k += i >= corners[k + 1][0];
    wave.of[MYAKU_WAVE_ACCELERATION][i] = corners[k][1] + (corners[k + 1][1] - corners[k][1]) *
                                                              (i - corners[k][0]) /
                                                              (corners[k + 1][0] - corners[k][0]);
  }
  return myaku_pulse_wave_find_peaks(&wave);
}

static void
test_ageing_index(void)
{
  MyakuPeaks peaks = find_peaks(0.1, -0.3);
  MyakuPeaks smoothed = find_peaks(-0.2, -0.19);
  double index;

  g_assert_cmpmem(peaks.index, sizeof peaks.index, ((guint[]){16, 24, 30, 36, 46}),
                  sizeof peaks.index);
  g_assert_true(myaku_peaks_get_ageing_index(&peaks, &index));
  g_assert_cmpfloat_with_epsilon(index, -0.8 - 0.1 + 0.3 - 0.3, 1e-9);
  g_assert_false(peaks.merged);
  g_assert_true(smoothed.merged);
  g_assert_true(myaku_peaks_get_ageing_index(&smoothed, &index));
  g_assert_cmpfloat_with_epsilon(index, -0.8 + 0.2 + 0.2 - 0.3, 0.03);
  g_assert_false(myaku_peaks_get_ageing_index(&(MyakuPeaks){0}, &index));
}

static void
keep_beat(const MyakuPulseWave *wave, double upstroke_s, gpointer beats)
{
  MyakuFeatures features;

  myaku_features_measure(&features, wave);
  g_array_append_val((GArray *)beats, features);
}

/* The MyakuFeatures of each beat. */
static GArray *
cut(const double *values, gsize count, double rate_hz, gsize block)
{
  GArray *beats = g_array_new(FALSE, FALSE, sizeof(MyakuFeatures));
  g_autoptr(MyakuPulseCutter) cutter = myaku_pulse_cutter_new(rate_hz, keep_beat, beats);

  for (gsize at = 0; at < count; at += block)
    myaku_pulse_cutter_push(cutter, (gint64)at, values + at, MIN(block, count - at));
  myaku_pulse_cutter_flush(cutter);
  return beats;
}

/* Beats of 0.9 s. */
static GArray *
cut_pulses(double rate_hz, double start_s, double duration_s, double gain, double ceiling,
           gsize block)
{
  gsize count = (gsize)(duration_s * rate_hz);
  g_autofree double *values = g_new(double, count);

  for (gsize i = 0; i < count; i++)
    values[i] = 500 + gain * fmin(myaku_test_pulse(fmod(start_s + i / rate_hz, 0.9)), ceiling);
  return cut(values, count, rate_hz, block);
}

static void
assert_same_widths(const GArray *beats, const MyakuFeatures *expected, double tolerance_s)
{
  for (guint i = 0; i < beats->len; i++) {
    for (guint level = 6; level < 13; level += 3) {
      guint at = myaku_feature_width(MYAKU_WAVE_VELOCITY, level);

      g_assert_cmpfloat_with_epsilon(g_array_index(beats, MyakuFeatures, i).of[at],
                                     expected->of[at], tolerance_s);
    }
  }
}

static void
test_cutter_ignores_the_sensor(void)
{
  static const double rates_hz[] = {50, 62.5, 125, 1000};
  g_autoptr(GArray) plain = cut_pulses(100, 0.5, 20, 1, INFINITY, 2000);
  const MyakuFeatures *expected = &g_array_index(plain, MyakuFeatures, 1);

  g_assert_cmpuint(plain->len, ==, 21);
  g_assert_cmpfloat_with_epsilon(expected->of[MYAKU_FEATURE_RATE], 60 / 0.9, 1e-9);
  for (gsize i = 0; i < G_N_ELEMENTS(rates_hz); i++) {
    g_autoptr(GArray) beats =
        cut_pulses(rates_hz[i], 0.5, 20, i % 2 ? -300 : 0.01, INFINITY, 1 + 6 * i);

    g_assert_cmpuint(beats->len, ==, plain->len);
    assert_same_widths(beats, expected, 0.003);
  }
}

static void
test_any_clip_gives_its_beat(void)
{
  g_autoptr(GArray) plain = cut_pulses(100, 0.5, 5, 1, INFINITY, 100);

  for (guint start = 0; start < 90; start += 3) {
    g_autoptr(GArray) beats = cut_pulses(1000, start / 100.0, 2.1, 1, INFINITY, 50);

    g_assert_cmpuint(beats->len, >=, 1);
    assert_same_widths(beats, &g_array_index(plain, MyakuFeatures, 1), 0.015);
  }
}

static void
test_what_is_no_pulse(void)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(11);
  g_autoptr(GArray) clipped = cut_pulses(100, 0, 10, 1, 0.6, 100);
  g_autoptr(GArray) flat = cut_pulses(100, 0, 10, 0, INFINITY, 100);
  guint n_fooled[4] = {0};

  for (guint clip = 0; clip < 400; clip++) {
    double values[210] = {0};

    for (guint i = 1; i < G_N_ELEMENTS(values); i++) {
      double noise = g_rand_double_range(random, -1, 1);
      double kinds[] = {noise, values[i - 1] + noise, 0.9 * values[i - 1] + noise,
                        sin((0.04 + clip / 4000.0) * i + clip)};

      values[i] = kinds[clip % G_N_ELEMENTS(kinds)];
    }

    g_autoptr(GArray) beats = cut(values, G_N_ELEMENTS(values), 100, 100);

    n_fooled[clip % G_N_ELEMENTS(n_fooled)] += beats->len > 0;
  }
  g_test_message("Of 200 clips of random drift, %u pass for a beat", n_fooled[1] + n_fooled[2]);
  g_assert_cmpuint(clipped->len + flat->len + n_fooled[0] + n_fooled[3], ==, 0);
  g_assert_cmpuint(n_fooled[1] + n_fooled[2], <=, 6);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/contour/by-hand", test_contours_by_hand);
  g_test_add_func("/contour/sines", test_features_of_sines);
  g_test_add_func("/contour/classes", test_classes);
  g_test_add_func("/peaks/ageing-index", test_ageing_index);
  g_test_add_func("/cutter/any-sensor", test_cutter_ignores_the_sensor);
  g_test_add_func("/cutter/any-clip", test_any_clip_gives_its_beat);
  g_test_add_func("/cutter/no-pulse", test_what_is_no_pulse);
  return g_test_run();
}
