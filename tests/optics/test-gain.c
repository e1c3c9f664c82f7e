#include <math.h>

#include "analysis/beats/beat-stage.h"
#include "dsp/statistics.h"
#include "monitor/alarms/alarm-stage.h"
#include "optics/people.h"
#include "support/support.h"

static const char *const front_ends[] = {"optics=raw", "optics=ac", "optics=ac,ecg=no"};

static Rig *
start(const char *scenario, const char *more, GVariant *settings)
{
  g_autofree char *address = g_strconcat(scenario, ",", more, NULL);

  return rig_new(address, &(MyakuAnalyzerOptions){.settings = settings});
}

static void
test_initial_level(void)
{
  MyakuInitialLevels levels = myaku_initial_levels_from_settings(NULL);
  MyakuPerson person = {.has_age = TRUE, .age_years = 40, MYAKU_SEX_MALE, MYAKU_RACE_BLACK};
  g_autoptr(GVariant) edited = g_variant_ref_sink(
      rig_settings("{'gain.initial-levels': <{'male': uint32 2, 'black': 99}>}"));

  g_assert_cmpfloat(myaku_initial_levels_choose(&levels, &(MyakuPerson){0}), ==, 0);
  g_assert_cmpfloat(myaku_initial_levels_choose(&levels, &person), ==, (5 + 7 + 9) / 3.0);
  levels = myaku_initial_levels_from_settings(edited);
  g_assert_cmpfloat(myaku_initial_levels_choose(&levels, &person), ==, (2 + 7 + 9) / 3.0);
  person.race = MYAKU_RACE_OTHER;
  g_assert_cmpfloat(myaku_initial_levels_choose(&levels, &person), ==, (2 + 7) / 2.0);
  person = (MyakuPerson){.sex = MYAKU_SEX_FEMALE, .race = MYAKU_RACE_BLACK, .skin_type = 1};
  g_assert_cmpfloat(myaku_initial_levels_choose(&levels, &person), ==, (7 + 1) / 2.0);

  g_autoptr(Rig) rig = rig_new("rest", &(MyakuAnalyzerOptions){.person = person});

  rig_run(rig, 0.1);
  g_assert_cmpfloat_with_epsilon(rig_gain(rig)->led_level, 4, 0.05);
}

static void
test_jump_formulas(void)
{
  MyakuResponseCurve curve = {0};
  double exponent;

  g_assert_cmpfloat_with_epsilon(myaku_level_get_jump(&(MyakuLevel){0.13}, 0.65), 5, 1e-9);
  g_assert_cmpfloat_with_epsilon(myaku_level_get_jump(&(MyakuLevel){1, 0.4}, 0.65), 0.6 * 0.65,
                                 1e-9);
  g_assert_cmpfloat_with_epsilon(myaku_level_get_jump(&(MyakuLevel){0.6, 0.1}, 0.65), 0.9 * 0.8,
                                 1e-9);
  g_assert_cmpfloat(myaku_response_curve_get_exponent(&curve), ==, 1);
  curve.stored_exponent = 0.5;
  g_assert_cmpfloat(myaku_response_curve_get_exponent(&curve), ==, 0.5);
  for (int led = 10; led <= 40; led *= 2) {
    g_assert_false(myaku_response_curve_fit(&curve, &exponent));
    myaku_response_curve_add(&curve, led, 1e-3 * pow(led, 1.7), 0.02);
  }
  g_assert_cmpfloat_with_epsilon(myaku_response_curve_get_exponent(&curve), 1.7, 1e-9);
}

static const double start_factors[] = {0.2, 0.35, 0.6, 1.7, 3, 5};

