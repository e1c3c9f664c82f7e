/* Reading a signal between its samples. */
#pragma once

#include "dsp/ring.h"

/* Where the parabola through three equally spaced values turns: -0.5 to 0.5 from the middle one. */
static inline double
myaku_peak_offset(double before, double middle, double after)
{
  double bend = before - 2 * middle + after;
  double offset = bend != 0 ? 0.5 * (before - after) / bend : 0;

  return CLAMP(offset, -0.5, 0.5);
}

/* The index, with its fraction, of the peak or trough at this sample. */
static inline double
myaku_ring_refine_peak(const MyakuRing *self, gint64 index)
{
  return (double)index + myaku_peak_offset(myaku_ring_at(self, index - 1),
                                           myaku_ring_at(self, index),
                                           myaku_ring_at(self, index + 1));
}

/* Linear. The index may be negative, but by no more than the ring's capacity. */
static inline double
myaku_ring_interpolate(const MyakuRing *self, double index)
{
  gint64 whole = (gint64)(index + (double)self->mask) - self->mask;
  double before = myaku_ring_at(self, whole);

  return before + (index - (double)whole) * (myaku_ring_at(self, whole + 1) - before);
}
