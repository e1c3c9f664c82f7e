#include <math.h>

#include "analysis/analyzer.h"
#include "core/controls.h"
#include "formats/open.h"
#include "monitor/alarms/alarm-stage.h"
#include "sensors/simulator/simulator.h"
#include "support/support.h"

/* The bedside monitor raised its alarm at this time in each record. */
#define BEDSIDE_ALARM_S 300
#define ECG_RATE_HZ 250

/* An analyzer with the alarm stage, and the alarm events that it has noted. */
typedef struct {
  MyakuSource *source;
  MyakuAnalyzer *analyzer;
  GPtrArray *events;
  guint n_controls_set;
} Watch;

static void
on_event(const MyakuPacket *event, gpointer user_data)
{
  if (g_str_equal(event->name, MYAKU_EVENT_ALARM))
    g_ptr_array_add(((Watch *)user_data)->events, myaku_packet_copy(event));
}

static void
on_set_control(const char *name, gint32 value, gpointer user_data)
{
  Watch *self = user_data;

  self->n_controls_set++;
  if (self->source)
    myaku_source_set_control(self->source, name, value);
}

/* Takes the source. Without one, the test pushes its own packets. */
static Watch *
watch_new(MyakuSource *source)
{
  Watch *self = g_new0(Watch, 1);
  g_autoptr(MyakuSetup) bare = myaku_setup_new("device", MYAKU_ORIGIN_LIVE);

  self->source = source;
  self->events = g_ptr_array_new_with_free_func((GDestroyNotify)myaku_packet_free);
  self->analyzer = myaku_analyzer_new(
      source ? myaku_source_get_setup(source) : bare,
      &(MyakuAnalyzerOptions){
          .extra_stage = &myaku_alarm_stage,
          .output = {.event = on_event, .set_control = on_set_control, .user_data = self},
      });
  return self;
}

static void
watch_free(Watch *self)
{
  myaku_analyzer_free(self->analyzer);
  g_clear_object(&self->source);
  g_ptr_array_unref(self->events);
  g_free(self);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Watch, watch_free)

static Watch *
watch_scenario(const char *scenario)
{
  g_autoptr(GError) error = NULL;
  MyakuSource *source = myaku_simulator_new(scenario, &error);

  g_assert_no_error(error);
  return watch_new(source);
}

static MyakuAlarmDetail
run_until(Watch *self, double time_s)
{
  if (self->source)
    g_assert_true(myaku_analyzer_read(self->analyzer, self->source, time_s, NULL, NULL));
  else
    myaku_analyzer_advance(self->analyzer, time_s);

  g_autoptr(MyakuResults) results = myaku_analyzer_describe(self->analyzer, MYAKU_SCOPE_NOW);

  return *(const MyakuAlarmDetail *)myaku_results_get_detail(results, &myaku_alarm_stage);
}

static void
push(Watch *self, MyakuPacketKind kind, double time_s, const char *name, double value)
{
  myaku_analyzer_push(self->analyzer,
                      &(MyakuPacket){.kind = kind, .time_s = time_s, .name = name, .value = value});
}

static void
push_readings(Watch *self, const char *key, double value, int from_s, int until_s)
{
  for (int time_s = from_s; time_s < until_s; time_s++)
    push(self, MYAKU_PACKET_READING, time_s, key, value);
}

/* The time of the first event with these words; infinite if there is none. */
static double
find_event_s(const Watch *self, const char *words)
{
  for (guint i = 0; i < self->events->len; i++) {
    const MyakuPacket *event = self->events->pdata[i];

    if (strstr(event->phrase.text, words))
      return event->time_s;
  }
  return INFINITY;
}

