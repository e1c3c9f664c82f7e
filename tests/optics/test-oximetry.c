#include <math.h>

#include "analysis/optics/dark.h"
#include "analysis/optics/p-table.h"
#include "analysis/optics/ratio.h"
#include "formats/open.h"
#include "optics/people.h"
#include "support/support.h"

/* The table that a maker would publish for the simulated probe. */
static GVariant *
calibration(void)
{
  g_autoptr(GArray) table = myaku_p_points_new();
  GVariantDict settings;

  for (int spo2 = 100; spo2 >= 65; spo2 -= 5)
    g_array_append_vals(table, &(MyakuPPoint){myaku_true_ratio(spo2), spo2}, 1);
  g_variant_dict_init(&settings, NULL);
  g_variant_dict_insert_value(&settings, MYAKU_SETTING_P_TABLE, myaku_p_points_to_variant(table));
  return g_variant_dict_end(&settings);
}

static Rig *
start(const char *scenario)
{
  return rig_new(scenario, &(MyakuAnalyzerOptions){.settings = calibration()});
}

typedef struct {
  double squares, worst;
  guint n_values, n_reasons;
} Errors;

static void
add_errors(Errors *errors, Rig *rig, int from_s, int until_s)
{
  for (int time_s = from_s; time_s <= until_s; time_s++) {
    rig_run(rig, time_s);

    const MyakuMeasure *spo2 = rig_measure(rig, MYAKU_MEASURE_SPO2);
    double error =
        spo2->value - myaku_simulator_get_vitals(MYAKU_SIMULATOR(rig->source), time_s).spo2_percent;

    errors->n_reasons += !spo2->has_value;
    if (spo2->has_value) {
      errors->n_values++;
      errors->squares += error * error;
      errors->worst = fmax(errors->worst, fabs(error));
    }
  }
}

static void
assert_tap(const MyakuDarkPlan *plan, guint tap, gint64 shift, double weight)
{
  g_assert_cmpint(plan->taps[tap].shift, ==, shift);
  g_assert_cmpfloat_with_epsilon(plan->taps[tap].weight, weight, 1e-9);
}

static void
test_dark_plans(void)
{
  MyakuDarkPlan midway = myaku_dark_plan(25, 0.02, 0.02, 50);
  MyakuDarkPlan thirds = myaku_dark_plan(25, 0.02 / 3, 0.02 / 3, 50);
  MyakuDarkPlan behind = myaku_dark_plan(10, -0.02, -0.01, 50);

  assert_tap(&midway, 0, -1, 0.5);
  assert_tap(&midway, 1, 0, 0.5);
  /* 5/3 of a period before and 1/3 after. */
  assert_tap(&thirds, 0, -1, 1 / 6.0);
  assert_tap(&thirds, 1, 0, 5 / 6.0);
  /* The next dark sample is 80 ms off, so the other pattern's slope bridges the 20 ms. */
  assert_tap(&behind, 0, 0, 1);
  assert_tap(&behind, 1, 0, 0.2);
  assert_tap(&behind, 2, -1, -0.2);
  g_assert_true(behind.taps[1].from_other);
  g_assert_cmpfloat(myaku_mains_guess(30, 0.016667), ==, 60);
  g_assert_cmpfloat(myaku_mains_guess(25, 0.02), ==, 50);
}

static void
test_interval_follows_the_pulse(void)
{
  static const double cases[][3] = {
      {0.8, 50, 0.28}, {0.4, 50, 0.14}, {2, 50, 0.4}, {0.45, 60, 0.15}, {0.8, 0, 0.3},
  };
  MyakuPairs *pairs = myaku_pairs_new(&(MyakuLightLayout){.form.rate_hz = 100, .n_patterns = 1});

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    myaku_pairs_tune(pairs, cases[i][0], cases[i][1]);
    g_assert_cmpfloat_with_epsilon(myaku_pairs_get_interval_s(pairs), cases[i][2], 1e-9);
  }
  myaku_pairs_free(pairs);
}

static void
test_accuracy(void)
{
  static const char *const front_ends[] = {
      "rest",      "rest,pulse-hz=25",      "flicker,patterns=3", "flicker,mains=60,patterns=1",
      "two-stage", "rest,optics=difference"};

  for (gsize end = 0; end < G_N_ELEMENTS(front_ends); end++) {
    Errors errors = {0};

    for (int step = 0; step <= 6; step++) {
      g_autofree char *scenario = g_strdup_printf(
          "%s,spo2=%d,seed=%d,skin=%d,rate=%d,perfusion=%d", front_ends[end], 70 + 5 * step, step,
          1 + step * 5 % 6, 45 + step * 3 % 7 * 18, 1 + step % 3);
      g_autoptr(Rig) rig = start(scenario);

      add_errors(&errors, rig, 12, 25);
    }
    g_test_message("%s: RMS %.2f, worst %.2f points", front_ends[end],
                   sqrt(errors.squares / errors.n_values), errors.worst);
    g_assert_cmpuint(errors.n_reasons, <, errors.n_values / 20);
    g_assert_cmpfloat(sqrt(errors.squares / errors.n_values), <=, 1);
  }
}

