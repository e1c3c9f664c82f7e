/* How the beat stage behaves as samples come, and when they are bad. */
#include <math.h>

#include "analysis/beats/beat-stage.h"
#include "beats/waves.h"
#include "core/controls.h"
#include "dsp/filter.h"
#include "sensors/simulator/simulator.h"
#include "support/support.h"

#define SCENARIO "rest,optics=ac"

static const MyakuRole roles[] = {MYAKU_ROLE_ECG, MYAKU_ROLE_PPG};

static MyakuMeasure
get_rate(MyakuAnalyzer *analyzer, MyakuSignal signal, MyakuScope scope)
{
  g_autoptr(MyakuResults) results = myaku_analyzer_describe(analyzer, scope);

  return results->measures
      .of[signal == MYAKU_SIGNAL_ECG ? MYAKU_MEASURE_HEART_RATE : MYAKU_MEASURE_PULSE_RATE];
}

static const MyakuSignalStatus *
get_status(MyakuAnalyzer *analyzer, MyakuSignal signal)
{
  return myaku_beat_stage_get_status(myaku_analyzer_get_stage(analyzer, &myaku_beat_stage), signal);
}

static void
send_value(MyakuAnalyzer *analyzer, MyakuPacketKind kind, double time_s, const char *name,
           double value)
{
  myaku_analyzer_push(analyzer,
                      &(MyakuPacket){.kind = kind, .time_s = time_s, .name = name, .value = value});
}

static void
assert_same_beats(const GArray *beats, const GArray *others, guint count, double tolerance_s)
{
  for (guint i = 0; i < count; i++) {
    g_assert_cmpfloat(fabs(myaku_beats_at(beats, i)->time_s - myaku_beats_at(others, i)->time_s),
                      <=, tolerance_s);
    g_assert_cmpint(myaku_beats_at(beats, i)->kind, ==, myaku_beats_at(others, i)->kind);
    g_assert_cmpint(myaku_beats_at(beats, i)->after_gap, ==, myaku_beats_at(others, i)->after_gap);
  }
}

static Score
score_beats(const GArray *reference, const GArray *beats)
{
  g_autoptr(GArray) due = times_of_beats(reference);
  g_autoptr(GArray) found = times_of_beats(beats);

  return score_times(due, found, 0, NULL, NULL);
}

static void
blank(Wave *wave, double from_s, double until_s, double value)
{
  for (guint i = (guint)(from_s * wave->rate_hz); i < until_s * wave->rate_hz; i++)
    *wave_at(wave, i) = value;
}

static void
test_any_block_size(gconstpointer role)
{
  static const guint blocks[] = {1, 7, 250, 100000};
  g_autoptr(Wave) wave = wave_simulate(
      SCENARIO ",ectopy=0.1,motion=4,until=50,motion-hz=2.3,noise=5", *(const MyakuRole *)role, 90);

  blank(wave, 60, 60.3, NAN);
  blank(wave, 70, 74, NAN);

  g_autoptr(GArray) expected = wave_detect(wave, NULL);

  g_assert_cmpuint(expected->len, >, 85);
  for (gsize i = 0; i < G_N_ELEMENTS(blocks); i++) {
    g_autoptr(MyakuAnalyzer) analyzer = wave_make_analyzer(wave, NULL);
    const GArray *beats = myaku_analyzer_get_beats(analyzer, wave_get_signal(wave));

    wave_play(wave, analyzer, 0, INFINITY, blocks[i]);
    myaku_analyzer_finish(analyzer);
    g_assert_cmpuint(beats->len, ==, expected->len);
    assert_same_beats(beats, expected, expected->len, 0);
  }
}