static void
test_scenarios(void)
{
  static const struct {
    const char *scenario;
    const char *words;
    double from_s;
    double until_s;
  } cases[] = {
      {"slow", "Low heart rate", 0, 12},
      {"fast", "High heart rate", 0, 10},
      {"slow,ecg=no", "Low pulse rate", 0, 30},
      {"desaturation", "Low SpO₂", 50, 70},
      {"lead-off", "ECG lead off", 30, 31},
      {"lead-off,states=no", "ECG lead off", 30, 38},
      {"finger-off", "Pulse probe off", 30, 31},
      {"finger-off,states=no,until=90", "No pulse signal", 35, 62},
      {"asystole,ecg=no", "No pulse signal", 35, 45},
      {"low-battery", "Low battery", 0, 1},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(Watch) watch = watch_scenario(cases[i].scenario);

    g_test_message("%s", cases[i].scenario);
    run_until(watch, cases[i].until_s);
    g_assert_cmpfloat(find_event_s(watch, cases[i].words), >=, cases[i].from_s);
    g_assert_cmpfloat(find_event_s(watch, cases[i].words), <=, cases[i].until_s);
    g_assert_true(isinf(find_event_s(watch, "Asystole")));
  }
}

static void
test_simulated_asystole(void)
{
  static const char *const scenarios[] = {"asystole", "asystole,optics=no", "asystole,noise=4",
                                          "asystole,hum=0.2", "asystole,pulse-delay=1"};

  for (gsize i = 0; i < G_N_ELEMENTS(scenarios); i++) {
    g_autoptr(Watch) watch = watch_scenario(scenarios[i]);
    g_autoptr(GArray) beats =
        myaku_simulator_list_beats(MYAKU_SIMULATOR(watch->source), MYAKU_SIGNAL_ECG, 60);
    MyakuAlarmDetail detail = run_until(watch, 60);
    double delay_s =
        find_event_s(watch, "Asystole") - myaku_beats_at(beats, beats->len - 1)->time_s;

    g_test_message("%s: alarm %.2f s after the last beat", scenarios[i], delay_s);
    g_assert_cmpfloat(delay_s, >=, 3.9);
    g_assert_cmpfloat(delay_s, <=, 6);
    g_assert_cmpint(detail.sounding, ==, MYAKU_PRIORITY_HIGH);
    g_assert_cmpuint(watch->events->len, ==, 1);
  }
}

static void
test_asystole_latches(void)
{
  g_autoptr(Watch) watch = watch_scenario("asystole,until=40");
  MyakuAlarmDetail detail = run_until(watch, 70);

  g_assert_cmpint(detail.alarms[0].id, ==, MYAKU_ALARM_ASYSTOLE);
  g_assert_true(detail.alarms[0].latched);
  g_assert_cmpint(detail.sounding, ==, MYAKU_PRIORITY_HIGH);
  push(watch, MYAKU_PACKET_COMMAND, 70, MYAKU_COMMAND_ALARM_ACKNOWLEDGE, 0);
  g_assert_cmpuint(run_until(watch, 71).n_alarms, ==, 0);
}

/* The ECG goes flat with no word from the sensor, while the pulse goes on. */
static void
test_pulse_refutes_asystole(void)
{
  g_autoptr(Watch) watch = watch_scenario("rest");
  g_autofree double *ecg_mv = g_new0(double, 60 * ECG_RATE_HZ);

  for (int i = 0; i < 30 * ECG_RATE_HZ; i++)
    ecg_mv[i] = exp(-pow((fmod((double)i / ECG_RATE_HZ, 0.8) - 0.4) / 0.015, 2));
  myaku_simulator_play(MYAKU_SIMULATOR(watch->source), MYAKU_SIGNAL_ECG, ecg_mv, 60 * ECG_RATE_HZ,
                       ECG_RATE_HZ);
  run_until(watch, 55);
  g_assert_true(isinf(find_event_s(watch, "Asystole")));
  g_assert_cmpfloat_with_epsilon(find_event_s(watch, "No readable ECG"), 40, 3);
}

