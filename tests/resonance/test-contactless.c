#include <math.h>

#include "analysis/beats/beat-stage.h"
#include "analysis/resonance/drowsiness-stage.h"
#include "analysis/resonance/resonance-stage.h"
#include "dsp/statistics.h"
#include "optics/rig.h"
#include "support/support.h"

static const MyakuResonanceDetail *
get_detail(const Rig *rig)
{
  return myaku_results_get_detail(rig->results, &myaku_resonance_stage);
}

G_GNUC_PRINTF(1, 2)
static Rig *
start(const char *format, ...)
{
  va_list arguments;

  va_start(arguments, format);

  g_autofree char *scenario = g_strdup_vprintf(format, arguments);

  va_end(arguments);
  return rig_new(scenario, NULL);
}

/* Infinite if there is no lock within ten seconds. */
static double
wait_for_lock_s(Rig *rig, double from_s)
{
  for (int step = 1; step <= 200; step++) {
    rig_run(rig, from_s + step / 20.0);
    if (get_detail(rig)->lock.locked)
      return step / 20.0;
  }
  return INFINITY;
}

/* Of the simulated heart, over the six seconds that the displayed rate covers. */
static double
get_true_rate_bpm(const GArray *truth, double time_s)
{
  guint first = myaku_beats_find(truth, time_s - 7);
  guint last = myaku_beats_find(truth, time_s) - 1;

  return 60 * (last - first) /
         (myaku_beats_at(truth, last)->time_s - myaku_beats_at(truth, first)->time_s);
}

static GArray *
list_truth(const Rig *rig, double until_s)
{
  return myaku_simulator_list_beats(MYAKU_SIMULATOR(rig->source), MYAKU_SIGNAL_PULSE, until_s);
}

static void
assert_true_rate(Rig *rig, double time_s)
{
  g_autoptr(GArray) truth = list_truth(rig, time_s);

  rig_run(rig, time_s);
  g_assert_true(rig_measure(rig, MYAKU_MEASURE_PULSE_RATE)->has_value);
  g_assert_cmpfloat_with_epsilon(rig_measure(rig, MYAKU_MEASURE_PULSE_RATE)->value,
                                 get_true_rate_bpm(truth, time_s), 3);
}

static void
test_locks_anywhere(void)
{
  static const char *const links[] = {"radio=haemoglobin", "radio=water", "latency=0.12",
                                      "noise=20"};
  double slowest_s = 0;

  for (gsize link = 0; link < G_N_ELEMENTS(links); link++) {
    for (int place = 0; place <= 23; place++) {
      g_autoptr(Rig) rig = start("contactless,drift=0,%s,resonance=%f", links[link], place / 23.0);

      slowest_s = fmax(slowest_s, wait_for_lock_s(rig, 0));
      g_assert_cmpfloat(slowest_s, <=, 3);
      rig_run(rig, 4);

      const MyakuLock *lock = &get_detail(rig)->lock;

      g_assert_cmpfloat_with_epsilon((get_detail(rig)->frequency_hz - lock->low_hz) /
                                         (lock->high_hz - lock->low_hz),
                                     place / 23.0, 0.003);
    }
  }
  g_test_message("slowest lock %.2f s", slowest_s);
}

static void
test_holds_through_drift(void)
{
  g_autoptr(Rig) rig = start("contactless-drift");
  double lowest_hz = INFINITY;
  double highest_hz = 0;

  for (int second = 3; second <= 120; second++) {
    rig_run(rig, second);
    g_assert_cmpint(get_detail(rig)->state, ==, MYAKU_RESONANCE_LOCKED);
    g_assert_cmpfloat(fabs(get_detail(rig)->lock.phase_rad), <, 0.25);
    lowest_hz = fmin(lowest_hz, get_detail(rig)->frequency_hz);
    highest_hz = fmax(highest_hz, get_detail(rig)->frequency_hz);
    if (second >= 15)
      assert_true_rate(rig, second);
  }
  g_assert_cmpfloat(highest_hz - lowest_hz, >, 3.9e6);
  g_assert_false(rig_said(rig, "lost"));
}