static void
test_any_scale_and_polarity(gconstpointer role)
{
  static const double factors[] = {1e-9, -1, 1e9};
  g_autoptr(Wave) wave = wave_simulate(SCENARIO, *(const MyakuRole *)role, 40);
  g_autoptr(GArray) expected = wave_detect(wave, NULL);

  for (gsize i = 0; i < G_N_ELEMENTS(factors); i++) {
    g_autoptr(Wave) other = wave_simulate(SCENARIO, wave->role, 40);
    double offset = wave->role == MYAKU_ROLE_ECG ? 300 : 1e5;

    for (guint k = 0; k < other->values->len; k++)
      *wave_at(other, k) = factors[i] * (*wave_at(other, k) + offset);

    g_autoptr(GArray) beats = wave_detect(other, NULL);

    g_assert_cmpuint(beats->len, ==, expected->len);
    assert_same_beats(beats, expected, expected->len, 0.001);
    g_assert_cmpfloat(myaku_beats_at(beats, 5)->amplitude * factors[i], >, 0);
  }
}

static void
test_prompt_and_settled(gconstpointer role)
{
  g_autoptr(Wave) wave = wave_simulate(SCENARIO ",ectopy=0.05", *(const MyakuRole *)role, 60);
  g_autoptr(GArray) final = wave_detect(wave, NULL);
  g_autoptr(MyakuAnalyzer) analyzer = wave_make_analyzer(wave, NULL);
  const GArray *beats = myaku_analyzer_get_beats(analyzer, wave_get_signal(wave));
  const MyakuSignalStatus *status = get_status(analyzer, wave_get_signal(wave));

  for (int step = 1; step < 60 * 20; step++) {
    wave_play(wave, analyzer, (step - 1) / 20.0, step / 20.0, 1000);
    myaku_analyzer_advance(analyzer, step / 20.0);

    double time_s = myaku_analyzer_get_time_s(analyzer);
    guint n_due = myaku_beats_find(final, time_s - 0.45);

    /* The faint pulse of an ectopic beat is left to the look back. */
    if (time_s > 3 && (wave->role == MYAKU_ROLE_ECG ||
                       myaku_beats_at(final, n_due - 1)->kind == MYAKU_BEAT_NORMAL))
      g_assert_cmpfloat(status->last_beat_s, >, myaku_beats_at(final, n_due - 1)->time_s - 0.05);
    g_assert_cmpfloat(status->settled_s, >=, time_s - MYAKU_BEATS_SETTLE_S);
    assert_same_beats(beats, final, myaku_beats_find(final, status->settled_s), 0);
  }
}

static void
test_true_timing(gconstpointer role)
{
  static const char *const scenarios[] = {
      SCENARIO, SCENARIO ",rate=32", SCENARIO ",rate=190,arrival=0.22",
      SCENARIO ",fibrillation,rate=95", SCENARIO ",cvrr=10,rate=60,hum=1"};

  for (gsize i = 0; i < G_N_ELEMENTS(scenarios); i++) {
    g_autoptr(MyakuSource) source = myaku_simulator_new(scenarios[i], NULL);
    g_autoptr(Wave) wave = wave_read(source, *(const MyakuRole *)role, 120);
    g_autoptr(GArray) truth =
        myaku_simulator_list_beats(MYAKU_SIMULATOR(source), wave_get_signal(wave), 120);
    g_autoptr(GArray) beats = wave_detect(wave, NULL);
    Score score = score_beats(truth, beats);
    guint n_doubtful = 0;

    for (guint k = 0; k < beats->len; k++)
      n_doubtful += myaku_beats_at(beats, k)->kind == MYAKU_BEAT_DOUBTFUL;
    g_test_message("%s: %u extra, %u missed, %u doubtful", scenarios[i], score.extra, score.missed,
                   n_doubtful);
    g_assert_cmpfloat(score_get_f1(score), >, 97.5);
    g_assert_cmpuint(n_doubtful, <, beats->len / 20);
    if (i == 0)
      g_assert_cmpfloat_with_epsilon(
          myaku_beats_at(beats, myaku_beats_find(beats, myaku_beats_at(truth, 50)->time_s - 0.1))
              ->time_s,
          myaku_beats_at(truth, 50)->time_s, wave->role == MYAKU_ROLE_ECG ? 0.002 : 0.015);
  }
}

