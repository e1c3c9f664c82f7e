#include "dsp/filter.h"

#include <complex.h>
#include <math.h>

/* Of the sampling rate. Closer to its half, the bilinear transform loses its precision. */
#define HIGHEST_FREQUENCY_SHARE 0.49

static void
append(MyakuFilter *self, MyakuBiquad section)
{
  g_return_if_fail(self->n_sections < MYAKU_FILTER_MAX_SECTIONS);

  self->sections[self->n_sections++] = section;
}

static MyakuFilter
butterworth(double frequency_share, guint order, gboolean high)
{
  MyakuFilter filter = {0};
  double k = tan(G_PI * frequency_share);
  double sign = high ? -1 : 1;

  for (guint i = 0; i < order / 2; i++) {
    double damping = 2 * sin(G_PI * (2 * i + 1) / (2 * order));
    double a0 = 1 + damping * k + k * k;
    double b0 = (high ? 1 : k * k) / a0;

    append(&filter, (MyakuBiquad){b0, 2 * sign * b0, b0, 2 * (k * k - 1) / a0,
                                  (1 - damping * k + k * k) / a0});
  }
  if (order % 2 == 1) {
    double b0 = (high ? 1 : k) / (1 + k);

    append(&filter, (MyakuBiquad){.b0 = b0, .b1 = sign * b0, .a1 = (k - 1) / (k + 1)});
  }
  return filter;
}

MyakuFilter
myaku_filter_low_pass(double rate_hz, double cutoff_hz, guint order)
{
  if (cutoff_hz / rate_hz > HIGHEST_FREQUENCY_SHARE)
    return (MyakuFilter){0};
  return butterworth(cutoff_hz / rate_hz, order, FALSE);
}

MyakuFilter
myaku_filter_high_pass(double rate_hz, double cutoff_hz, guint order)
{
  return butterworth(fmin(cutoff_hz / rate_hz, HIGHEST_FREQUENCY_SHARE), order, TRUE);
}

MyakuFilter
myaku_filter_band_pass(double rate_hz, double low_hz, double high_hz, guint order)
{
  MyakuFilter filter = myaku_filter_high_pass(rate_hz, low_hz, order);

  myaku_filter_chain(&filter, myaku_filter_low_pass(rate_hz, high_hz, order));
  return filter;
}

MyakuFilter
myaku_filter_notch(double rate_hz, double centre_hz, double width_hz)
{
  MyakuFilter filter = {0};
  double gain = 1 / (1 + tan(G_PI * width_hz / rate_hz));
  double middle = -2 * cos(2 * G_PI * centre_hz / rate_hz) * gain;

  if (centre_hz / rate_hz <= HIGHEST_FREQUENCY_SHARE)
    append(&filter, (MyakuBiquad){gain, middle, gain, middle, 2 * gain - 1});
  return filter;
}

void
myaku_filter_chain(MyakuFilter *self, MyakuFilter next)
{
  for (guint i = 0; i < next.n_sections; i++)
    append(self, next.sections[i]);
}

void
myaku_filter_prime(MyakuFilter *self, double value)
{
  for (guint i = 0; i < self->n_sections; i++) {
    MyakuBiquad *section = &self->sections[i];
    double output =
        value * (section->b0 + section->b1 + section->b2) / (1 + section->a1 + section->a2);

    section->s1 = output - section->b0 * value;
    section->s2 = section->b2 * value - section->a2 * output;
    value = output;
  }
  self->primed = TRUE;
}

void
myaku_filter_restart(MyakuFilter *self)
{
  self->primed = FALSE;
}

void
myaku_filter_run(MyakuFilter *self, const double *input, double *output, gsize count)
{
  for (gsize i = 0; i < count; i++)
    output[i] = myaku_filter_step(self, input[i]);
}

void
myaku_filter_run_both_ways(const MyakuFilter *self, double *values, gsize count)
{
  MyakuFilter filter = *self;

  myaku_filter_restart(&filter);
  myaku_filter_run(&filter, values, values, count);
  myaku_filter_restart(&filter);
  for (gsize i = count; i-- > 0;)
    values[i] = myaku_filter_step(&filter, values[i]);
}

static double complex
respond(const MyakuFilter *self, double rate_hz, double frequency_hz)
{
  double complex z = cexp(-2 * G_PI * I * frequency_hz / rate_hz);
  double complex response = 1;

  for (guint i = 0; i < self->n_sections; i++) {
    const MyakuBiquad *section = &self->sections[i];

    response *= (section->b0 + z * (section->b1 + z * section->b2)) /
                (1 + z * (section->a1 + z * section->a2));
  }
  return response;
}

double
myaku_filter_get_delay_s(const MyakuFilter *self, double rate_hz, double frequency_hz)
{
  double step_hz = rate_hz * 1e-7;

  return carg(respond(self, rate_hz, frequency_hz) /
              respond(self, rate_hz, frequency_hz + step_hz)) /
         (2 * G_PI * step_hz);
}