/* The time counts from when the level stays in the band to the end. */
static void
test_real_pulses(void)
{
  g_autoptr(GPtrArray) people = people_load(STEADIEST_STRETCH);

  for (gsize end = 0; people && end < G_N_ELEMENTS(front_ends); end++) {
    guint count = people->len * G_N_ELEMENTS(start_factors);
    g_autofree double *times_s = g_new(double, count);

    for (guint i = 0; i < count; i++) {
      const Person *person = people->pdata[i % people->len];
      g_autoptr(Rig) rig =
          person_start(person, start_factors[i / people->len], front_ends[end], NULL);

      times_s[i] = rig_time_to_band(rig, PERSON_S);
      if (times_s[i] > 5 || rig->last_request_s > 5)
        g_test_fail_printf("%s, %s:\n%s", person->name, front_ends[end], rig->events->str);
    }
    g_test_message("%s: median %.2f s, worst %.2f s", front_ends[end], myaku_median(times_s, count),
                   myaku_quantile(times_s, count, 1));
    g_assert_cmpfloat(myaku_median(times_s, count), <=, 3);
  }
}

/* The first five seconds cannot tell the height of a pulse that swells or fades afterwards. */
static void
test_uneven_pulses(void)
{
  g_autoptr(GPtrArray) people = people_load(EVERY_STRETCH);
  guint counts[2] = {0}, n_slow[2] = {0}, n_late[2] = {0};

  if (!people)
    return;
  for (guint i = 0; i < people->len; i++) {
    const Person *person = people->pdata[i];
    g_autoptr(Rig) rig =
        person_start(person, start_factors[i % G_N_ELEMENTS(start_factors)], "optics=ac", NULL);

    counts[person->fits_band]++;
    n_slow[person->fits_band] += rig_time_to_band(rig, PERSON_S) > 5;
    n_late[person->fits_band] += rig->last_request_s > 5;
  }
  for (guint fits = 0; fits < 2; fits++)
    g_test_message("%u stretches that %s the band: %u over 5 s, %u with a later change",
                   counts[fits], fits ? "fit" : "overflow", n_slow[fits], n_late[fits]);
  g_assert_cmpuint(n_slow[TRUE], <, 0.03 * counts[TRUE]);
  g_assert_cmpuint(n_late[TRUE], <, 0.03 * counts[TRUE]);
  g_assert_cmpuint(n_slow[FALSE], <, counts[FALSE] / 3);
}

static void
test_returning_patient(void)
{
  for (gsize end = 0; end < G_N_ELEMENTS(front_ends); end++) {
    g_autoptr(Rig) first = start("dark-skin", front_ends[end], NULL);

    g_assert_cmpfloat(rig_time_to_band(first, 10), >, 0);

    g_autoptr(Rig) second =
        start("dark-skin,seed=2", front_ends[end], g_variant_dict_end(first->learnt));

    g_assert_cmpfloat(rig_time_to_band(second, 20), ==, 0);
    g_assert_cmpfloat(second->last_request_s, ==, 0);
    g_assert_true(rig_said(second, "saved gain"));
  }
}

static void
test_steps(void)
{
  g_autoptr(Rig) dim = start("rest,brightness=0.7", "optics=ac", NULL);
  g_autoptr(Rig) bright = start("rest,brightness=1.4", "optics=raw", NULL);
  g_autoptr(Rig) alone =
      start("rest,brightness=0.25", "optics=ac", rig_settings("{'gain.mode': <'step'>}"));

  rig_run(dim, 20);
  g_assert_true(rig_said(dim, "stepped up from 50 to 75"));
  g_assert_cmpuint(dim->n_requests, ==, 1);
  rig_run(bright, 20);
  g_assert_true(rig_said(bright, "stepped down from 50 to 33"));
  g_assert_cmpfloat(rig_time_to_band(alone, 20), <, 20);
  g_assert_true(rig_said(alone, "stepped up from 113 to 170"));
  g_assert_false(rig_said(alone, "LED set"));
}