static void
test_gaps(gconstpointer role)
{
  static const double lengths_s[] = {0.011, 0.3, 1.2, 9};

  for (gsize i = 0; i < G_N_ELEMENTS(lengths_s) * 8; i++) {
    g_autoptr(Wave) wave = wave_simulate(SCENARIO, *(const MyakuRole *)role, 40);
    g_autoptr(GArray) whole = wave_detect(wave, NULL);
    double from_s = 15 + 0.11 * (double)(i % 8);
    double until_s = from_s + lengths_s[i / 8];

    blank(wave, from_s, until_s, NAN);

    g_autoptr(GArray) beats = wave_detect(wave, NULL);
    Score score = score_beats(whole, beats);
    guint n_breaks = 0;

    for (guint k = 0; k < beats->len; k++)
      n_breaks += myaku_beats_at(beats, k)->after_gap;
    g_assert_cmpuint(n_breaks, >=, 1);
    g_assert_cmpuint(n_breaks, <=, 2);
    g_assert_cmpuint(score.extra, ==, 0);
    g_assert_cmpuint(score.missed, <=,
                     myaku_beats_find(whole, until_s + 0.25) -
                         myaku_beats_find(whole, from_s - 0.1));
  }
}

/* Breathing this fast lies among the rates of a pulse, and must not be taken for one. */
static void
test_fast_breathing(void)
{
  g_autoptr(MyakuSource) source = myaku_simulator_new("pulse-only,rate=150,breathing=40", NULL);
  g_autoptr(MyakuAnalyzer) analyzer = myaku_analyzer_new(myaku_source_get_setup(source), NULL);

  for (int second = 8; second <= 90; second++) {
    g_assert_true(myaku_analyzer_read(analyzer, source, second, NULL, NULL));
    g_assert_cmpfloat_with_epsilon(get_rate(analyzer, MYAKU_SIGNAL_PULSE, MYAKU_SCOPE_NOW).value,
                                   150, 8);
  }
}

/* Raw light jumps by many times the pulse when the LED changes; word of it may come late. */
static void
test_gain_step(void)
{
  for (int i = 0; i < 40; i++) {
    g_autoptr(Wave) wave = wave_simulate(SCENARIO, MYAKU_ROLE_PPG, 40);
    g_autoptr(GArray) whole = wave_detect(wave, NULL);
    double step_s = 15 + 0.085 * (i % 10);
    double gain = i / 10 % 2 ? 3 : 0.3;

    for (guint k = (guint)ceil(step_s * wave->rate_hz); k < wave->values->len; k++)
      *wave_at(wave, k) = gain * (*wave_at(wave, k) + 1e4) - 1e4;

    g_autoptr(MyakuAnalyzer) analyzer = wave_make_analyzer(wave, NULL);
    double told_s = step_s + (i < 20 ? -1 : 0.2);

    wave_play(wave, analyzer, 0, told_s, 5);
    send_value(analyzer, MYAKU_PACKET_CONTROL, step_s, MYAKU_CONTROL_LED, 100);
    wave_play(wave, analyzer, told_s, INFINITY, 5);
    myaku_analyzer_finish(analyzer);

    Score score = score_beats(whole, myaku_analyzer_get_beats(analyzer, MYAKU_SIGNAL_PULSE));

    g_assert_cmpuint(score.extra, ==, 0);
    g_assert_cmpuint(score.missed, <=, 2);
  }
}

typedef enum {
  FAULT_FLAT,
  FAULT_HUM_50,
  FAULT_HUM_60,
  FAULT_WHITE,
  FAULT_BROWN,
  FAULT_FLICKERING_BIT,
  FAULT_SILENCE,
  N_FAULTS,
} Fault;

