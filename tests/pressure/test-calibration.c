/* Typed readings, and the personal and population fits of α / T + β. */
#include <math.h>

#include "analysis/pressure/learning/population.h"
#include "core/error.h"
#include "monitor/pressure/reading-time.h"
#include "support/support.h"

#define DAY_S 86400

static void
test_readings_accepted(void)
{
  static const struct {
    const char *text;
    double systolic, diastolic, pulse;
  } cases[] = {
      {"128/82", 128, 82},
      {" 128 / 82 mmHg ", 128, 82},
      {"128 82", 128, 82},
      {"１２８／８２", 128, 82},
      {"128/82/71", 128, 82, 71},
      {"128.5/82,5", 128.5, 82.5},
      {"17.1/10.9 kPa", 128.3, 81.8},
      {"17,1/10,9KPA", 128.3, 81.8},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    MyakuCuffReading reading = {0};

    g_assert_true(myaku_reading_parse(cases[i].text, &reading, NULL));
    g_assert_cmpfloat_with_epsilon(reading.systolic_mmhg, cases[i].systolic, 1e-9);
    g_assert_cmpfloat_with_epsilon(reading.diastolic_mmhg, cases[i].diastolic, 1e-9);
    g_assert_cmpfloat(reading.pulse_bpm, ==, cases[i].pulse);
  }
}

static void
test_readings_refused(void)
{
  static const char *const cases[][2] = {
      {"82/128", "comes first"}, {"1280/82", "1280 mmHg"},   {"128/8", "diastolic pressure of 8"},
      {"120/118", "at least"},   {"17/11", "add “kPa”"},     {"128/82 kPa", "outside the range"},
      {"128/82/7", "the pulse"}, {"high", "two numbers"},    {"", "two numbers"},
      {"128", "two numbers"},    {"-128/82", "two numbers"}, {"128/82\xff", "two numbers"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GError) error = NULL;
    MyakuCuffReading reading = {0};

    g_assert_false(myaku_reading_parse(cases[i][0], &reading, &error));
    g_assert_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID);
    g_assert_nonnull(strstr(error->message, cases[i][1]));
    g_assert_cmpfloat(reading.systolic_mmhg, ==, 0);
  }
}

static void
test_times(void)
{
  gint64 unix_s = 0;

  g_assert_true(myaku_reading_time_parse("2024-03-04 14:05", &unix_s, NULL));
  g_assert_true(myaku_reading_time_parse("9:30", &unix_s, NULL));
  g_assert_false(myaku_reading_time_parse("2024-03-05", &unix_s, NULL));
  g_assert_false(myaku_reading_time_parse("25:00", &unix_s, NULL));
  g_assert_false(myaku_reading_time_parse("noonish", &unix_s, NULL));

  g_autofree char *text = myaku_reading_time_format(unix_s);

  g_assert_cmpstr(text, ==, "2024-03-04 09:30");
}

static MyakuArrivalPoint
point(double arrival_s, double systolic, double diastolic)
{
  return (MyakuArrivalPoint){.mmhg = {systolic, diastolic}, .arrival_s = arrival_s, .rate_bpm = 60};
}

static MyakuArrivalFit
fit_points(const MyakuArrivalPoint *points, guint count)
{
  MyakuArrivalFit fit;

  g_assert_true(myaku_arrival_fit_points(&fit, points, count, NULL));
  return fit;
}

static double
systolic_at(const MyakuArrivalFit *fit, double arrival_s, double exercise_bpm)
{
  return myaku_arrival_fit_estimate(fit, arrival_s, exercise_bpm).mmhg[MYAKU_SYSTOLIC];
}

static void
test_one_reading(void)
{
  MyakuArrivalPoint near = point(0.3, 128, 82);
  MyakuArrivalPoint delayed = point(0.9, 128, 82);
  MyakuArrivalFit fit = fit_points(&near, 1);
  MyakuArrivalFit delayed_fit = fit_points(&delayed, 1);
  MyakuPressureEstimate there = myaku_arrival_fit_estimate(&fit, 0.3, 0);
  MyakuPressureEstimate away = myaku_arrival_fit_estimate(&fit, 0.26, 0);

  g_assert_cmpfloat_with_epsilon(there.mmhg[MYAKU_SYSTOLIC], 128, 1e-9);
  g_assert_cmpfloat_with_epsilon(there.mmhg[MYAKU_DIASTOLIC], 82, 1e-9);
  g_assert_cmpfloat(away.mmhg[MYAKU_SYSTOLIC], >, 131);
  g_assert_cmpfloat(away.uncertainty_mmhg[0], >, 1.5 * there.uncertainty_mmhg[0]);
  g_assert_cmpfloat(fit.lines[MYAKU_SYSTOLIC].own_share, <, 1e-6);
  g_assert_cmpfloat_with_epsilon(myaku_arrival_fit_get_slope(&fit, MYAKU_SYSTOLIC),
                                 myaku_arrival_fit_get_slope(&delayed_fit, MYAKU_SYSTOLIC), 1e-9);
}

