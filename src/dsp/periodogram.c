#include "dsp/periodogram.h"

#include <gsl/gsl_fft_real.h>
#include <math.h>

static void
remove_trend(double *values, gsize count)
{
  double middle = (double)(count - 1) / 2;
  double sum = 0;
  double moment = 0;
  double spread = 0;

  for (gsize i = 0; i < count; i++) {
    sum += values[i];
    moment += (i - middle) * values[i];
    spread += (i - middle) * (i - middle);
  }
  for (gsize i = 0; i < count; i++)
    values[i] -= sum / count + (i - middle) * moment / spread;
}

/* Returns the window's energy. Its cosine is turned step by step, which spares a call for each. */
static double
apply_hann(double *values, gsize count)
{
  double twice_step = 2 * cos(2 * G_PI / count);
  double cosine = cos(G_PI / count);
  double previous = cosine;
  double energy = 0;

  for (gsize i = 0; i < count; i++) {
    double weight = (1 - cosine) / 2;
    double next = twice_step * cosine - previous;

    values[i] *= weight;
    energy += weight * weight;
    previous = cosine;
    cosine = next;
  }
  return energy;
}

void
myaku_periodogram(double *values, gsize count, gsize size, double rate_hz)
{
  remove_trend(values, count);

  double scale = 1 / (apply_hann(values, count) * rate_hz);

  for (gsize i = count; i < size; i++)
    values[i] = 0;
  gsl_fft_real_radix2_transform(values, 1, size);
  values[0] *= values[0] * scale;
  for (gsize k = 1; k < size / 2; k++)
    values[k] = 2 * scale * (values[k] * values[k] + values[size - k] * values[size - k]);
}