static void
spoil(Wave *wave, Fault fault, double from_s)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(fault);
  double size = wave->role == MYAKU_ROLE_ECG ? 1 : 1000;
  double walk = 0;

  for (guint i = (guint)(from_s * wave->rate_hz); i < wave->values->len; i++) {
    double white = g_rand_double_range(random, -1, 1);
    double turns = 2 * G_PI * i / wave->rate_hz;
    double values[N_FAULTS] = {
        [FAULT_HUM_50] = sin(50.1 * turns),
        [FAULT_HUM_60] = sin(59.9 * turns),
        [FAULT_WHITE] = 2 * white,
        [FAULT_BROWN] = walk += white / 2,
        [FAULT_FLICKERING_BIT] = white > 0.99 ? 0.001 : 0,
        [FAULT_SILENCE] = NAN,
    };

    *wave_at(wave, i) = size * values[fault];
  }
}

static void
test_faults(gconstpointer role)
{
  static const MyakuCondition conditions[N_FAULTS] = {
      MYAKU_CONDITION_FLAT,  MYAKU_CONDITION_HUM,   MYAKU_CONDITION_HUM,    MYAKU_CONDITION_NOISE,
      MYAKU_CONDITION_NOISE, MYAKU_CONDITION_NOISE, MYAKU_CONDITION_NO_DATA};

  for (Fault fault = 0; fault < N_FAULTS; fault++) {
    g_autoptr(Wave) wave = wave_simulate(SCENARIO ",pulse-hz=250", *(const MyakuRole *)role, 120);
    MyakuSignal signal = wave_get_signal(wave);

    spoil(wave, fault, 30);

    g_autoptr(MyakuAnalyzer) after_beats = wave_make_analyzer(wave, NULL);

    wave_play(wave, after_beats, 0, 30, 50);
    g_assert_cmpfloat_with_epsilon(get_rate(after_beats, signal, MYAKU_SCOPE_NOW).value, 72, 3);
    wave_play(wave, after_beats, 30, conditions[fault] == MYAKU_CONDITION_NOISE ? 42 : 35, 50);
    g_assert_nonnull(get_rate(after_beats, signal, MYAKU_SCOPE_NOW).reason.text);
    g_assert_cmpfloat_with_epsilon(get_rate(after_beats, signal, MYAKU_SCOPE_WHOLE).value, 72, 3);

    spoil(wave, fault, 0);

    g_autoptr(MyakuAnalyzer) from_start = wave_make_analyzer(wave, NULL);

    wave_play(wave, from_start, 0, INFINITY, 50);
    myaku_analyzer_finish(from_start);
    g_assert_cmpuint(myaku_analyzer_get_beats(from_start, signal)->len, ==, 0);
    g_assert_cmpstr(get_rate(from_start, signal, MYAKU_SCOPE_WHOLE).reason.text, ==,
                    myaku_condition_get_reason(conditions[fault], signal).text);
  }
}

static void
assert_no_rate(const Wave *wave)
{
  g_autoptr(MyakuAnalyzer) analyzer = wave_make_analyzer(wave, NULL);

  wave_play(wave, analyzer, 0, INFINITY, 500);
  myaku_analyzer_finish(analyzer);
  g_assert_nonnull(get_rate(analyzer, wave_get_signal(wave), MYAKU_SCOPE_WHOLE).reason.text);
}

/* Its waves are smooth and all alike, as beats are. */
static void
test_narrow_noise(gconstpointer role)
{
  static const double tops_hz[] = {1, 2.5, 4, 8};

  for (guint i = 0; i < 4 * G_N_ELEMENTS(tops_hz); i++) {
    g_autoptr(GRand) random = g_rand_new_with_seed(i);
    g_autoptr(Wave) wave = wave_new(*(const MyakuRole *)role, 125, 120);
    MyakuFilter band = myaku_filter_band_pass(125, 0.3, tops_hz[i / 4], 4);

    for (guint k = 0; k < wave->values->len; k++)
      *wave_at(wave, k) = g_rand_double_range(random, -1, 1);
    myaku_filter_run_both_ways(&band, wave_at(wave, 0), wave->values->len);
    assert_no_rate(wave);
  }
}