static void
test_relocks(void)
{
  double slowest_s = 0;

  /* The person comes back at every moment of a sweep. */
  for (int tenths = 0; tenths < 24; tenths += 2) {
    double back_s = 26 + tenths / 10.0;
    g_autoptr(Rig) rig = start("contactless-away,from=15,until=%f", back_s);

    assert_true_rate(rig, 15);
    rig_run(rig, 16);
    g_assert_cmpint(get_detail(rig)->state, ==, MYAKU_RESONANCE_SWEEPING);
    g_assert_false(rig_measure(rig, MYAKU_MEASURE_PULSE_RATE)->has_value);
    g_assert_true(rig_said(rig, "The resonance was lost"));
    rig_run(rig, back_s);
    slowest_s = fmax(slowest_s, wait_for_lock_s(rig, back_s));
    assert_true_rate(rig, 45);

    const GArray *beats = myaku_analyzer_get_beats(rig->analyzer, MYAKU_SIGNAL_PULSE);

    g_assert_cmpuint(myaku_beats_find(beats, 15.1), ==, myaku_beats_find(beats, back_s));
    g_assert_true(myaku_beats_at(beats, myaku_beats_find(beats, back_s))->after_gap);
  }
  g_test_message("slowest relock %.2f s", slowest_s);
  g_assert_cmpfloat(slowest_s, <=, 5.5);
}

static void
assert_no_pulse(const char *scenario, const char *reason)
{
  g_autoptr(Rig) rig = start("%s", scenario);

  rig_run(rig, 20);

  g_autoptr(MyakuResults) whole = myaku_analyzer_describe(rig->analyzer, MYAKU_SCOPE_WHOLE);

  g_assert_cmpstr(rig_measure(rig, MYAKU_MEASURE_PULSE_RATE)->reason.text, ==, reason);
  g_assert_cmpstr(whole->measures.of[MYAKU_MEASURE_PULSE_RATE].reason.text, ==, reason);
  g_assert_cmpuint(myaku_analyzer_get_beats(rig->analyzer, MYAKU_SIGNAL_PULSE)->len, ==, 0);
}

static void
test_reasons(void)
{
  assert_no_pulse("contactless-empty", "No resonance in the band");
  assert_no_pulse("contactless-empty,noise=300", "No resonance in the band");
  assert_no_pulse("contactless,resonance=1.15", "No resonance in the band");
  assert_no_pulse("contactless,control=ignored", "The sensor does not change its frequency");
}

static void
test_quantities(void)
{
  for (MyakuQuantity quantity = 0; quantity < MYAKU_N_QUANTITIES; quantity++) {
    g_autoptr(Rig) commanded = start("contactless");
    g_autoptr(Rig) configured = rig_new(
        "contactless",
        &(MyakuAnalyzerOptions){
            .settings = rig_settings("{'%s': <uint32 %u>}", MYAKU_SETTING_QUANTITY, quantity)});

    assert_true_rate(configured, 20);
    g_assert_cmpint(get_detail(configured)->quantity, ==, quantity);

    rig_run(commanded, 12);
    rig_command(commanded, MYAKU_COMMAND_QUANTITY, quantity);
    rig_command(commanded, MYAKU_COMMAND_QUANTITY, 99);
    assert_true_rate(commanded, 40);
    g_assert_cmpint(get_detail(commanded)->quantity, ==, quantity);
    g_assert_true(quantity == MYAKU_QUANTITY_AMPLITUDE ||
                  g_variant_dict_contains(commanded->learnt, MYAKU_SETTING_QUANTITY));
  }
}

typedef struct {
  double error_sum;
  guint n_shown;
  guint n_seconds;
  guint n_trusted; /* beats that could reach CVR-R */
} Errors;

