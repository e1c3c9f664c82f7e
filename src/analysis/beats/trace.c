#include "analysis/beats/trace.h"

#include <complex.h>
#include <math.h>

#define WORKING_RATE_HZ 125.0
/* Longer than any look back. */
#define HISTORY_S 10.0
/* A wave spans at least this many of the converter's steps. */
#define MIN_STEPS 3.0
/* The edge of a flat line, as when a lead comes off, is one jump that makes this much of it. */
#define EDGE_SHARE 0.7
/* Smoothing leaves less than this share of a hum and its harmonics. */
#define HUM_LEAK 0.05
/* Short enough that the mains, which may be 0.5 Hz off, keeps its phase. */
#define HUM_WINDOW_S 0.4

void
myaku_trace_init(MyakuTrace *self, double input_rate_hz, double blur_s)
{
  *self = (MyakuTrace){.factor = (guint)MAX(round(input_rate_hz / WORKING_RATE_HZ), 1)};
  self->rate_hz = input_rate_hz / self->factor;

  double sigma = blur_s * self->rate_hz;
  double total = 0;
  gsize capacity = (gsize)(HISTORY_S * self->rate_hz) + MYAKU_TRACE_BLOCK;

  self->radius = (guint)CLAMP(round(3 * sigma), 1, MYAKU_TRACE_MAX_RADIUS);
  for (guint i = 0; i <= self->radius; i++) {
    self->taps[i] = exp(-0.5 * i * i / (sigma * sigma));
    total += self->taps[i] * (i > 0 ? 2 : 1);
  }
  for (guint i = 0; i <= self->radius; i++)
    self->taps[i] /= total;
  myaku_ring_init(&self->raw, capacity);
  myaku_ring_init(&self->smooth, capacity);
}

void
myaku_trace_clear(MyakuTrace *self)
{
  myaku_ring_clear(&self->raw);
  myaku_ring_clear(&self->smooth);
}

void
myaku_trace_restart(MyakuTrace *self, double time_s, double value)
{
  self->start_s = time_s + (self->factor - 1) / (2.0 * self->factor * self->rate_hz);
  self->changed = 0;
  self->n_summed = 0;
  self->sum = 0;
  self->last_input = value;
  self->shift = -value;
  self->held = FALSE;
  myaku_ring_restart(&self->raw, -self->raw.mask - 1);
  myaku_ring_restart(&self->smooth, -self->smooth.mask - 1 - self->radius);
  while (self->raw.end < 0) {
    myaku_ring_push(&self->raw, 0);
    myaku_ring_push(&self->smooth, 0);
  }
}

/* Returns the number of averages that the values complete. */
static gsize
average(MyakuTrace *self, const double *values, gsize stride, gsize count, double *averages)
{
  const guint factor = self->factor;
  const double share = 1.0 / factor;
  const double shift = self->shift;
  double sum = self->sum;
  guint n_summed = self->n_summed;
  gsize n_averages = 0;

  for (gsize i = 0; i < count; i++) {
    sum += values[i * stride] + shift;
    if (++n_summed == factor) {
      averages[n_averages++] = sum * share;
      sum = 0;
      n_summed = 0;
    }
  }
  self->sum = sum;
  self->n_summed = n_summed;
  return n_averages;
}

/* Four at a time, which the compiler turns into vector instructions. */
static void
blur(const MyakuTrace *self, const double *middle, gsize count, double *blurred)
{
  for (gsize i = 0; i < count; i += 4, middle += 4) {
    double sums[4];

    for (gsize lane = 0; lane < 4; lane++)
      sums[lane] = self->taps[0] * middle[lane];
    for (gssize tap = 1; tap <= self->radius; tap++) {
      sums[0] += self->taps[tap] * (middle[0 - tap] + middle[0 + tap]);
      sums[1] += self->taps[tap] * (middle[1 - tap] + middle[1 + tap]);
      sums[2] += self->taps[tap] * (middle[2 - tap] + middle[2 + tap]);
      sums[3] += self->taps[tap] * (middle[3 - tap] + middle[3 + tap]);
    }
    memcpy(blurred + i, sums, sizeof sums);
  }
}

static void
note_change(MyakuTrace *self, const double *values, gsize count)
{
  gsize last = count - 1;

  while (last > 0 && values[last] == values[last - 1])
    last--;
  if (last > 0 || values[0] != self->last_input)
    self->changed = self->raw.end + (gint64)((self->n_summed + last) / self->factor);
  self->last_input = values[count - 1];
}

void
myaku_trace_push(MyakuTrace *self, const double *values, gsize count)
{
  double window[2 * MYAKU_TRACE_MAX_RADIUS + MYAKU_TRACE_BLOCK + 4];
  double blurred[MYAKU_TRACE_BLOCK + 4];
  gsize overlap = 2 * (gsize)self->radius;
  double *fresh = window + overlap;

  if (values && self->held)
    self->shift += self->last_input - values[0];
  if (values)
    note_change(self, values, count);
  self->held = !values;

  gsize n_fresh = average(self, values ? values : &self->last_input, values ? 1 : 0, count, fresh);

  memset(fresh + n_fresh, 0, 4 * sizeof *fresh);
  myaku_ring_read(&self->raw, self->raw.end - (gint64)overlap, window, overlap);
  blur(self, window + self->radius, n_fresh, blurred);
  myaku_ring_write(&self->raw, self->raw.end, fresh, n_fresh);
  myaku_ring_write(&self->smooth, self->smooth.end, blurred, n_fresh);
}

gboolean
myaku_trace_has_wave(const MyakuTrace *self, gint64 from, gint64 to)
{
  double low = INFINITY;
  double high = -INFINITY;
  double least_step = INFINITY;
  double greatest_step = 0;
  gint64 n_still = 0;

  for (gint64 i = from; i <= to; i++) {
    double value = myaku_ring_at(&self->smooth, i);
    double step = fabs(myaku_ring_at(&self->raw, i) - myaku_ring_at(&self->raw, i - 1));
    double real_step = step > 0 ? step : INFINITY;

    low = MIN(low, value);
    high = MAX(high, value);
    least_step = MIN(least_step, real_step);
    greatest_step = MAX(greatest_step, step);
    n_still += step == 0;
  }

  double shift = fabs(myaku_ring_at(&self->smooth, to) - myaku_ring_at(&self->smooth, from));

  if (3 * n_still > to - from && MIN(shift, 2 * greatest_step) > EDGE_SHARE * (high - low))
    return FALSE;
  if (2 * n_still > to - from && high - low <= MIN_STEPS * least_step)
    return FALSE;
  return high - low > HUM_LEAK * greatest_step;
}

/* The share of the variance that lies at one frequency, which may be aliased. */
static double
share_at(const MyakuTrace *self, gint64 end, double frequency_hz)
{
  gint64 count = MAX(myaku_trace_count(self, HUM_WINDOW_S), 2);
  double complex turn = cexp(2 * G_PI * I * frequency_hz / self->rate_hz);
  double complex line = 0;
  double mean = 0;
  double power = 0;

  for (gint64 i = end - count; i < end; i++)
    mean += myaku_ring_at(&self->raw, i) / (double)count;
  for (gint64 i = end - count; i < end; i++) {
    double value = myaku_ring_at(&self->raw, i) - mean;

    line = line * turn + value;
    power += value * value;
  }
  return power > 0 ? 2 * creal(line * conj(line)) / ((double)count * power) : 0;
}

double
myaku_trace_get_hum_share(const MyakuTrace *self, gint64 end)
{
  return fmax(share_at(self, end, 50), share_at(self, end, 60));
}