static void
test_aliased_hum(gconstpointer role)
{
  static const double rates_hz[] = {25, 32, 55, 64, 100, 130};

  for (gsize i = 0; i < 2 * G_N_ELEMENTS(rates_hz); i++) {
    g_autoptr(Wave) wave = wave_new(*(const MyakuRole *)role, rates_hz[i / 2], 60);

    for (guint k = 0; k < wave->values->len; k++)
      *wave_at(wave, k) = sin(2 * G_PI * (i % 2 ? 60 : 50) * k / wave->rate_hz + 1);
    assert_no_rate(wave);
  }
}

/* A loose contact makes the baseline jump and sink back. */
static void
test_jumps(gconstpointer role)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  g_autoptr(Wave) wave = wave_new(*(const MyakuRole *)role, 250, 120);
  double level = 0;

  for (guint i = 0; i < wave->values->len; i++) {
    level *= 0.99;
    if (g_rand_int_range(random, 0, 250) == 0)
      level += g_rand_double_range(random, -2, 2);
    *wave_at(wave, i) = level + g_rand_double_range(random, -0.01, 0.01);
  }
  assert_no_rate(wave);
}

static void
test_glitches(gconstpointer role)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  g_autoptr(Wave) wave = wave_new(*(const MyakuRole *)role, 250, 120);

  for (guint i = 0; i < wave->values->len; i++)
    *wave_at(wave, i) =
        (g_rand_int_range(random, 0, 200) == 0) + g_rand_double_range(random, -0.005, 0.005);
  assert_no_rate(wave);
}

static void
test_swinging_baseline(void)
{
  for (int tenths_hz = 8; tenths_hz <= 20; tenths_hz += 4) {
    g_autoptr(Wave) wave = wave_new(MYAKU_ROLE_ECG, 250, 60);

    for (guint i = 0; i < wave->values->len; i++)
      *wave_at(wave, i) = sin(0.2 * G_PI * tenths_hz * i / wave->rate_hz);
    assert_no_rate(wave);
  }
}

/* The ventricles stop at 20 s, and the atria go on. */
static void
test_p_waves_alone(void)
{
  g_autoptr(Wave) wave = wave_new(MYAKU_ROLE_ECG, 250, 80);

  for (guint i = 0; i < wave->values->len; i++) {
    double phase_s = fmod(i / wave->rate_hz, 0.8);

    *wave_at(wave, i) = 0.2 * exp(-pow((phase_s - 0.24) / 0.035, 2)) +
                        (i < 20 * wave->rate_hz) * exp(-pow((phase_s - 0.4) / 0.018, 2));
  }

  g_autoptr(GArray) beats = wave_detect(wave, NULL);

  g_assert_cmpuint(beats->len, ==, 25);
}

static MyakuCondition
simulate_condition(const char *scenario, double time_s)
{
  g_autoptr(MyakuSource) source = myaku_simulator_new(scenario, NULL);
  g_autoptr(MyakuAnalyzer) analyzer = myaku_analyzer_new(myaku_source_get_setup(source), NULL);

  g_assert_true(myaku_analyzer_read(analyzer, source, time_s, NULL, NULL));

  MyakuCondition condition = get_status(analyzer, MYAKU_SIGNAL_ECG)->condition;

  g_assert_cmpint(get_rate(analyzer, MYAKU_SIGNAL_ECG, MYAKU_SCOPE_NOW).has_value, ==,
                  condition == MYAKU_CONDITION_GOOD);
  if (condition == MYAKU_CONDITION_GOOD)
    g_assert_cmpfloat_with_epsilon(get_rate(analyzer, MYAKU_SIGNAL_ECG, MYAKU_SCOPE_NOW).value, 72,
                                   5);
  return condition;
}

