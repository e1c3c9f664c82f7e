#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "core/controls.h"
#include "core/error.h"
#include "sensors/simulator/simulator.h"
#include "support/support.h"

typedef struct {
  MyakuSource *source;
  GPtrArray *channels; /* of GArray of gint32 */
  GString *log;        /* of the other packets */
} Capture;

static void
capture_packet(const MyakuPacket *packet, gpointer user_data)
{
  Capture *self = user_data;

  if (packet->kind != MYAKU_PACKET_SAMPLES) {
    g_string_append_printf(self->log, "%s=%g@%g ", packet->name, packet->value, packet->time_s);
    return;
  }

  GArray *values = self->channels->pdata[packet->samples.channel];

  g_assert_cmpint(packet->samples.index, ==, values->len);
  g_array_append_vals(values, packet->samples.values, packet->samples.count);
}

static Capture
capture_start(const char *scenario)
{
  g_autoptr(GError) error = NULL;
  Capture self = {
      myaku_simulator_new(scenario, &error),
      g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref),
      g_string_new(NULL),
  };

  g_assert_no_error(error);
  while (self.channels->len < myaku_source_get_setup(self.source)->n_channels)
    g_ptr_array_add(self.channels, g_array_new(FALSE, FALSE, sizeof(gint32)));
  return self;
}

static void
capture_until(Capture *self, double time_s)
{
  g_assert_true(myaku_source_read(self->source, time_s, &(MyakuSink){capture_packet, self}, NULL));
}

static void
capture_clear(Capture *self)
{
  g_object_unref(self->source);
  g_ptr_array_unref(self->channels);
  g_string_free(self->log, TRUE);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Capture, capture_clear)

static void
test_any_read_size(void)
{
  for (const MyakuScenario *scenario = myaku_scenarios_get(); scenario->name; scenario++) {
    g_autofree char *address = g_strconcat(scenario->name, ",from=2,until=4", NULL);
    g_auto(Capture) whole = capture_start(address);
    g_auto(Capture) pieces = capture_start(address);

    capture_until(&whole, 7);
    for (int i = 1; i <= 100; i++)
      capture_until(&pieces, i * 7 / 100.0);
    g_assert_cmpstr(whole.log->str, ==, pieces.log->str);
    for (guint i = 0; i < whole.channels->len; i++) {
      GArray *one = whole.channels->pdata[i];
      GArray *other = pieces.channels->pdata[i];

      g_assert_cmpuint(one->len, >, 0);
      g_assert_cmpmem(one->data, one->len * sizeof(gint32), other->data,
                      other->len * sizeof(gint32));
    }
  }
}

static void
assert_peaks(Capture *capture, MyakuSignal signal, MyakuRole role, int sign)
{
  GArray *values =
      capture->channels
          ->pdata[myaku_setup_find_role(myaku_source_get_setup(capture->source), role)];
  g_autoptr(GArray) beats =
      myaku_simulator_list_beats(MYAKU_SIMULATOR(capture->source), signal, 19);

  g_assert_cmpuint(beats->len, >=, 22);
  for (guint i = 0; i < beats->len; i++) {
    long expected = lround(myaku_beats_at(beats, i)->time_s * 1000);
    long peak = expected;

    for (long at = expected - 200; at < expected + 200; at++)
      if (sign * g_array_index(values, gint32, at) > sign * g_array_index(values, gint32, peak))
        peak = at;
    g_assert_cmpint(labs(peak - expected), <=, 2);
  }
}

static void
test_peaks_are_on_time(void)
{
  g_auto(Capture) capture = capture_start("pressure-swing,from=2,ramp=15,noise=0,"
                                          "ecg-hz=1000,pulse-hz=1000");

  capture_until(&capture, 20);
  assert_peaks(&capture, MYAKU_SIGNAL_ECG, MYAKU_ROLE_ECG, 1);
  assert_peaks(&capture, MYAKU_SIGNAL_PULSE, MYAKU_ROLE_IR, -1);
}

static void
test_variability(void)
{
  g_autoptr(MyakuSource) source = myaku_simulator_new("rest,seed=3,cvrr=2.1,rate=60", NULL);
  g_autoptr(GArray) beats =
      myaku_simulator_list_beats(MYAKU_SIMULATOR(source), MYAKU_SIGNAL_ECG, 310);
  double intervals_s[300];

  for (guint i = 0; i < G_N_ELEMENTS(intervals_s); i++)
    g_assert_true(myaku_beats_get_interval(beats, i + 1, &intervals_s[i]));
  g_assert_cmpfloat_with_epsilon(gsl_stats_mean(intervals_s, 1, 300), 1, 0.005);
  g_assert_cmpfloat_with_epsilon(gsl_stats_sd(intervals_s, 1, 300), 0.021, 0.001);
}

static void
test_pressure_obeys_formula(void)
{
  g_autoptr(MyakuSource) source = myaku_simulator_new("pressure-swing,alpha=80", NULL);
  MyakuVitals low = myaku_simulator_get_vitals(MYAKU_SIMULATOR(source), 0);
  MyakuVitals high = myaku_simulator_get_vitals(MYAKU_SIMULATOR(source), 200);

  g_assert_cmpfloat_with_epsilon(high.systolic_mmhg - low.systolic_mmhg, 40, 1e-9);
  g_assert_cmpfloat_with_epsilon(80 / high.arrival_s - 80 / low.arrival_s, 40, 1e-9);
}

static void
test_controls_and_states(void)
{
  static const char *const cases[][2] = {
      {"rest", "led-ir=200@1 "},
      {"rest,latency=0.25", "led-ir=200@1.25 "},
      {"rest,control=clamped", "led-ir=77@1 "},
      {"stuck-led", ""},
      {"fixed-led,finger-off,from=0.5,until=1.5", "probe-off=1@0.5 probe-off=0@1.5 "},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_auto(Capture) capture = capture_start(cases[i][0]);

    capture_until(&capture, 1);
    myaku_source_set_control(capture.source, MYAKU_CONTROL_LED_IR, 200);
    capture_until(&capture, 2);
    g_assert_cmpstr(capture.log->str, ==, cases[i][1]);
  }
}

static void
test_bad_addresses(void)
{
  static const char *const cases[][2] = {
      {"nonsense", "rest, low-variability"}, {"", "rest, low-variability"},
      {"rest,colour=3", "seed, age"},        {"rest,rate=fast", "from 20 to 240"},
      {"rest,rate=nan", "from 20 to 240"},   {"rest,rate", "from 20 to 240"},
      {"rest,optics=laser", "no, raw, ac"},  {"rest,=", "seed, age"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GError) error = NULL;

    g_assert_null(myaku_simulator_new(cases[i][0], &error));
    g_assert_true(error->domain == MYAKU_ERROR);
    g_assert_nonnull(strstr(error->message, cases[i][1]));
  }
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/simulator/any-read-size", test_any_read_size);
  g_test_add_func("/simulator/peaks-are-on-time", test_peaks_are_on_time);
  g_test_add_func("/simulator/variability", test_variability);
  g_test_add_func("/simulator/pressure-obeys-formula", test_pressure_obeys_formula);
  g_test_add_func("/simulator/controls-and-states", test_controls_and_states);
  g_test_add_func("/simulator/bad-addresses", test_bad_addresses);
  return g_test_run();
}