static void
test_reasons_to_jump(void)
{
  g_autoptr(Rig) shift = start("rest,contact=0.6,from=10", "optics=ac", NULL);
  g_autoptr(Rig) cold = start("rest,temperature=20,brightness=2", "optics=ac", NULL);
  g_autoptr(Rig) button = start("rest,brightness=0.85", "optics=raw", NULL);

  g_assert_cmpfloat(rig_time_to_band(shift, 25), <, 15);
  g_assert_true(rig_said(shift, "The light or the contact changed"));
  g_assert_cmpfloat(rig_time_to_band(cold, 10), <, 3);
  g_assert_true(rig_said(cold, "The skin is cold"));

  rig_run(button, 1);
  rig_command(button, MYAKU_COMMAND_ADJUST_GAIN, 0);
  rig_run(button, 3);
  g_assert_true(rig_said(button, "Adjust Gain was pressed"));
  g_assert_cmpfloat_with_epsilon(rig_true_level(button), MYAKU_TARGET_LEVEL, 0.04);
}

static void
test_windows_follow_the_ecg(void)
{
  for (int tenths = 0; tenths <= 12; tenths += 3) {
    g_autofree char *options = g_strdup_printf("optics=ac,pulse-delay=%de-1", tenths);
    g_autoptr(Rig) rig = start("rest", options, NULL);

    rig_run(rig, 20);
    g_assert_true(rig_gain(rig)->gated);
    g_assert_cmpfloat_with_epsilon(rig_gain(rig)->level, rig_true_level(rig), 0.08);
  }
}

static void
test_odd_sensors(void)
{
  static const char *const oddities[] = {
      "led-gamma=2,brightness=0.15", "led-gamma=2,brightness=5",   "led-gamma=0.5,brightness=0.5",
      "led-gamma=0.5,brightness=3",  "latency=1.5,brightness=4",   "recovery=0.4,brightness=0.3",
      "baseline=0.3,brightness=3",   "rate=35,brightness=0.3",     "rate=140,brightness=0.3",
      "pulse-hz=25,brightness=0.3",  "pulse-hz=1000,brightness=4", "noise=10,brightness=0.3",
      "amplifier,brightness=0.05",   "fibrillation,brightness=3",
  };

  for (gsize i = 0; i < G_N_ELEMENTS(oddities) * G_N_ELEMENTS(front_ends); i++) {
    g_autofree char *scenario = g_strconcat("rest,", oddities[i / G_N_ELEMENTS(front_ends)], NULL);
    g_autoptr(Rig) rig = start(scenario, front_ends[i % G_N_ELEMENTS(front_ends)], NULL);

    if (rig_time_to_band(rig, 30) > 12 || rig->last_request_s > 15)
      g_test_fail_printf("%s, %s: at %.2f after\n%s", scenario,
                         front_ends[i % G_N_ELEMENTS(front_ends)], rig_true_level(rig),
                         rig->events->str);
  }
}

/* The LED values 1 and 2 give 44% and 88%. */
static void
test_coarse_led(void)
{
  g_autoptr(Rig) rig = rig_new("rest,led-gamma=1,led=1,brightness=35.5", NULL);

  rig_run(rig, 30);
  g_assert_cmpfloat(rig->last_request_s, <, 10);
}

static void
test_curve_is_learnt(void)
{
  g_autoptr(Rig) first = start("rest,led-gamma=0.5,led=10,brightness=0.7", "optics=raw", NULL);
  double exponent;

  rig_run(first, 5);
  g_assert_true(g_variant_dict_lookup(first->learnt, MYAKU_SETTING_LED_EXPONENT, "d", &exponent));
  g_assert_cmpfloat_with_epsilon(exponent, 0.5, 0.05);

  g_autoptr(Rig) second = start("rest,led-gamma=0.5,led=10,brightness=0.7", "optics=raw",
                                rig_settings("{'sensor.led-exponent': <0.5>}"));

  rig_run(second, 5);
  g_assert_cmpuint(second->n_requests, ==, MYAKU_MAX_LEDS);
  g_assert_cmpfloat_with_epsilon(rig_true_level(second), MYAKU_TARGET_LEVEL, 0.03);
}