static void
test_two_noisy_readings(void)
{
  MyakuArrivalPoint first = point(0.3, 120, 80);
  MyakuArrivalFit start = fit_points(&first, 1);

  for (int apart_ms = -5; apart_ms <= 5; apart_ms++) {
    for (int noise_mmhg = -30; noise_mmhg <= 30; noise_mmhg += 5) {
      MyakuArrivalPoint points[] = {
          first, point(0.3 + apart_ms / 1000.0, 120 + noise_mmhg, 80 + noise_mmhg / 2.0)};
      MyakuArrivalFit fit = fit_points(points, 2);

      for (MyakuPressureKind kind = 0; kind < MYAKU_N_PRESSURES; kind++)
        g_assert_cmpfloat_with_epsilon(myaku_arrival_fit_get_slope(&fit, kind) /
                                           myaku_arrival_fit_get_slope(&start, kind),
                                       1, 0.1);
    }
  }
}

static void
test_reversed_readings(void)
{
  MyakuArrivalPoint points[] = {point(0.25, 100, 60), point(0.30, 120, 70), point(0.35, 140, 80)};
  MyakuArrivalFit fit = fit_points(points, 3);
  MyakuArrivalCheck check = myaku_arrival_check_points(points, 3, NULL);

  g_assert_cmpfloat(fit.lines[MYAKU_SYSTOLIC].alpha_mmhg_s, >, 0);
  g_assert_cmpfloat(fit.lines[MYAKU_SYSTOLIC].scatter_mmhg, >, 15);
  g_assert_cmpuint(check.estimate[MYAKU_SYSTOLIC].count, ==, 2);
  g_assert_cmpfloat_with_epsilon(check.repeat[MYAKU_SYSTOLIC].mae, 20, 1e-9);
  g_assert_cmpfloat(check.estimate[MYAKU_SYSTOLIC].mae, >, 20);
}

/* From a tenth of a mmHg for each ms to more than two. */
static void
test_own_slope(void)
{
  static const double alphas[] = {12, 30, 60, 120, 220};

  for (gsize a = 0; a < G_N_ELEMENTS(alphas); a++) {
    MyakuArrivalPoint points[5];

    for (guint i = 0; i < 5; i++)
      points[i] = point(1 / (1 / 0.32 + 10 * i / alphas[a]), 110 + 10 * i, 70 + 5 * i);

    MyakuArrivalFit fit = fit_points(points, 5);

    g_assert_cmpfloat(fit.lines[MYAKU_SYSTOLIC].own_share, >, 0.25);
    for (guint i = 0; i < 5; i++)
      g_assert_cmpfloat_with_epsilon(systolic_at(&fit, points[i].arrival_s, 0), 110 + 10 * i, 2.5);
  }
}

static void
test_offset_follows_the_latest_visit(void)
{
  MyakuArrivalPoint points[] = {point(0.3, 150, 90), point(0.3, 150, 90), point(0.3, 120, 80)};

  points[2].taken_unix_s = 30 * DAY_S;

  MyakuArrivalFit fit = fit_points(points, 3);

  g_assert_cmpfloat_with_epsilon(systolic_at(&fit, 0.3, 0), 120, 0.1);
}

static void
test_exercise(void)
{
  MyakuArrivalPoint points[] = {point(0.3, 120, 80), point(0.3, 144, 80)};
  MyakuArrivalFit fit = fit_points(points, 1);

  g_assert_cmpfloat_with_epsilon(systolic_at(&fit, 0.3, 120), 120, 1e-9);
  points[1].after_exercise = TRUE;
  points[1].rate_bpm = 90;
  fit = fit_points(points, 2);
  g_assert_cmpfloat_with_epsilon(fit.lines[MYAKU_SYSTOLIC].gamma, 0.8, 1e-9);
  g_assert_cmpfloat_with_epsilon(systolic_at(&fit, 0.3, 90), 144, 1e-9);
  g_assert_cmpfloat_with_epsilon(systolic_at(&fit, 0.3, 70), 120, 1e-9);
  g_assert_cmpfloat_with_epsilon(systolic_at(&fit, 0.3, 0), 120, 1e-9);
  g_assert_false(myaku_arrival_fit_points(&fit, &points[1], 1, NULL));
}