static void
test_gain_changes_do_not_alarm(void)
{
  static const char *const scenarios[] = {"rest,ecg=no,brightness=0.1", "rest,ecg=no,brightness=8",
                                          "cold-finger,ecg=no", "dark-skin,ecg=no"};

  for (gsize i = 0; i < G_N_ELEMENTS(scenarios); i++) {
    g_autoptr(Watch) watch = watch_scenario(scenarios[i]);

    run_until(watch, 30);
    g_assert_cmpuint(watch->n_controls_set, >, 0);
    g_assert_cmpuint(watch->events->len, ==, 0);
  }
}

static void
test_gain_changes_hide_nothing_for_long(void)
{
  g_autoptr(Watch) watch = watch_new(NULL);

  push_readings(watch, "spo2", 85, 0, 60);
  for (int time_s = 0; time_s < 60; time_s++)
    push(watch, MYAKU_PACKET_CONTROL, time_s, MYAKU_CONTROL_LED_RED, time_s);
  run_until(watch, 60);
  g_assert_cmpfloat_with_epsilon(find_event_s(watch, "Low SpO₂"), 30, 1.5);
}

static void
test_limits(void)
{
  g_autoptr(Watch) watch = watch_new(NULL);
  const MyakuPerson person = {0};

  push_readings(watch, "spo2", 90, 0, 20);
  push_readings(watch, "spo2", 85, 20, 25);
  push_readings(watch, "spo2", 93, 25, 100);
  push_readings(watch, "estimated_systolic", 190, 30, 100);
  g_assert_cmpuint(run_until(watch, 45).n_alarms + watch->events->len, ==, 0);
  g_assert_cmpint(run_until(watch, 55).alarms[0].id, ==,
                  MYAKU_ALARM_FIRST_LIMIT + MYAKU_LIMIT_SYSTOLIC_HIGH);

  myaku_analyzer_configure(
      watch->analyzer, &person,
      g_variant_new_parsed("{'alarm.spo2-low': <94>, 'alarm.systolic-high': <0>}"));

  MyakuAlarmDetail detail = run_until(watch, 70);
  g_autofree char *message = myaku_phrase_to_english(&detail.alarms[0].message);

  g_assert_cmpuint(detail.n_alarms, ==, 1);
  g_assert_cmpstr(message, ==, "Low SpO₂: 93%, limit 94");
}

static void
test_acknowledge(void)
{
  g_autoptr(Watch) watch = watch_new(NULL);

  push_readings(watch, "heart_rate", 45, 0, 20);
  push_readings(watch, "heart_rate", 35, 20, 200);
  push_readings(watch, "heart_rate", 70, 200, 220);
  push(watch, MYAKU_PACKET_COMMAND, 10, MYAKU_COMMAND_ALARM_ACKNOWLEDGE, 0);
  push(watch, MYAKU_PACKET_COMMAND, 30, MYAKU_COMMAND_ALARM_ACKNOWLEDGE, 0);

  g_assert_cmpint(run_until(watch, 9).sounding, ==, MYAKU_PRIORITY_MEDIUM);
  g_assert_cmpint(run_until(watch, 15).sounding, ==, MYAKU_PRIORITY_NONE);
  g_assert_cmpuint(run_until(watch, 16).n_alarms, ==, 1);
  g_assert_cmpint(run_until(watch, 25).sounding, ==, MYAKU_PRIORITY_HIGH);
  g_assert_cmpint(run_until(watch, 145).sounding, ==, MYAKU_PRIORITY_NONE);
  g_assert_cmpint(run_until(watch, 155).sounding, ==, MYAKU_PRIORITY_HIGH);
  g_assert_cmpuint(run_until(watch, 210).n_alarms, ==, 0);
  g_assert_cmpfloat_with_epsilon(find_event_s(watch, "acknowledged"), 10, 0.1);
  g_assert_cmpfloat_with_epsilon(find_event_s(watch, "ended"), 205, 1.5);
}

