#include "dsp/line-enhancer.h"

#include <math.h>

void
myaku_line_enhancer_init(MyakuLineEnhancer *self, double rate_hz, double delay_s, double span_s,
                         double learning_s)
{
  *self = (MyakuLineEnhancer){
      .delay = MAX(lround(delay_s * rate_hz), 1),
      .stride = MAX(lround(span_s * rate_hz / MYAKU_ENHANCER_TAPS), 1),
      .step = MIN(2 / (learning_s * rate_hz), 1),
  };
  myaku_ring_init(&self->past, self->delay + self->stride * MYAKU_ENHANCER_TAPS);
}

void
myaku_line_enhancer_clear(MyakuLineEnhancer *self)
{
  myaku_ring_clear(&self->past);
}

void
myaku_line_enhancer_restart(MyakuLineEnhancer *self)
{
  memset(self->weights, 0, sizeof self->weights);
  memset(self->past.values, 0, (self->past.mask + 1) * sizeof *self->past.values);
}

double
myaku_line_enhancer_step(MyakuLineEnhancer *self, double value)
{
  double taps[MYAKU_ENHANCER_TAPS];
  double prediction = 0;
  /* With the sample itself in the norm, a sudden jolt cannot throw the weights. */
  double power = value * value * MYAKU_ENHANCER_TAPS / 2 + DBL_MIN;

  for (gint64 i = 0; i < MYAKU_ENHANCER_TAPS; i++) {
    taps[i] = myaku_ring_at(&self->past, self->past.end - self->delay - i * self->stride);
    prediction += self->weights[i] * taps[i];
    power += taps[i] * taps[i];
  }

  double correction = self->step * (value - prediction) / power;

  for (gsize i = 0; i < MYAKU_ENHANCER_TAPS; i++)
    self->weights[i] += correction * taps[i];
  myaku_ring_push(&self->past, value);
  return prediction;
}
