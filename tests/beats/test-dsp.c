#include <math.h>

#include "dsp/filter.h"
#include "dsp/line-enhancer.h"
#include "dsp/peak.h"
#include "support/support.h"

#define RATE_HZ 500.0

/* By running a tone through it, not by its formula. */
static double
measure_gain(MyakuFilter filter, double frequency_hz)
{
  double power = 0;

  for (int i = 0; i < 20 * RATE_HZ; i++) {
    double output = myaku_filter_step(&filter, sin(2 * G_PI * frequency_hz * i / RATE_HZ));

    power += i < 10 * RATE_HZ ? 0 : output * output / (5 * RATE_HZ);
  }
  return sqrt(power);
}

static void
test_butterworth(void)
{
  for (guint order = 1; order <= 5; order++) {
    MyakuFilter low = myaku_filter_low_pass(RATE_HZ, 10, order);
    MyakuFilter high = myaku_filter_high_pass(RATE_HZ, 10, order);

    for (int hz = 5; hz <= 20; hz *= 2) {
      double expected = 1 / sqrt(1 + pow(hz / 10.0, 2.0 * order));

      g_assert_cmpfloat_with_epsilon(measure_gain(low, hz), expected, 0.003);
      g_assert_cmpfloat_with_epsilon(measure_gain(high, hz), sqrt(1 - expected * expected), 0.003);
    }
  }
  g_assert_cmpuint(myaku_filter_low_pass(50, 40, 2).n_sections, ==, 0);
}

static void
test_notch(void)
{
  MyakuFilter notch = myaku_filter_notch(RATE_HZ, 50, 4);

  g_assert_cmpfloat(measure_gain(notch, 50), <, 1e-6);
  g_assert_cmpfloat_with_epsilon(measure_gain(notch, 52), G_SQRT2 / 2, 0.01);
  g_assert_cmpfloat(measure_gain(notch, 20), >, 0.99);
}

static void
test_no_transient_or_delay(void)
{
  MyakuFilter band = myaku_filter_band_pass(RATE_HZ, 0.5, 30, 3);
  MyakuFilter low = myaku_filter_low_pass(RATE_HZ, 10, 2);
  double values[401];

  for (int i = 0; i < 100; i++)
    g_assert_cmpfloat(fabs(myaku_filter_step(&band, 1e5)), <, 1e-5);
  for (int i = 0; i <= 400; i++)
    values[i] = i == 200;
  myaku_filter_run_both_ways(&low, values, G_N_ELEMENTS(values));
  g_assert_cmpfloat_with_epsilon(values[190], values[210], 1e-7);
  g_assert_cmpfloat_with_epsilon(myaku_filter_get_delay_s(&low, RATE_HZ, 0.1),
                                 G_SQRT2 / (2 * G_PI * 10), 1e-4);
}

static void
test_ring(void)
{
  static const double values[] = {0, 1, 2, 3, 4, 5, 6, 9, 8, 1};
  double read[4];
  MyakuRing ring;

  myaku_ring_init(&ring, 5);
  myaku_ring_write(&ring, 100, values, G_N_ELEMENTS(values));
  g_assert_false(myaku_ring_read(&ring, 101, read, 4));
  g_assert_false(myaku_ring_read(&ring, 107, read, 4));
  g_assert_true(myaku_ring_read(&ring, 102, read, 4));
  g_assert_cmpmem(read, sizeof read, values + 2, sizeof read);
  g_assert_cmpfloat(myaku_ring_interpolate(&ring, 103.25), ==, 3.25);
  g_assert_cmpfloat(myaku_ring_refine_peak(&ring, 107), ==, 107.25);
  myaku_ring_write(&ring, 111, values, 1);
  g_assert_cmpint(myaku_ring_get_start(&ring), ==, 111);
  myaku_ring_clear(&ring);
}

static void
test_line_enhancer(void)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  MyakuLineEnhancer enhancer;
  double noise_power = 0;
  double error_power = 0;

  myaku_line_enhancer_init(&enhancer, 100, 0.3, 2.56, 1);
  for (int i = 0; i < 6000; i++) {
    double tone = sin(2 * G_PI * 1.2 * i / 100);
    double noise = g_rand_double_range(random, -1.5, 1.5);
    double error = myaku_line_enhancer_step(&enhancer, tone + noise) - tone;

    if (i >= 2000) {
      noise_power += noise * noise;
      error_power += error * error;
    }
  }
  g_assert_cmpfloat(error_power, <, noise_power / 10);
  myaku_line_enhancer_clear(&enhancer);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/filter/butterworth", test_butterworth);
  g_test_add_func("/filter/notch", test_notch);
  g_test_add_func("/filter/no-transient-or-delay", test_no_transient_or_delay);
  g_test_add_func("/ring/wraps-and-restarts", test_ring);
  g_test_add_func("/line-enhancer/keeps-the-periodic", test_line_enhancer);
  return g_test_run();
}