static void
test_lead_off_is_not_asystole(void)
{
  g_assert_cmpint(simulate_condition("lead-off", 30.5), ==, MYAKU_CONDITION_DETACHED);
  g_assert_cmpint(simulate_condition("lead-off,states=no", 34), ==, MYAKU_CONDITION_DETACHED);
  g_assert_cmpint(simulate_condition("lead-off", 49), ==, MYAKU_CONDITION_GOOD);
  g_assert_cmpint(simulate_condition("lead-off,states=no", 50), ==, MYAKU_CONDITION_GOOD);
  g_assert_cmpint(simulate_condition("asystole", 34), ==, MYAKU_CONDITION_QUIET);
  g_assert_cmpint(simulate_condition("asystole", 150), ==, MYAKU_CONDITION_QUIET);
  g_assert_cmpint(simulate_condition("asystole,from=0", 10), ==, MYAKU_CONDITION_QUIET);
}

static void
test_too_slow_a_rate(void)
{
  g_autoptr(Wave) wave = wave_simulate(SCENARIO, MYAKU_ROLE_PPG, 30);
  g_autoptr(Wave) slow = wave_resample(wave, 4);
  g_autoptr(MyakuAnalyzer) analyzer = wave_make_analyzer(slow, NULL);

  wave_play(slow, analyzer, 0, INFINITY, 10);
  g_assert_cmpstr(get_rate(analyzer, MYAKU_SIGNAL_PULSE, MYAKU_SCOPE_WHOLE).reason.text, ==,
                  "The sampling rate is too low to show beats");
}

/* Negative intervals are time that passes with none. The kinds come back as initials. */
static char *
label_intervals(const double *intervals_ms, gsize count)
{
  g_autoptr(MyakuSetup) setup = myaku_setup_new("strap", MYAKU_ORIGIN_FILE);
  GString *kinds = g_string_new(NULL);
  double time_s = 0;

  setup->intervals = MYAKU_INTERVALS_ECG;

  g_autoptr(MyakuAnalyzer) analyzer = myaku_analyzer_new(setup, NULL);
  const GArray *beats = myaku_analyzer_get_beats(analyzer, MYAKU_SIGNAL_ECG);

  for (gsize i = 0; i < count; i++) {
    time_s += fabs(intervals_ms[i]) / 1000;
    if (intervals_ms[i] > 0)
      send_value(analyzer, MYAKU_PACKET_INTERVAL, time_s, NULL, intervals_ms[i]);
  }
  myaku_analyzer_advance(analyzer, time_s + 0.1);
  g_assert_true(get_rate(analyzer, MYAKU_SIGNAL_ECG, MYAKU_SCOPE_NOW).has_value);
  myaku_analyzer_advance(analyzer, time_s + 7);
  g_assert_false(get_rate(analyzer, MYAKU_SIGNAL_ECG, MYAKU_SCOPE_NOW).has_value);
  for (guint i = 0; i < beats->len; i++)
    g_string_append_printf(kinds, "%s%c", myaku_beats_at(beats, i)->after_gap ? "|" : "",
                           *myaku_beat_kind_to_name(myaku_beats_at(beats, i)->kind));
  return g_string_free(kinds, FALSE);
}

#define assert_kinds(expected, ...)                                                                \
  G_STMT_START                                                                                     \
  {                                                                                                \
    const double intervals_ms[] = {__VA_ARGS__};                                                   \
    g_autofree char *kinds = label_intervals(intervals_ms, G_N_ELEMENTS(intervals_ms));            \
                                                                                                   \
    g_assert_cmpstr(kinds, ==, expected);                                                          \
  }                                                                                                \
  G_STMT_END

static void
test_intervals(void)
{
  assert_kinds("nnnnnennn", 800, 810, 790, 800, 600, 1000, 800, 805);
  assert_kinds("nnnnndnn", 800, 810, 790, 800, 1610, 800, 805);
  assert_kinds("nnnn|nnnn", 800, 810, 790, -5000, 800, 810, 800);
  assert_kinds("nnnnnnnnnnnnn", 1100, 950, 820, 780, 1050, 1180, 1000, 830, 790, 1100, 1200, 980);
}