static void
test_real_pulses(void)
{
  g_autoptr(GPtrArray) people = people_load(STEADIEST_STRETCH);
  Errors errors = {0};

  if (!people)
    return;
  for (guint i = 0; i < people->len; i++) {
    g_autofree char *options = g_strdup_printf("optics=dark,flicker=5,spo2=%u", 100 - i * 30 / 26);
    g_autoptr(Rig) rig = person_start(people->pdata[i], 0.8, options, calibration());

    add_errors(&errors, rig, 10, PERSON_S);
  }
  g_test_message("RMS %.2f, worst %.2f points; no value in %u of %u s",
                 sqrt(errors.squares / errors.n_values), errors.worst, errors.n_reasons,
                 errors.n_reasons + errors.n_values);
  g_assert_cmpfloat(sqrt(errors.squares / errors.n_values), <=, 1);
  g_assert_cmpuint(errors.n_reasons, <, errors.n_values / 20);
}

/* Hides the dark channels from the analysis, which turns the correction off. */
static Rig *
start_uncorrected(const char *scenario)
{
  Rig *rig = start(scenario);
  const MyakuSetup *real = myaku_source_get_setup(rig->source);
  g_autoptr(MyakuSetup) setup = myaku_setup_new(real->name, real->origin);

  for (guint i = 0; i < real->n_channels; i++) {
    MyakuChannel channel = real->channels[i];

    if (channel.role == MYAKU_ROLE_RED_DARK || channel.role == MYAKU_ROLE_IR_DARK)
      channel.role = MYAKU_ROLE_OTHER;
    myaku_setup_add_channel(setup, &channel);
  }
  myaku_analyzer_free(rig->analyzer);
  rig->analyzer = myaku_analyzer_new(setup, &(MyakuAnalyzerOptions){.settings = calibration()});
  return rig;
}

static void
test_flicker(void)
{
  /* The mains is seldom exactly on its frequency. */
  static const char *const mains[] = {"50", "60", "50.05", "59.95"};

  for (gsize i = 0; i < G_N_ELEMENTS(mains); i++) {
    g_autofree char *scenario = g_strdup_printf("flicker,spo2=92,skin=4,mains=%s", mains[i]);
    g_autoptr(Rig) corrected = start(scenario);
    g_autoptr(Rig) uncorrected = start_uncorrected(scenario);
    Errors on = {0};
    Errors off = {0};

    add_errors(&on, corrected, 10, 69);
    add_errors(&off, uncorrected, 10, 69);
    g_test_message(
        "%s Hz: worst error %.2f; with the correction off %.2f, and no value for %u s of 60",
        mains[i], on.worst, off.worst, off.n_reasons);
    g_assert_cmpuint(on.n_reasons, ==, 0);
    g_assert_cmpfloat(on.worst, <, 1);
    g_assert_true(off.worst > 1 || off.n_reasons > 30);
  }
}

static void
test_desaturation(void)
{
  g_autoptr(Rig) rig = start("desaturation");
  Errors errors = {0};

  add_errors(&errors, rig, 5, 140);
  g_assert_cmpuint(errors.n_reasons, ==, 0);
  /* It lags by the three seconds to the middle of its window. */
  g_assert_cmpfloat(errors.worst, <, 4);

  g_autoptr(MyakuResults) whole = myaku_analyzer_describe(rig->analyzer, MYAKU_SCOPE_WHOLE);
  const MyakuOximetryDetail *detail = myaku_results_get_detail(whole, &myaku_oximetry_stage);

  g_assert_cmpfloat_with_epsilon(detail->lowest_percent, 80, 0.5);
  g_assert_true(detail->calibrated);
  g_assert_cmpfloat_with_epsilon(whole->measures.of[MYAKU_MEASURE_PERFUSION_INDEX].value, 2, 0.2);
}

static void
test_sudden_desaturation(void)
{
  g_autoptr(Rig) rig = start("desaturation,from=10,ramp=8,spo2-change=-22");
  Errors errors = {0};

  add_errors(&errors, rig, 5, 30);
  g_assert_cmpuint(errors.n_reasons, ==, 0);
  g_assert_cmpfloat_with_epsilon(rig_measure(rig, MYAKU_MEASURE_SPO2)->value, 75, 1);
}