static void
step_in_place(const char *scenario, gboolean filter, Errors *errors)
{
  g_autoptr(Rig) rig =
      rig_new(scenario, &(MyakuAnalyzerOptions){
                            .settings = rig_settings("{'%s': <%s>}", MYAKU_SETTING_MOVEMENT_FILTER,
                                                     filter ? "true" : "false")});
  g_autoptr(GArray) truth = list_truth(rig, 150);
  const GArray *beats = myaku_analyzer_get_beats(rig->analyzer, MYAKU_SIGNAL_PULSE);

  for (int second = 31; second <= 150; second++) {
    rig_run(rig, second);

    const MyakuMeasure *rate = rig_measure(rig, MYAKU_MEASURE_PULSE_RATE);

    g_assert_true(get_detail(rig)->lock.locked);
    errors->n_seconds++;
    errors->n_shown += rate->has_value;
    if (rate->has_value)
      errors->error_sum += fabs(rate->value - get_true_rate_bpm(truth, second));
  }
  for (guint i = myaku_beats_find(beats, 36); i < beats->len; i++)
    errors->n_trusted += myaku_beats_at(beats, i)->kind != MYAKU_BEAT_DOUBTFUL;
}

static void
test_stepping(void)
{
  static const char *const scenarios[] = {
      "contactless-stepping",
      "contactless-stepping,seed=2,rate=60,steps=100",
      "contactless-stepping,seed=3,rate=80,steps=130,stepping=2",
      "contactless-stepping,seed=4,rate=66,steps=120,stepping=5",
  };

  for (gsize i = 0; i < G_N_ELEMENTS(scenarios); i++) {
    Errors with = {0};
    Errors without = {0};

    step_in_place(scenarios[i], TRUE, &with);
    step_in_place(scenarios[i], FALSE, &without);
    g_test_message("%s: off by %.1f a minute (shown %u s of %u); without the filter %.1f (%u s)",
                   scenarios[i], with.error_sum / with.n_shown, with.n_shown, with.n_seconds,
                   without.error_sum / MAX(without.n_shown, 1), without.n_shown);
    g_assert_cmpfloat(with.error_sum / with.n_shown, <, 3);
    g_assert_cmpuint(with.n_shown, >, with.n_seconds * 9 / 10);
    g_assert_cmpuint(with.n_trusted, ==, 0);
  }
}

/* Nobody is chosen here, so some step at nearly the rate of their pulse. */
static void
test_anyone_stepping(void)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  double errors_bpm[40];
  guint n_within = 0;

  for (guint i = 0; i < G_N_ELEMENTS(errors_bpm); i++) {
    int rate = g_rand_int_range(random, 55, 91);
    int steps = g_rand_int_range(random, 90, 141);
    g_autofree char *scenario = g_strdup_printf(
        "contactless-stepping,seed=%u,rate=%d,steps=%d,stepping=%u", i + 1, rate, steps, 1 + i % 5);
    Errors errors = {0};

    step_in_place(scenario, TRUE, &errors);
    errors_bpm[i] = errors.error_sum / errors.n_shown;
    n_within += errors_bpm[i] < 3;
  }

  double median_bpm = myaku_quantile(errors_bpm, G_N_ELEMENTS(errors_bpm), 0.5);

  g_test_message("%u of %zu people within 3 a minute; median %.1f, worst %.1f", n_within,
                 G_N_ELEMENTS(errors_bpm), median_bpm,
                 myaku_quantile(errors_bpm, G_N_ELEMENTS(errors_bpm), 1));
  g_assert_cmpfloat(median_bpm, <, 3);
}

static void
test_screens_unsmoothed(void)
{
  for (int cvrr = 2; cvrr <= 6; cvrr += 4) {
    g_autoptr(Rig) radio = start("contactless,cvrr=%d", cvrr);
    g_autoptr(Rig) ecg = start("ecg-only,cvrr=%d", cvrr);

    rig_run(radio, 130);
    rig_run(ecg, 130);
    g_assert_true(rig_measure(radio, MYAKU_MEASURE_CVRR)->has_value);
    g_assert_cmpfloat_with_epsilon(rig_measure(radio, MYAKU_MEASURE_CVRR)->value,
                                   rig_measure(ecg, MYAKU_MEASURE_CVRR)->value, 0.5);
  }
}

static void
push_to_both(const MyakuPacket *packet, gpointer user_data)
{
  MyakuAnalyzer **analyzers = user_data;

  myaku_analyzer_push(analyzers[0], packet);
  myaku_analyzer_push(analyzers[1], packet);
}