static void
test_no_finger(void)
{
  for (gsize i = 0; i < 2 * G_N_ELEMENTS(front_ends); i++) {
    const char *front_end = front_ends[i / 2];
    g_autoptr(Rig) late = start(i % 2 ? "finger-off,from=0,until=20,amplifier"
                                      : "finger-off,from=0,until=20,amplifier,states=no",
                                front_end, NULL);
    g_autoptr(Rig) gone = start(i % 2 ? "finger-off" : "finger-off,states=no", front_end, NULL);

    rig_run(late, 19);
    g_assert_cmpint(late->highest_request, <, 0.6 * 255);
    g_assert_cmpint(rig_gain(late)->amplifier, ==, 1);
    g_assert_cmpint(rig_gain(late)->state, ==, MYAKU_GAIN_NO_FINGER);
    g_assert_false(g_variant_dict_contains(late->learnt, MYAKU_SETTING_SAVED_GAIN));
    g_assert_cmpfloat(rig_time_to_band(late, 35), <, 26);
    rig_run(gone, 44);
    g_assert_cmpuint(gone->n_requests, ==, 0);
  }
}

static void
test_noise_is_no_finger(void)
{
  for (int seed = 1; seed <= 8; seed++) {
    g_autofree char *options = g_strdup_printf("seed=%d", seed);
    g_autoptr(Rig) rig = start("finger-off,states=no,ecg=no,from=10", options, NULL);

    for (int time_s = 14; time_s < 40; time_s++) {
      rig_run(rig, time_s);
      g_assert_false(rig_measure(rig, MYAKU_MEASURE_PULSE_RATE)->has_value);
    }
    g_assert_cmpuint(rig->n_requests, ==, 0);
  }
}