/* Shaking that is there from the start, and so strong that it passes for the pulse. */
static void
test_shaking_is_no_low_saturation(void)
{
  for (int is_pulse = 0; is_pulse < 2; is_pulse++) {
    MyakuPairs *pairs = myaku_pairs_new(&(MyakuLightLayout){.form.rate_hz = 100, .n_patterns = 1});
    MyakuRatio ratio = {0};
    MyakuBlock block;

    for (int i = 0; i < 800; i++) {
      double phase = 2 * G_PI * 1.5 * i / 100;
      double light = 1 - 0.04 * (sin(phase) + is_pulse * sin(2 * phase) / 3);

      if (myaku_pairs_add(pairs, &(MyakuLightSample){.index = i, .of = {{light, light}}}, &block))
        myaku_ratio_add(&ratio, &block, i / 100.0);
    }
    g_assert_cmpint(myaku_ratio_judge(&ratio, 8), ==,
                    is_pulse ? MYAKU_RATIO_GOOD : MYAKU_RATIO_MOVING);
    myaku_pairs_free(pairs);
  }
}

static void
test_front_end_control(void)
{
  g_autoptr(Rig) rig = start("two-stage,skin=6,brightness=0.3,perfusion=0.4");
  Errors errors = {0};

  add_errors(&errors, rig, 15, 60);
  g_assert_cmpint(rig_gain(rig)->amplifier, >, 1);
  g_assert_true(rig_gain(rig)->leds[1] > rig_gain(rig)->leds[0]);
  g_assert_cmpint(GPOINTER_TO_INT(g_hash_table_lookup(rig->controls, "gain-ac")), >=, 8);
  g_assert_cmpuint(errors.n_reasons, ==, 0);
  g_assert_cmpfloat(errors.worst, <, 1);
}