/* Everyone follows 30 / T + 25, but those of 20 and under lie `young_offset` from it. */
static GArray *
make_population(guint count, double alpha, double young_offset)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(5);
  GArray *examples = g_array_new(FALSE, FALSE, sizeof(MyakuExample));

  for (guint i = 0; i < count; i++) {
    MyakuExample example = {.subject = i, .person = {TRUE, i % 3 == 0 ? 16 : 25 + i % 50}};

    example.arrival_s = g_rand_double_range(random, 0.22, 0.40);
    example.truth[MYAKU_SYSTOLIC] = alpha * (1 / example.arrival_s - 3) + 115 +
                                    (i % 3 == 0 ? young_offset : 0) +
                                    g_rand_double_range(random, -3, 3);
    example.truth[MYAKU_DIASTOLIC] = 0.6 * example.truth[MYAKU_SYSTOLIC];
    g_array_append_val(examples, example);
  }
  return examples;
}

static void
test_population(void)
{
  g_autoptr(GArray) examples = make_population(60, 30, 0);
  MyakuPopulation population;

  g_assert_true(myaku_population_fit(&population, examples, NULL));
  g_assert_true(myaku_population_check(&population, NULL));
  g_assert_cmpuint(population.split_years, ==, 0);

  const MyakuPopulationLine *line = &population.groups[MYAKU_GROUP_ALL].lines[MYAKU_SYSTOLIC];
  MyakuArrivalFit clinic = myaku_population_get_fit(&population, &(MyakuPerson){0});
  MyakuArrivalPoint own = point(0.3, 150, 90);
  MyakuArrivalFit fit;

  g_assert_cmpfloat_with_epsilon(line->alpha_mmhg_s, 30, 1);
  g_assert_cmpfloat_with_epsilon(line->beta_mmhg, 25, 3);
  g_assert_cmpfloat(line->correlation, >, 0.99);
  g_assert_cmpfloat(population.errors[MYAKU_SYSTOLIC].mae, <, 2);
  g_assert_true(myaku_arrival_fit_points(&fit, &own, 1, &clinic));
  g_assert_cmpfloat_with_epsilon(fit.lines[MYAKU_SYSTOLIC].alpha_mmhg_s, line->alpha_mmhg_s, 1e-6);
  g_assert_cmpfloat_with_epsilon(systolic_at(&fit, 0.3, 0), 150, 1e-9);
}

static void
test_population_split(void)
{
  g_autoptr(GArray) examples = make_population(60, 30, -20);
  MyakuPopulation fitted;
  MyakuPopulation population;

  g_assert_true(myaku_population_fit(&fitted, examples, NULL));

  g_autoptr(GVariant) stored = g_variant_ref_sink(myaku_population_to_variant(&fitted));

  g_assert_true(myaku_population_from_variant(&population, stored));
  g_assert_cmpuint(population.split_years, ==, 20);
  g_assert_cmpfloat(population.baselines[1].age_and_sex.sd, ==, fitted.baselines[1].age_and_sex.sd);

  MyakuArrivalFit young = myaku_population_get_fit(&population, &(MyakuPerson){TRUE, 20});
  MyakuArrivalFit adult = myaku_population_get_fit(&population, &(MyakuPerson){TRUE, 21});

  g_assert_cmpfloat_with_epsilon(systolic_at(&young, 0.3, 0), 105, 1.5);
  g_assert_cmpfloat_with_epsilon(systolic_at(&adult, 0.3, 0), 125, 1.5);
}

static void
test_population_refused(void)
{
  g_autoptr(GArray) few = make_population(9, 30, 0);
  g_autoptr(GArray) reversed = make_population(60, -30, 0);
  MyakuPopulation population;

  g_assert_false(myaku_population_fit(&population, few, NULL));
  g_assert_true(myaku_population_fit(&population, reversed, NULL));
  g_assert_false(myaku_population_check(&population, NULL));
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/reading/accepted", test_readings_accepted);
  g_test_add_func("/reading/refused", test_readings_refused);
  g_test_add_func("/reading/times", test_times);
  g_test_add_func("/personal/one-reading", test_one_reading);
  g_test_add_func("/personal/two-noisy-readings", test_two_noisy_readings);
  g_test_add_func("/personal/reversed-readings", test_reversed_readings);
  g_test_add_func("/personal/own-slope", test_own_slope);
  g_test_add_func("/personal/offset", test_offset_follows_the_latest_visit);
  g_test_add_func("/personal/exercise", test_exercise);
  g_test_add_func("/population/one-line", test_population);
  g_test_add_func("/population/split", test_population_split);
  g_test_add_func("/population/refused", test_population_refused);
  return g_test_run();
}
