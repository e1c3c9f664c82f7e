/* Eight channels at 2 kHz into the database, while the thread that owns the window is stalled. The
 * sensor is on a terminal, and loses whatever is not read in time. */
#include "monitor/visit.h"
#include "sensors/address.h"
#include "sensors/fake-device.h"
#include "sensors/tape.h"
#include "store/replay.h"
#include "support/support.h"

#define N_CHANNELS 8
#define RATE_HZ 2000
#define SAMPLES_PER_LINE 20
#define DURATION_S 10
#define STALL_S 5

#define DESCRIPTION                                                                                \
  "SENSOR 1 bench|CHANNEL 0 ecg 2000 0 4095 uV 1|CHANNEL 1 ppg 2000 0 4095 count 1|"               \
  "CHANNEL 2 red 2000 0 4095 count 1|CHANNEL 3 ir 2000 0 4095 count 1|"                            \
  "CHANNEL 4 e1 2000 0 4095 uV 1|CHANNEL 5 e2 2000 0 4095 uV 1|CHANNEL 6 e3 2000 0 4095 uV 1|"     \
  "CHANNEL 7 respiration 2000 0 4095 count 1"

static gint32
value_at(guint channel, gint64 index)
{
  return (gint32)((index * 7 + channel * 500) % 4096);
}

static void
add_block(GByteArray *out, guint block)
{
  for (guint channel = 0; channel < N_CHANNELS; channel++) {
    g_autoptr(GString) values = g_string_new(NULL);

    for (guint i = 0; i < SAMPLES_PER_LINE; i++)
      g_string_append_printf(values, " %d", value_at(channel, block * SAMPLES_PER_LINE + i));
    frames_add_lines(out, "D %u %u%s", channel, block * SAMPLES_PER_LINE, values->str);
  }
}

static void
check_packet(const MyakuPacket *packet, gpointer user_data)
{
  const MyakuSamples *samples = &packet->samples;

  for (gsize i = 0; i < samples->count; i++)
    g_assert_cmpint(samples->values[i], ==, value_at(samples->channel, samples->index + (gint64)i));
  *(gsize *)user_data += samples->count;
}

static void
bench_stalled_window(void)
{
  g_autoptr(FakeDevice) fake = fake_device_new_serial(
      &(FakeKind){FAKE_MYAKU, add_block, (double)RATE_HZ / SAMPLES_PER_LINE, 0, DESCRIPTION},
      "tty");
  g_autofree char *address = g_strconcat("myaku@", fake_device_get_address(fake), NULL);
  g_autoptr(MyakuStore) store = myaku_store_open_temporary(NULL);
  g_autoptr(MyakuSensor) sensor = myaku_sensor_new(address, MYAKU_PACE_REAL_TIME, NULL);
  g_autoptr(MyakuVisit) visit = myaku_visit_new(store, sensor, 0);
  MyakuMonitor *monitor = myaku_visit_get_monitor(visit);
  double cpu_before_s = myaku_test_cpu_s();
  gsize n_stored = 0;

  myaku_monitor_set_limit(monitor, DURATION_S);
  myaku_visit_start(visit);
  wait_until(myaku_monitor_get_time_s(monitor) > 2);
  g_usleep(STALL_S * G_TIME_SPAN_SECOND);
  while (!myaku_visit_is_finished(visit))
    g_main_context_iteration(NULL, TRUE);

  double cpu_s = myaku_test_cpu_s() - cpu_before_s;
  g_autoptr(MyakuSource) replay =
      myaku_store_open_source(store, myaku_visit_get_recording_id(visit), 0, NULL);

  g_assert_true(myaku_source_read(replay, DURATION_S, &(MyakuSink){check_packet, &n_stored}, NULL));
  g_test_message("%zu of %d samples stored; %.1f%% of a core, the fake sensor included", n_stored,
                 N_CHANNELS * RATE_HZ * DURATION_S, 100 * cpu_s / DURATION_S);
  g_assert_cmpuint(n_stored, ==, N_CHANNELS * RATE_HZ * DURATION_S);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/throughput/stalled-window", bench_stalled_window);
  return g_test_run();
}