static void
test_reasons(void)
{
  static const char *const cases[][2] = {
      {"finger-off", "No finger"},
      {"finger-off,states=no", "No finger"},
      {"finger-off,states=no,optics=dark,daylight=10,flicker=5", "No finger"},
      {"finger-off,states=no,flicker=3", "No finger"},
      {"motion", "Motion"},
      {"motion,motion=1", "Motion"},
      {"motion,motion=3,motion-hz=2", "Motion"},
      {"low-perfusion", "Too little perfusion"},
      {"asystole", NULL},
      {"motion,from=0", NULL},
      {"motion,from=0,motion=1,seed=3", NULL},
      {"motion,from=0,motion=2,seed=4", NULL},
      {"rest,control=no,brightness=3", "Too much light"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(Rig) rig = start(cases[i][0]);
    Errors before = {0};
    Errors during = {0};

    add_errors(&before, rig, 1, 33);
    add_errors(&during, rig, 34, 44);

    const char *reason = rig_measure(rig, MYAKU_MEASURE_SPO2)->reason.text;

    if (before.worst > 2 || during.n_values > 0 || (cases[i][1] && !strstr(reason, cases[i][1])))
      g_test_fail_printf("%s: off by %.1f, then %u values off by %.1f, and “%s”", cases[i][0],
                         before.worst, during.n_values, during.worst, reason);
  }
}

static void
test_recovery(void)
{
  static const char *const scenarios[] = {"finger-off", "finger-off,states=no", "motion"};

  for (gsize i = 0; i < G_N_ELEMENTS(scenarios); i++) {
    g_autoptr(Rig) rig = start(scenarios[i]);
    Errors errors = {0};

    add_errors(&errors, rig, 45, 55);
    g_assert_true(rig_measure(rig, MYAKU_MEASURE_SPO2)->has_value);
    g_assert_cmpfloat(errors.worst, <, 1);
  }
}

static void
test_swapped(void)
{
  g_autoptr(Rig) rig = rig_new("swapped", NULL);
  g_autoptr(Rig) falling = start("desaturation,from=10,spo2-change=-35");

  rig_run(rig, 10);
  g_assert_true(rig_said(rig, "swapped"));
  g_assert_nonnull(strstr(rig_measure(rig, MYAKU_MEASURE_SPO2)->reason.text, "swapped"));
  myaku_analyzer_configure(rig->analyzer, &(MyakuPerson){0},
                           rig_settings("{'oximetry.swap': <true>}"));
  rig_run(rig, 16);
  g_assert_cmpfloat_with_epsilon(rig_measure(rig, MYAKU_MEASURE_SPO2)->value, 97, 1);
  g_assert_cmpstr(rig_measure(rig, MYAKU_MEASURE_SPO2)->note.text, ==, "Uncalibrated");

  /* A real fall to the same ratio is shown. */
  rig_run(falling, 60);
  g_assert_false(rig_said(falling, "swapped"));
  g_assert_cmpfloat_with_epsilon(rig_measure(falling, MYAKU_MEASURE_SPO2)->value, 62.5, 2);
  g_assert_nonnull(strstr(rig_measure(falling, MYAKU_MEASURE_SPO2)->note.text, "Uncalibrated"));
}

static void
test_plain_file(void)
{
  g_autofree char *path = myaku_test_data_path("user-files/arduino_max30102.csv");

  if (!path)
    return;

  g_autoptr(MyakuSource) source = myaku_open_file(path, &(MyakuOpenOptions){.rate_hz = 25}, NULL);
  g_autoptr(MyakuAnalyzer) analyzer = myaku_analyzer_new(myaku_source_get_setup(source), NULL);

  g_assert_true(myaku_analyzer_read(analyzer, source, INFINITY, NULL, NULL));

  g_autoptr(MyakuResults) results = myaku_analyzer_describe(analyzer, MYAKU_SCOPE_WHOLE);
  const MyakuMeasure *spo2 = &results->measures.of[MYAKU_MEASURE_SPO2];

  g_assert_cmpstr(spo2->reason.text, ==, NULL);
  g_assert_cmpfloat(spo2->value, >=, 94);
  g_assert_cmpstr(spo2->note.text, ==, "Uncalibrated");
  g_assert_cmpfloat_with_epsilon(results->measures.of[MYAKU_MEASURE_PERFUSION_INDEX].value, 0.55,
                                 0.15);
}

/* The SpO2 of a file whose red pulse is `p` times as deep as the infrared, at the same level. */
static MyakuMeasure
measure_plain_light(double p)
{
  g_autoptr(MyakuSetup) setup = myaku_setup_new("probe", MYAKU_ORIGIN_FILE);

  myaku_setup_add_channel(setup, &(MyakuChannel){"ir", "count", MYAKU_ROLE_IR, 50, .scale = 1});
  myaku_setup_add_channel(setup, &(MyakuChannel){"red", "count", MYAKU_ROLE_RED, 50, .scale = 1});

  g_autoptr(MyakuAnalyzer) analyzer = myaku_analyzer_new(setup, NULL);

  for (gint64 i = 0; i < 1000; i++) {
    double phase = (double)(i % 40) / 40;
    double blood = 2000 * fmin(phase / 0.2, (1 - phase) / 0.8);
    gint32 light[] = {(gint32)(1e5 - blood), (gint32)(1e5 - p * blood)};

    for (guint channel = 0; channel < G_N_ELEMENTS(light); channel++)
      myaku_analyzer_push(analyzer, &(MyakuPacket){.samples = {channel, i, 1, &light[channel]}});
  }
  myaku_analyzer_finish(analyzer);

  g_autoptr(MyakuResults) results = myaku_analyzer_describe(analyzer, MYAKU_SCOPE_WHOLE);

  return results->measures.of[MYAKU_MEASURE_SPO2];
}

static void
test_one_colour_twice(void)
{
  g_assert_false(measure_plain_light(1).has_value);
  g_assert_cmpfloat_with_epsilon(measure_plain_light(1.01).value, 85, 0.5);
}

static void
test_swapped_file(void)
{
  g_assert_cmpstr(measure_plain_light(0.65).note.text, ==, "Uncalibrated");
  g_assert_nonnull(strstr(measure_plain_light(1 / 0.65).note.text, "swapped"));
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/oximetry/dark-plans", test_dark_plans);
  g_test_add_func("/oximetry/interval-follows-the-pulse", test_interval_follows_the_pulse);
  g_test_add_func("/oximetry/accuracy", test_accuracy);
  g_test_add_func("/oximetry/real-pulses", test_real_pulses);
  g_test_add_func("/oximetry/flicker", test_flicker);
  g_test_add_func("/oximetry/desaturation", test_desaturation);
  g_test_add_func("/oximetry/sudden-desaturation", test_sudden_desaturation);
  g_test_add_func("/oximetry/shaking-is-no-low-saturation", test_shaking_is_no_low_saturation);
  g_test_add_func("/oximetry/front-end-control", test_front_end_control);
  g_test_add_func("/oximetry/reasons", test_reasons);
  g_test_add_func("/oximetry/recovery", test_recovery);
  g_test_add_func("/oximetry/swapped", test_swapped);
  g_test_add_func("/oximetry/plain-file", test_plain_file);
  g_test_add_func("/oximetry/one-colour-twice", test_one_colour_twice);
  g_test_add_func("/oximetry/swapped-file", test_swapped_file);
  return g_test_run();
}
