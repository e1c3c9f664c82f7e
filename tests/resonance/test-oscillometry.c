#include <math.h>

#include "analysis/resonance/oscillometry-stage.h"
#include "optics/rig.h"
#include "support/support.h"

#define CUFF_ONLY "rest,ecg=no,optics=no,cuff=3,"
/* The first cycle is over by then. */
#define DONE_S 100

static void
test_within_5_mmhg(void)
{
  static const struct {
    int systolic;
    int diastolic;
    const char *options;
  } people[] = {
      {120, 78, "seed=1"},
      {90, 60, "rate=95,cuff-top=140"},
      {105, 70, "rate=50,cuff=2.5"},
      {140, 90, "cuff-top=190,cvrr=7"},
      {160, 100, "cuff-top=210"},
      {180, 115, "cuff-top=230,rate=110"},
      {150, 85, "cuff-top=200,cuff=4"},
      {130, 85, "noise=3,cuff=2"},
  };
  double worst_mmhg[3] = {0};

  for (gsize i = 0; i < G_N_ELEMENTS(people); i++) {
    g_autofree char *scenario =
        g_strdup_printf(CUFF_ONLY "systolic=%d,diastolic=%d,%s", people[i].systolic,
                        people[i].diastolic, people[i].options);
    g_autoptr(Rig) rig = rig_new(scenario, NULL);
    double truths[] = {people[i].systolic, people[i].diastolic,
                       (people[i].systolic + 2 * people[i].diastolic) / 3.0};

    rig_run(rig, DONE_S);
    for (int k = 0; k < 3; k++) {
      const MyakuMeasure *measure = rig_measure(rig, MYAKU_MEASURE_OSCILLOMETRIC_SYSTOLIC + k);

      g_assert_cmpstr(measure->reason.text, ==, NULL);

      g_assert_cmpfloat_with_epsilon(measure->value, truths[k], 5);
      worst_mmhg[k] = fmax(worst_mmhg[k], fabs(measure->value - truths[k]));
    }
    g_assert_true(rig_said(rig, "Oscillometric pressure"));
  }
  g_test_message("worst errors: systolic %.1f, diastolic %.1f, mean %.1f mmHg", worst_mmhg[0],
                 worst_mmhg[1], worst_mmhg[2]);
}

static void
test_reasons(void)
{
  static const struct {
    const char *options;
    const char *reason;
  } cases[] = {
      {"cuff=8", "too fast"},
      {"cuff=12", "too fast"},
      {"cuff=40", "too fast"},
      {"cuff=5.5,rate=40", "too fast"},
      {"cuff-top=115", "not pumped high enough"},
      {"systolic=70,diastolic=35", "released too soon"},
      {"asystole,from=0", "pulse was found"},
      {"motion=6,from=25,until=40", "cuff"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *scenario = g_strconcat(CUFF_ONLY, cases[i].options, NULL);
    g_autoptr(Rig) rig = rig_new(scenario, NULL);

    rig_run(rig, DONE_S);

    const MyakuMeasure *measure = rig_measure(rig, MYAKU_MEASURE_OSCILLOMETRIC_SYSTOLIC);

    g_test_message("%s: %s", cases[i].options, g_strchomp(rig->events->str));
    g_assert_false(measure->has_value);
    g_assert_nonnull(strstr(measure->reason.text, cases[i].reason));
    g_assert_true(rig_said(rig, cases[i].reason));
  }
}

static void
test_no_stale_reading(void)
{
  g_autoptr(Rig) rig = rig_new("contactless-cuff", NULL);

  rig_run(rig, 2);
  g_assert_cmpstr(rig_measure(rig, MYAKU_MEASURE_OSCILLOMETRIC_MEAN)->reason.text, ==,
                  "The cuff has not been pumped up");
  rig_run(rig, DONE_S);
  g_assert_true(rig_measure(rig, MYAKU_MEASURE_OSCILLOMETRIC_MEAN)->has_value);
  g_assert_true(rig_measure(rig, MYAKU_MEASURE_PULSE_RATE)->has_value);

  /* The next cycle has begun: the screen waits for it, and a report keeps the last. */
  rig_run(rig, 200);

  g_autoptr(MyakuResults) whole = myaku_analyzer_describe(rig->analyzer, MYAKU_SCOPE_WHOLE);

  g_assert_false(rig_measure(rig, MYAKU_MEASURE_OSCILLOMETRIC_MEAN)->has_value);
  g_assert_true(whole->measures.of[MYAKU_MEASURE_OSCILLOMETRIC_MEAN].has_value);
}

/* A ramp with noise on it, but no pulse. */
static void
test_noise(void)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(1);

  for (int round = 0; round < 200; round++) {
    gsize count = g_rand_int_range(random, 1, 2000);
    double noise = pow(10, g_rand_double_range(random, -3, 2));
    double slope = g_rand_double_range(random, -0.05, 0.2);
    g_autofree double *mmhg = g_new(double, count);

    for (gsize i = 0; i < count; i++)
      mmhg[i] = 180 - slope * (double)i + noise * g_rand_double(random);
    g_assert_nonnull(myaku_deflation_analyze(mmhg, count, round % 2 ? 20 : 50).reason.text);
  }
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/oscillometry/within-5-mmhg", test_within_5_mmhg);
  g_test_add_func("/oscillometry/reasons", test_reasons);
  g_test_add_func("/oscillometry/no-stale-reading", test_no_stale_reading);
  g_test_add_func("/oscillometry/noise-gives-no-pressure", test_noise);
  return g_test_run();
}
