/* A signal as the detectors see it: averaged down to about 125 Hz, so that their cost and their
 * behaviour do not depend on the sensor's rate, and smoothed without distortion of time. */
#pragma once

#include "dsp/ring.h"

/* The most samples that one call adds to the rings. */
#define MYAKU_TRACE_BLOCK 512
#define MYAKU_TRACE_MAX_RADIUS 12

typedef struct {
  double rate_hz;
  double start_s; /* the time of index 0 */
  MyakuRing raw;
  MyakuRing smooth; /* ends `radius` samples before `raw` */
  gint64 changed;   /* the index at which the value last changed */

  guint factor; /* input samples to one of ours */
  guint n_summed;
  double sum;
  double last_input;
  double shift; /* added to the input, so that it joins on after a hold */
  gboolean held;
  guint radius;
  double taps[MYAKU_TRACE_MAX_RADIUS + 1];
} MyakuTrace;

/* `blur_s` is the standard deviation of the Gaussian that smooths. */
void myaku_trace_init(MyakuTrace *self, double input_rate_hz, double blur_s);
void myaku_trace_clear(MyakuTrace *self);

/* Begins again from index 0, as if the input had always had this value. */
void myaku_trace_restart(MyakuTrace *self, double time_s, double value);
/* At most MYAKU_TRACE_BLOCK times `factor` values. NULL holds the last value, and what comes next
 * is joined to it without a step. */
void myaku_trace_push(MyakuTrace *self, const double *values, gsize count);

/* Whether the wave between two indexes is more than the edge of a flat line, a flicker of the
 * converter's last bit, or what smoothing has left of a hum. */
gboolean myaku_trace_has_wave(const MyakuTrace *self, gint64 from, gint64 to);
/* The share of the variance just before an index that lies at 50 or at 60 Hz. */
double myaku_trace_get_hum_share(const MyakuTrace *self, gint64 end);

/* The nearest whole number of samples. */
static inline gint64
myaku_trace_count(const MyakuTrace *self, double duration_s)
{
  return (gint64)(duration_s * self->rate_hz + 0.5);
}

static inline double
myaku_trace_time_s(const MyakuTrace *self, double index)
{
  return self->start_s + index / self->rate_hz;
}