static void
test_silence(void)
{
  g_autoptr(Watch) watch = watch_new(NULL);

  push(watch, MYAKU_PACKET_STATE, 1, MYAKU_STATE_BATTERY, 12);
  push(watch, MYAKU_PACKET_COMMAND, 5, MYAKU_COMMAND_ALARM_SILENCE, 20);
  push(watch, MYAKU_PACKET_STATE, 10, MYAKU_STATE_NO_DATA, 1);
  push(watch, MYAKU_PACKET_STATE, 35, MYAKU_STATE_NO_DATA, 0);
  push(watch, MYAKU_PACKET_COMMAND, 30, MYAKU_COMMAND_ALARM_SILENCE, INFINITY);
  push_readings(watch, "heart_rate", 170, 40, 50);

  g_assert_cmpint(run_until(watch, 4).sounding, ==, MYAKU_PRIORITY_LOW);
  g_assert_cmpint(run_until(watch, 24).sounding, ==, MYAKU_PRIORITY_NONE);
  g_assert_cmpint(run_until(watch, 26).sounding, ==, MYAKU_PRIORITY_MEDIUM);
  g_assert_cmpint(run_until(watch, 27).alarms[0].id, ==, MYAKU_ALARM_NO_DATA);
  g_assert_cmpfloat(run_until(watch, 31).silence_left_s, ==, MYAKU_ALARM_LONGEST_SILENCE_S - 1);
  g_assert_cmpint(run_until(watch, 46).sounding, ==, MYAKU_PRIORITY_HIGH);
}

static Watch *
watch_record(const char *name)
{
  g_autofree char *path = myaku_test_data_path(name);

  return path ? watch_new(myaku_open_file(path, NULL, NULL)) : NULL;
}

static void
test_false_asystoles(void)
{
  static const char *const records[] = {"cinc2015/a310s.hea", "cinc2015/a311l.hea",
                                        "cinc2015/a810s.hea", "user-files/a103l.hea"};

  for (gsize i = 0; i < G_N_ELEMENTS(records); i++) {
    g_autoptr(Watch) watch = watch_record(records[i]);

    if (!watch)
      return;
    run_until(watch, INFINITY);
    g_assert_true(isinf(find_event_s(watch, "Asystole")));
  }
}

static void
test_true_rate_alarms(void)
{
  static const char *const records[] = {"b515l", "b516s", "b517l", "t173l", "t406s", "t680s"};

  for (gsize i = 0; i < G_N_ELEMENTS(records); i++) {
    g_autofree char *name = g_strdup_printf("cinc2015/%s.hea", records[i]);
    g_autoptr(Watch) watch = watch_record(name);
    MyakuLimitId limit = records[i][0] == 'b' ? MYAKU_LIMIT_RATE_LOW : MYAKU_LIMIT_RATE_HIGH;

    if (!watch)
      return;

    MyakuAlarmDetail detail = run_until(watch, BEDSIDE_ALARM_S);

    g_test_message("%s: raised at %.0f s", records[i], detail.alarms[0].raised_s);
    g_assert_cmpint(detail.alarms[0].id, ==, MYAKU_ALARM_FIRST_LIMIT + limit);
    g_assert_cmpint(detail.sounding, >=, MYAKU_PRIORITY_MEDIUM);
  }
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/alarms/scenarios", test_scenarios);
  g_test_add_func("/alarms/asystole/simulated", test_simulated_asystole);
  g_test_add_func("/alarms/asystole/latches", test_asystole_latches);
  g_test_add_func("/alarms/asystole/refuted-by-pulse", test_pulse_refutes_asystole);
  g_test_add_func("/alarms/gain/no-alarm", test_gain_changes_do_not_alarm);
  g_test_add_func("/alarms/gain/hides-nothing-for-long", test_gain_changes_hide_nothing_for_long);
  g_test_add_func("/alarms/limits", test_limits);
  g_test_add_func("/alarms/acknowledge", test_acknowledge);
  g_test_add_func("/alarms/silence", test_silence);
  g_test_add_func("/alarms/bedside/false-asystoles", test_false_asystoles);
  g_test_add_func("/alarms/bedside/true-rate-alarms", test_true_rate_alarms);
  return g_test_run();
}
