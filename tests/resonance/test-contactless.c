#include <math.h>

#include "analysis/beats/beat-stage.h"
#include "analysis/resonance/drowsiness-stage.h"
#include "analysis/resonance/resonance-stage.h"
#include "dsp/statistics.h"
#include "optics/rig.h"
#include "support/support.h"

#define N_PEOPLE 40
#define MOVING_FROM_S 30
#define MOVING_S 120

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
  double mean_bpm;
  guint n_shown;   /* seconds */
  guint n_trusted; /* beats that could reach CVR-R */
} Errors;

static Errors
follow_movement(const char *scenario, gboolean filter, MyakuQuantity quantity)
{
  GVariant *settings =
      rig_settings("{'%s': <%s>, '%s': <uint32 %u>}", MYAKU_SETTING_MOVEMENT_FILTER,
                   filter ? "true" : "false", MYAKU_SETTING_QUANTITY, quantity);
  g_autoptr(Rig) rig = rig_new(scenario, &(MyakuAnalyzerOptions){.settings = settings});
  g_autoptr(GArray) truth = list_truth(rig, MOVING_FROM_S + MOVING_S);
  const GArray *beats = myaku_analyzer_get_beats(rig->analyzer, MYAKU_SIGNAL_PULSE);
  Errors errors = {0};

  for (int second = MOVING_FROM_S + 1; second <= MOVING_FROM_S + MOVING_S; second++) {
    rig_run(rig, second);

    const MyakuMeasure *rate = rig_measure(rig, MYAKU_MEASURE_PULSE_RATE);
    double error_bpm = fabs(rate->value - get_true_rate_bpm(truth, second));

    g_assert_true(get_detail(rig)->lock.locked);
    if (rate->has_value)
      errors.mean_bpm += (error_bpm - errors.mean_bpm) / ++errors.n_shown;
  }
  for (guint i = myaku_beats_find(beats, MOVING_FROM_S + 2); i < beats->len; i++)
    errors.n_trusted += myaku_beats_at(beats, i)->kind != MYAKU_BEAT_DOUBTFUL;
  return errors;
}

static void
assert_followed(const char *scenario, MyakuQuantity quantity)
{
  Errors errors = follow_movement(scenario, TRUE, quantity);

  if (errors.mean_bpm >= 3 || errors.n_shown <= MOVING_S * 9 / 10 || errors.n_trusted > 0)
    g_test_fail_printf("%s: off by %.1f a minute for %u s, with %u beats trusted", scenario,
                       errors.mean_bpm, errors.n_shown, errors.n_trusted);
}

typedef struct {
  double median_bpm; /* of the people's mean errors */
  double worst_bpm;
  guint least_shown; /* seconds, of any one of them */
  guint n_trusted;
} Crowd;

/* Nobody is chosen here, so some step at nearly the rate of their pulse. */
static Crowd
follow_crowd(const char *wobble, gboolean filter)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  double errors_bpm[N_PEOPLE];
  guint n_within = 0;
  guint n_shown = 0;
  Crowd crowd = {.least_shown = MOVING_S};

  for (guint i = 0; i < N_PEOPLE; i++) {
    int rate = g_rand_int_range(random, 55, 91);
    int steps = g_rand_int_range(random, 90, 141);
    g_autofree char *scenario =
        g_strdup_printf("contactless-stepping,seed=%u,rate=%d,steps=%d,stepping=%u,wobble=%s",
                        i + 1, rate, steps, 1 + i % 5, wobble);
    Errors errors = follow_movement(scenario, filter, MYAKU_QUANTITY_AMPLITUDE);

    errors_bpm[i] = errors.mean_bpm;
    n_within += errors.mean_bpm < 3;
    n_shown += errors.n_shown;
    crowd.least_shown = MIN(crowd.least_shown, errors.n_shown);
    crowd.n_trusted += errors.n_trusted;
  }
  crowd.median_bpm = myaku_quantile(errors_bpm, N_PEOPLE, 0.5);
  crowd.worst_bpm = myaku_quantile(errors_bpm, N_PEOPLE, 1);
  g_test_message("wobble %s, filters %s: median error %.1f, worst %.1f; %u people within 3; shown "
                 "%.0f%% of the time",
                 wobble, filter ? "on" : "off", crowd.median_bpm, crowd.worst_bpm, n_within,
                 100.0 * n_shown / (N_PEOPLE * MOVING_S));
  return crowd;
}

static void
test_stepping(void)
{
  Crowd even = follow_crowd("0", TRUE);

  g_assert_cmpfloat(even.worst_bpm, <, 3);
  g_assert_cmpuint(even.least_shown, >, MOVING_S * 9 / 10);
  g_assert_cmpuint(even.n_trusted, ==, 0);
  g_assert_cmpfloat(follow_crowd("0", FALSE).median_bpm, >, 3);
  g_assert_cmpfloat(follow_crowd("0.2", TRUE).median_bpm, <, 3);
  g_assert_cmpfloat(follow_crowd("0.5", TRUE).median_bpm, <, 3);
}

static void
test_kinds_of_movement(void)
{
  assert_followed("contactless-stepping", MYAKU_QUANTITY_AMPLITUDE);
  assert_followed("contactless-stepping,seed=2,rate=60,steps=100", MYAKU_QUANTITY_AMPLITUDE);
  assert_followed("contactless-stepping,seed=3,rate=80,steps=130,stepping=2",
                  MYAKU_QUANTITY_AMPLITUDE);
  assert_followed("contactless-stepping,seed=4,rate=66,steps=120,stepping=5",
                  MYAKU_QUANTITY_AMPLITUDE);
  assert_followed("contactless-stepping,rate=85,steps=100", MYAKU_QUANTITY_AMPLITUDE);
  assert_followed("contactless-stepping,from=0", MYAKU_QUANTITY_AMPLITUDE);
  assert_followed("contactless-stepping,drift=0.25,latency=0.12", MYAKU_QUANTITY_AMPLITUDE);
  assert_followed("contactless-stepping,stepping=0,motion=4", MYAKU_QUANTITY_AMPLITUDE);
  assert_followed("contactless-stepping", MYAKU_QUANTITY_S11);
}

/* Steering, drift and noise also turn the phase, and must not cost the beats their trust. */
static void
test_still(void)
{
  static const char *const scenarios[] = {"contactless-drift", "contactless-drift,latency=0.12",
                                          "contactless,noise=10"};

  for (gsize i = 0; i < G_N_ELEMENTS(scenarios); i++) {
    g_autoptr(Rig) rig = start("%s", scenarios[i]);

    for (int second = 10; second <= 70; second++) {
      rig_run(rig, second);
      g_assert_false(get_detail(rig)->moving);
    }
  }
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
  g_test_add_func("/contactless/kinds-of-movement", test_kinds_of_movement);
  g_test_add_func("/contactless/still", test_still);
  g_test_add_func("/contactless/screens-unsmoothed", test_screens_unsmoothed);
  g_test_add_func("/contactless/replay", test_replay);
  g_test_add_func("/contactless/drowsiness", test_drowsiness);
  g_test_add_func("/contactless/fatigue", test_fatigue);
  return g_test_run();
}
