/* A whole day on one sensor, and eight sensors at once. */
#include <math.h>

#include "sensors/address.h"
#include "store/replay.h"
#include "support/clinic.h"
#include "support/support.h"

#define HOUR_S 3600.0
#define DAY_S (24 * HOUR_S)
/* By then the hour of beats that the monitor keeps has filled. */
#define SETTLED_S (2 * HOUR_S)
#define ALLOWED_GROWTH_MB 3
#define N_SENSORS 8
#define TOGETHER_S 20.0

static void
watch_memory(MyakuMonitor *monitor, MyakuResults *results, double *memory_mb)
{
  if (results->time_s == SETTLED_S || results->time_s == DAY_S - 60)
    memory_mb[results->time_s > SETTLED_S] = myaku_test_memory_mb();
}

static void
count_samples(const MyakuPacket *packet, gpointer counts)
{
  if (packet->kind == MYAKU_PACKET_SAMPLES)
    ((gint64 *)counts)[packet->samples.channel] += (gint64)packet->samples.count;
}

static void
assert_nothing_lost(MyakuStore *store, gint64 recording_id, double duration_s)
{
  g_autoptr(MyakuSource) source = myaku_store_open_source(store, recording_id, 0, NULL);
  const MyakuSetup *setup = myaku_source_get_setup(source);
  g_autofree gint64 *counts = g_new0(gint64, setup->n_channels);

  while (!myaku_source_is_finished(source))
    g_assert_true(myaku_source_read(source, myaku_source_get_position_s(source) + 60,
                                    &(MyakuSink){count_samples, counts}, NULL));
  for (guint i = 0; i < setup->n_channels; i++)
    g_assert_cmpint(counts[i], ==, myaku_channel_index_at(&setup->channels[i], duration_s));
}

static void
bench_day(void)
{
  g_autoptr(MyakuStore) store = myaku_test_store_new();
  g_autoptr(MyakuVisit) visit = myaku_test_visit_new(store, "sim:rest", 0, DAY_S);
  double memory_mb[2] = {0};

  g_signal_connect(myaku_visit_get_monitor(visit), "second", G_CALLBACK(watch_memory), memory_mb);
  myaku_visit_start(visit);
  myaku_test_visit_await(visit);
  g_test_message("Memory: %.1f MB after 2 hours, %.1f MB after 24", memory_mb[0], memory_mb[1]);
  assert_nothing_lost(store, myaku_visit_get_recording_id(visit), DAY_S);
  g_assert_cmpfloat(memory_mb[1], <, memory_mb[0] + ALLOWED_GROWTH_MB);
}

static void
bench_eight_sensors(void)
{
  g_autoptr(MyakuStore) store = myaku_test_store_new();
  g_autoptr(GPtrArray) visits = g_ptr_array_new_with_free_func(g_object_unref);
  double cpu_s = myaku_test_cpu_s();

  for (guint i = 0; i < N_SENSORS; i++) {
    g_autoptr(MyakuSensor) sensor = myaku_sensor_new("sim:rest", MYAKU_PACE_REAL_TIME, NULL);
    MyakuVisit *visit = myaku_visit_new(store, sensor, 0);

    myaku_monitor_set_limit(myaku_visit_get_monitor(visit), TOGETHER_S);
    myaku_visit_start(visit);
    g_ptr_array_add(visits, visit);
  }
  for (guint i = 0; i < N_SENSORS; i++)
    myaku_test_visit_await(g_ptr_array_index(visits, i));

  double cores = (myaku_test_cpu_s() - cpu_s) / TOGETHER_S;

  g_test_message("Eight simulated sensors, recorded at once in real time: %.1f%% of a core",
                 cores * 100);
  for (guint i = 0; i < N_SENSORS; i++)
    assert_nothing_lost(store, myaku_visit_get_recording_id(g_ptr_array_index(visits, i)),
                        TOGETHER_S);
  g_assert_cmpfloat(cores, <, 0.5);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/endurance/day", bench_day);
  g_test_add_func("/endurance/eight-sensors", bench_eight_sensors);
  return g_test_run();
}