static void
test_given_beats(void)
{
  g_autoptr(Wave) wave = wave_simulate(SCENARIO, MYAKU_ROLE_ECG, 30);
  g_autoptr(GArray) given = myaku_beats_new();

  for (int i = 1; i < 60; i++)
    g_array_append_vals(given, &(MyakuBeat){.time_s = i / 2.0, .quality = 1}, 1);

  g_autoptr(MyakuAnalyzer) analyzer =
      wave_make_analyzer(wave, &(MyakuAnalyzerOptions){.given_beats = {given}});
  const GArray *beats = myaku_analyzer_get_beats(analyzer, MYAKU_SIGNAL_ECG);

  wave_play(wave, analyzer, 0, 10.2, 50);
  g_assert_cmpuint(beats->len, ==, 20);
  wave_play(wave, analyzer, 10.2, INFINITY, 50);
  myaku_analyzer_finish(analyzer);
  g_assert_cmpuint(beats->len, ==, given->len);
  g_assert_cmpfloat_with_epsilon(get_rate(analyzer, MYAKU_SIGNAL_ECG, MYAKU_SCOPE_WHOLE).value, 120,
                                 1e-6);
}

static void
test_whole_rate_outlives_history(void)
{
  g_autoptr(Wave) wave = wave_simulate(SCENARIO ",from=60,rate-change=40", MYAKU_ROLE_ECG, 150);
  g_autoptr(MyakuAnalyzer) keeping = wave_make_analyzer(wave, NULL);
  g_autoptr(MyakuAnalyzer) forgetting =
      wave_make_analyzer(wave, &(MyakuAnalyzerOptions){.history_s = 30});

  wave_play(wave, keeping, 0, INFINITY, 50);
  wave_play(wave, forgetting, 0, INFINITY, 50);
  g_assert_cmpuint(myaku_analyzer_get_beats(forgetting, MYAKU_SIGNAL_ECG)->len, <, 80);
  g_assert_cmpfloat(get_rate(forgetting, MYAKU_SIGNAL_ECG, MYAKU_SCOPE_WHOLE).value, ==,
                    get_rate(keeping, MYAKU_SIGNAL_ECG, MYAKU_SCOPE_WHOLE).value);
}

int
main(int argc, char **argv)
{
  static const struct {
    const char *name;
    GTestDataFunc run;
  } for_both[] = {
      {"any-block-size", test_any_block_size},
      {"any-scale-and-polarity", test_any_scale_and_polarity},
      {"prompt-and-settled", test_prompt_and_settled},
      {"true-timing", test_true_timing},
      {"gaps", test_gaps},
      {"faults", test_faults},
      {"narrow-noise", test_narrow_noise},
      {"aliased-hum", test_aliased_hum},
      {"jumps", test_jumps},
      {"glitches", test_glitches},
  };

  myaku_test_init(&argc, &argv);
  for (gsize i = 0; i < G_N_ELEMENTS(for_both); i++) {
    for (gsize k = 0; k < G_N_ELEMENTS(roles); k++) {
      g_autofree char *path =
          g_strdup_printf("/%s/%s", myaku_role_to_name(roles[k]), for_both[i].name);

      g_test_add_data_func(path, &roles[k], for_both[i].run);
    }
  }
  g_test_add_func("/ppg/gain-step", test_gain_step);
  g_test_add_func("/ppg/fast-breathing", test_fast_breathing);
  g_test_add_func("/ppg/too-slow-a-rate", test_too_slow_a_rate);
  g_test_add_func("/ecg/lead-off-is-not-asystole", test_lead_off_is_not_asystole);
  g_test_add_func("/ecg/swinging-baseline", test_swinging_baseline);
  g_test_add_func("/ecg/p-waves-alone", test_p_waves_alone);
  g_test_add_func("/ecg/given-beats", test_given_beats);
  g_test_add_func("/ecg/whole-rate-outlives-history", test_whole_rate_outlives_history);
  g_test_add_func("/intervals/kinds", test_intervals);
  return g_test_run();
}