static void
test_disobedient_sensors(void)
{
  static const char *const cases[][2] = {
      {"stuck-led", "ignores requests to set"},
      {"rest,control=clamped,brightness=0.3", "clamps its LED at 77"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(Rig) rig = rig_new(cases[i][0], NULL);

    rig_run(rig, 60);

    const char *notice = strstr(rig->events->str, cases[i][1]);

    g_assert_nonnull(notice);
    g_assert_null(strstr(notice + 1, cases[i][1]));
    g_assert_nonnull(rig_gain(rig)->trouble.text);
    g_assert_cmpuint(rig->n_requests, <=, 10);
    g_assert_true(rig_measure(rig, MYAKU_MEASURE_PULSE_RATE)->has_value);
    g_assert_true(rig_measure(rig, MYAKU_MEASURE_SPO2)->has_value);
  }
}

static void
test_overtaken_request(void)
{
  g_autoptr(Rig) rig = rig_new("rest,latency=0.5,brightness=3", NULL);

  rig_run(rig, 0.6);
  g_assert_cmpuint(rig->n_requests, >, 0);
  rig_command(rig, MYAKU_COMMAND_MANUAL_GAIN, 1);
  rig_run(rig, 10);
  g_assert_cmpint(rig_gain(rig)->leds[0], ==, 75);
  g_assert_false(rig_said(rig, MYAKU_EVENT_NOTICE));
}

static void
test_manual(void)
{
  g_autoptr(Rig) rig = rig_new("rest", NULL);
  g_autoptr(Rig) on_request =
      start("rest", "brightness=0.3", rig_settings("{'gain.mode': <'on-request'>}"));

  rig_command(rig, MYAKU_COMMAND_MANUAL_GAIN, -3);
  rig_run(rig, 15);
  g_assert_cmpint(rig_gain(rig)->state, ==, MYAKU_GAIN_MANUAL);
  g_assert_cmpfloat_with_epsilon(rig_gain(rig)->led_level, 2, 0.1);
  g_assert_false(g_variant_dict_contains(rig->learnt, MYAKU_SETTING_SAVED_GAIN));
  rig_command(rig, MYAKU_COMMAND_ADJUST_GAIN, 0);
  g_assert_cmpfloat(rig_time_to_band(rig, 20), <, 17);

  rig_run(on_request, 5);
  g_assert_cmpuint(on_request->n_requests, ==, 0);
  rig_command(on_request, MYAKU_COMMAND_ADJUST_GAIN, 0);
  g_assert_cmpfloat(rig_time_to_band(on_request, 10), <, 7);
  g_assert_cmpint(rig_gain(on_request)->state, ==, MYAKU_GAIN_MANUAL);
}

static void
assert_beats_are_true(Rig *rig, double until_s)
{
  GArray *found = myaku_analyzer_get_beats(rig->analyzer, MYAKU_SIGNAL_PULSE);
  g_autoptr(GArray) truth =
      myaku_simulator_list_beats(MYAKU_SIMULATOR(rig->source), MYAKU_SIGNAL_PULSE, until_s + 2);

  g_assert_cmpuint(found->len, >, 0.8 * truth->len);
  for (guint i = 0, next = 0; i < found->len; i++) {
    const MyakuBeat *beat = myaku_beats_at(found, i);
    guint match = myaku_beats_find(truth, beat->time_s - 0.2);

    g_assert_cmpuint(match, >=, next);
    next = match + 1;
    /* A beat that a change cut short cannot be timed, and must say so. */
    g_assert_cmpfloat_with_epsilon(myaku_beats_at(truth, match)->time_s, beat->time_s,
                                   (beat->kind == MYAKU_BEAT_DOUBTFUL ? 0.2 : 0.03));
    g_assert_cmpint(beat->kind, !=, MYAKU_BEAT_ECTOPIC);
  }
}

/* The changes fall on every phase of the beat. */
static void
test_changes_leave_no_trace(void)
{
  static const char *const scenarios[] = {"pulse-only", "pulse-only,optics=ac", "flicker,ecg=no",
                                          "two-stage,ecg=no"};

  for (gsize i = 0; i < G_N_ELEMENTS(scenarios); i++) {
    g_autoptr(Rig) rig =
        rig_new(scenarios[i], &(MyakuAnalyzerOptions){.extra_stage = &myaku_alarm_stage});
    const int n_ticks = 1200;

    rig_run(rig, 10);

    MyakuMeasure before = *rig_measure(rig, MYAKU_MEASURE_SPO2);

    for (int tick = 100; tick < n_ticks; tick++) {
      if (tick % 61 == 0)
        rig_command(rig, MYAKU_COMMAND_MANUAL_GAIN, tick % 2 ? 3 : -3);
      rig_run(rig, tick / 10.0);
      g_assert_cmpstr(rig_measure(rig, MYAKU_MEASURE_SPO2)->reason.text, ==, before.reason.text);
      g_assert_cmpfloat_with_epsilon(rig_measure(rig, MYAKU_MEASURE_SPO2)->value, before.value, 1);
      g_assert_cmpfloat_with_epsilon(rig_measure(rig, MYAKU_MEASURE_PULSE_RATE)->value, 72, 5);
    }
    g_assert_cmpuint(rig->n_requests, >=, 18);
    g_assert_false(rig_said(rig, MYAKU_EVENT_ALARM));
    assert_beats_are_true(rig, n_ticks / 10.0);
  }
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/gain/initial-level", test_initial_level);
  g_test_add_func("/gain/jump-formulas", test_jump_formulas);
  g_test_add_func("/gain/real-pulses", test_real_pulses);
  g_test_add_func("/gain/uneven-pulses", test_uneven_pulses);
  g_test_add_func("/gain/returning-patient", test_returning_patient);
  g_test_add_func("/gain/steps", test_steps);
  g_test_add_func("/gain/reasons-to-jump", test_reasons_to_jump);
  g_test_add_func("/gain/windows-follow-the-ecg", test_windows_follow_the_ecg);
  g_test_add_func("/gain/odd-sensors", test_odd_sensors);
  g_test_add_func("/gain/coarse-led", test_coarse_led);
  g_test_add_func("/gain/curve-is-learnt", test_curve_is_learnt);
  g_test_add_func("/gain/no-finger", test_no_finger);
  g_test_add_func("/gain/noise-is-no-finger", test_noise_is_no_finger);
  g_test_add_func("/gain/disobedient-sensors", test_disobedient_sensors);
  g_test_add_func("/gain/overtaken-request", test_overtaken_request);
  g_test_add_func("/gain/manual", test_manual);
  g_test_add_func("/gain/changes-leave-no-trace", test_changes_leave_no_trace);
  return g_test_run();
}
