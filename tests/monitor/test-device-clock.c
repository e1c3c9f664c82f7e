#include "monitor/device-clock.h"
#include "support/support.h"

static MyakuSetup *
setup_new(void)
{
  MyakuSetup *setup = myaku_setup_new("sensor", MYAKU_ORIGIN_LIVE);

  myaku_setup_add_channel(setup, &(MyakuChannel){"ecg", "mV", MYAKU_ROLE_ECG, .rate_hz = 250});
  myaku_setup_add_channel(setup, &(MyakuChannel){"ppg", "", MYAKU_ROLE_PPG, .rate_hz = 100});
  return setup;
}

static void
hear(MyakuDeviceClock *clock, guint channel, gsize count, double wall_s)
{
  myaku_device_clock_hear(clock, &(MyakuPacket){MYAKU_PACKET_SAMPLES, {channel, 0, count}}, wall_s);
}

static void
test_slowest_channel_sets_the_pace(void)
{
  g_autoptr(MyakuSetup) setup = setup_new();
  g_autoptr(MyakuDeviceClock) clock = myaku_device_clock_new(setup, 100);

  hear(clock, 0, 2500, 100.1);
  g_assert_cmpfloat(myaku_device_clock_get_time_s(clock, 100.1), ==, 0);
  hear(clock, 1, 800, 100.2);
  g_assert_cmpfloat(myaku_device_clock_get_time_s(clock, 100.2), ==, 8);
}

static void
test_dead_channel_holds_nothing_up(void)
{
  g_autoptr(MyakuSetup) setup = setup_new();
  g_autoptr(MyakuDeviceClock) clock = myaku_device_clock_new(setup, 100);

  hear(clock, 0, 750, 103);
  g_assert_cmpfloat(myaku_device_clock_get_time_s(clock, 103), ==, 3);
  g_assert_false(myaku_device_clock_is_silent(clock, 103));
}

/* Its second channel runs a fifth slower than it claims. */
static void
test_lagging_channel_delays_little(void)
{
  g_autoptr(MyakuSetup) setup = setup_new();
  g_autoptr(MyakuDeviceClock) clock = myaku_device_clock_new(setup, 100);

  for (gsize tenth = 1; tenth <= 3000; tenth++) {
    double time_s = (double)tenth / 10;

    hear(clock, 0, tenth * 25, 100 + time_s);
    hear(clock, 1, tenth * 8, 100 + time_s);
    g_assert_cmpfloat(myaku_device_clock_get_time_s(clock, 100 + time_s), >, time_s - 3.5);
  }
}

static void
test_long_bursts_wait_for_each_other(void)
{
  g_autoptr(MyakuSetup) setup = setup_new();
  g_autoptr(MyakuDeviceClock) clock = myaku_device_clock_new(setup, 100);

  hear(clock, 0, 250 * 600, 100.1);
  g_assert_cmpfloat(myaku_device_clock_get_time_s(clock, 101), ==, 0);
}

static void
test_silence_goes_by_the_wall_clock(void)
{
  g_autoptr(MyakuSetup) setup = setup_new();
  g_autoptr(MyakuDeviceClock) clock = myaku_device_clock_new(setup, 100);

  hear(clock, 0, 250, 101);
  hear(clock, 1, 100, 101);
  g_assert_false(myaku_device_clock_is_silent(clock, 102));
  g_assert_cmpfloat(myaku_device_clock_get_time_s(clock, 102), ==, 1);
  g_assert_true(myaku_device_clock_is_silent(clock, 103.5));
  g_assert_cmpfloat_with_epsilon(myaku_device_clock_get_time_s(clock, 111), 11, 0.01);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/device-clock/slowest-channel", test_slowest_channel_sets_the_pace);
  g_test_add_func("/device-clock/dead-channel", test_dead_channel_holds_nothing_up);
  g_test_add_func("/device-clock/lagging-channel", test_lagging_channel_delays_little);
  g_test_add_func("/device-clock/long-bursts", test_long_bursts_wait_for_each_other);
  g_test_add_func("/device-clock/silence", test_silence_goes_by_the_wall_clock);
  return g_test_run();
}