/* A recording cannot be steered, and must give what was seen live all the same. */
static void
test_replay(void)
{
  g_autoptr(Rig) rig = start("contactless-away,from=20,until=25");
  g_autoptr(MyakuAnalyzer) replay = myaku_analyzer_new(myaku_source_get_setup(rig->source),
                                                       &(MyakuAnalyzerOptions){.beats_only = TRUE});
  MyakuAnalyzer *both[] = {rig->analyzer, replay};

  for (int step = 1; step <= 60 * 20; step++) {
    g_assert_true(
        myaku_source_read(rig->source, step / 20.0, &(MyakuSink){push_to_both, both}, NULL));
    myaku_analyzer_advance(rig->analyzer, step / 20.0);
  }
  myaku_analyzer_finish(rig->analyzer);
  myaku_analyzer_finish(replay);

  const GArray *live = myaku_analyzer_get_beats(rig->analyzer, MYAKU_SIGNAL_PULSE);
  const GArray *again = myaku_analyzer_get_beats(replay, MYAKU_SIGNAL_PULSE);

  g_assert_cmpuint(live->len, >, 50);
  g_assert_cmpuint(again->len, ==, live->len);
  for (guint i = 0; i < live->len; i++)
    g_assert_cmpfloat(myaku_beats_at(again, i)->time_s, ==, myaku_beats_at(live, i)->time_s);
}

static MyakuAlertness
get_alertness_at(Rig *rig, double time_s)
{
  rig_run(rig, time_s);
  return ((const MyakuDrowsinessDetail *)myaku_results_get_detail(rig->results,
                                                                  &myaku_drowsiness_stage))
      ->alertness;
}

static void
test_drowsiness(void)
{
  g_autoptr(Rig) rig = start("contactless-drowsy,until=400");

  g_assert_cmpint(get_alertness_at(rig, 100), ==, MYAKU_ALERTNESS_LEARNING);
  g_assert_cmpint(get_alertness_at(rig, 270), ==, MYAKU_ALERTNESS_USUAL);
  g_assert_cmpint(get_alertness_at(rig, 360), ==, MYAKU_ALERTNESS_DROWSY);
  g_assert_cmpint(get_alertness_at(rig, 560), ==, MYAKU_ALERTNESS_USUAL);
  g_assert_true(rig_said(rig, "Possible drowsiness"));
  g_assert_true(strchr(rig->events->str, '\n') == strrchr(rig->events->str, '\n'));
}

static void
test_fatigue(void)
{
  g_autoptr(Rig) lasting = start("contactless,from=150,rate-change=12");
  g_autoptr(Rig) brief = start("contactless,from=150,until=210,rate-change=20");
  g_autoptr(Rig) gone = start("contactless,from=150,leaves");

  g_assert_cmpint(get_alertness_at(lasting, 300), ==, MYAKU_ALERTNESS_FATIGUED);
  g_assert_true(rig_said(lasting, "Possible fatigue"));
  rig_command(lasting, MYAKU_COMMAND_NEW_BASELINE, 0);
  g_assert_cmpint(get_alertness_at(lasting, 301), ==, MYAKU_ALERTNESS_LEARNING);
  g_assert_cmpint(get_alertness_at(lasting, 440), ==, MYAKU_ALERTNESS_USUAL);

  g_assert_cmpint(get_alertness_at(brief, 360), ==, MYAKU_ALERTNESS_USUAL);
  g_assert_false(rig_said(brief, "Possible"));
  g_assert_cmpint(get_alertness_at(gone, 240), ==, MYAKU_ALERTNESS_UNKNOWN);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/contactless/locks-anywhere", test_locks_anywhere);
  g_test_add_func("/contactless/holds-through-drift", test_holds_through_drift);
  g_test_add_func("/contactless/relocks", test_relocks);
  g_test_add_func("/contactless/reasons", test_reasons);
  g_test_add_func("/contactless/quantities", test_quantities);
  g_test_add_func("/contactless/stepping", test_stepping);
  g_test_add_func("/contactless/anyone-stepping", test_anyone_stepping);
  g_test_add_func("/contactless/screens-unsmoothed", test_screens_unsmoothed);
  g_test_add_func("/contactless/replay", test_replay);
  g_test_add_func("/contactless/drowsiness", test_drowsiness);
  g_test_add_func("/contactless/fatigue", test_fatigue);
  return g_test_run();
}
