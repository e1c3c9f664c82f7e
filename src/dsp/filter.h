/* Recursive filters as cascades of second-order sections. A filter is a plain value: copy it to get
 * another of the same kind. All zeros passes its input unchanged. */
#pragma once

#include <glib.h>

#define MYAKU_FILTER_MAX_SECTIONS 6
/* Added to an input, it keeps a dying state from becoming subnormal, which is very slow. */
#define MYAKU_FILTER_TINY 1e-100

typedef struct {
  double b0, b1, b2, a1, a2;
  double s1, s2; /* the state, in transposed direct form II */
} MyakuBiquad;

typedef struct {
  guint n_sections;
  gboolean primed;
  MyakuBiquad sections[MYAKU_FILTER_MAX_SECTIONS];
} MyakuFilter;

/* Butterworth filters of any order; each takes (order + 1) / 2 sections. A low-pass or a notch that
 * the rate cannot hold is left out, so callers need not check their frequencies. */
MyakuFilter myaku_filter_low_pass(double rate_hz, double cutoff_hz, guint order);
MyakuFilter myaku_filter_high_pass(double rate_hz, double cutoff_hz, guint order);
/* A high-pass and a low-pass, each of this order. */
MyakuFilter myaku_filter_band_pass(double rate_hz, double low_hz, double high_hz, guint order);
/* `width_hz` lies between the half-power points. */
MyakuFilter myaku_filter_notch(double rate_hz, double centre_hz, double width_hz);
/* Appends the sections of another filter. */
void myaku_filter_chain(MyakuFilter *self, MyakuFilter next);

/* Puts the filter in the state of having always seen this value, so it starts with no transient.
 * A new or restarted filter does this by itself with its first sample. */
void myaku_filter_prime(MyakuFilter *self, double value);
/* Forgets the past, as after a gap. */
void myaku_filter_restart(MyakuFilter *self);

/* `output` may be `input`. */
void myaku_filter_run(MyakuFilter *self, const double *input, double *output, gsize count);
/* Forward and backward in place: no delay, and twice the order. */
void myaku_filter_run_both_ways(const MyakuFilter *self, double *values, gsize count);

/* The group delay at a frequency. */
double myaku_filter_get_delay_s(const MyakuFilter *self, double rate_hz, double frequency_hz);

static inline double
myaku_biquad_step(MyakuBiquad *self, double input)
{
  double output = self->b0 * input + self->s1;

  self->s1 = (self->b1 * input + self->s2) - self->a1 * output;
  self->s2 = self->b2 * input - self->a2 * output;
  return output;
}

static inline double
myaku_filter_step(MyakuFilter *self, double value)
{
  if (G_UNLIKELY(!self->primed))
    myaku_filter_prime(self, value);
  for (guint i = 0; i < self->n_sections; i++)
    value = myaku_biquad_step(&self->sections[i], value);
  return value;
}
