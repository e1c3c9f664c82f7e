#include "analysis/optics/lane.h"

#include <math.h>

/* More than the analyzer's longest step. */
#define HISTORY_S 6.0
#define OVERDUE_S 0.5
/* An LED settles at once, but converters average over a few samples. */
#define SETTLE_S 0.04
#define SETTLE_SAMPLES 2
/* A slower dark channel is carried on for at most this many of its samples. */
#define MAX_EXTRAPOLATION 3

gboolean
myaku_channel_clips(const MyakuChannel *channel, double sample)
{
  double margin = MYAKU_CLIP_MARGIN * ((double)channel->max - channel->min);

  return margin > 0 && (sample >= channel->max - margin || sample <= channel->min + margin);
}

void
myaku_lane_init(MyakuLane *self, const MyakuChannel *lit, const MyakuChannel *dark)
{
  *self = (MyakuLane){.lit = lit, .dark = dark, .other = self, .clipped_s = -INFINITY};
  self->blank_until_s = -INFINITY;
  myaku_ring_init(&self->lit_ring, (gsize)(HISTORY_S * lit->rate_hz) + 4);
  myaku_ring_init(&self->clean, (gsize)(HISTORY_S * lit->rate_hz) + 4);
  if (dark)
    myaku_ring_init(&self->dark_ring, (gsize)(HISTORY_S * dark->rate_hz) + 4);
}

void
myaku_lane_clear(MyakuLane *self)
{
  myaku_ring_clear(&self->lit_ring);
  myaku_ring_clear(&self->dark_ring);
  myaku_ring_clear(&self->clean);
}

void
myaku_lane_plan(MyakuLane *self, double mains_hz, double delay_s)
{
  const MyakuLane *other = self->other;

  if (!self->dark || self->dark->rate_hz != self->lit->rate_hz)
    return;
  if (!other->dark || other->dark->rate_hz != self->lit->rate_hz)
    other = self->other = self;

  double own_s = isnan(delay_s) ? self->dark->offset_s : self->lit->offset_s + delay_s;
  double other_s = isnan(delay_s) ? other->dark->offset_s : other->lit->offset_s + delay_s;

  self->plan = myaku_dark_plan(self->lit->rate_hz, own_s - self->lit->offset_s,
                               other_s - self->lit->offset_s, mains_hz);
}

/* What still waits is dropped too, so a change that is announced late leaves a break all the same.
 */
void
myaku_lane_blank(MyakuLane *self, double time_s)
{
  double next_s = myaku_channel_time_s(self->lit, self->clean.end);
  double reach_s = self->dark && self->plan.n_taps == 0 ? 2 / self->dark->rate_hz : 0;

  for (guint i = 0; i < self->plan.n_taps; i++)
    reach_s = fmax(reach_s, (double)(1 - self->plan.taps[i].shift) / self->lit->rate_hz);
  self->blank_until_s =
      fmax(time_s, next_s) + reach_s + fmax(SETTLE_S, SETTLE_SAMPLES / self->lit->rate_hz);
}

/* A clipped AC sample says nothing, and the DC channel stands in for it. Clipped DC light is still
 * a trace, though no longer a measurement. */
static double
lit_value(MyakuLane *self, gint64 index, gint32 sample)
{
  const MyakuChannel *lit = self->lit;
  double value = myaku_channel_physical(lit, sample);

  switch (lit->role) {
  case MYAKU_ROLE_RED_DIFF:
  case MYAKU_ROLE_IR_DIFF:
    return myaku_channel_clips(lit, sample) ? NAN : (self->sum += value);
  case MYAKU_ROLE_RED_AC:
  case MYAKU_ROLE_IR_AC:
    return myaku_channel_clips(lit, sample) ? NAN : sample;
  default:
    if (myaku_channel_clips(lit, sample) && sample > lit->min / 2 + lit->max / 2)
      self->clipped_s = myaku_channel_time_s(lit, index);
    return value;
  }
}

static double
dark_value(const MyakuChannel *dark, gint32 sample)
{
  if (dark->role == MYAKU_ROLE_RED_AC_DARK || dark->role == MYAKU_ROLE_IR_AC_DARK)
    return myaku_channel_clips(dark, sample) ? NAN : sample;
  return myaku_channel_physical(dark, sample);
}

void
myaku_lane_take(MyakuLane *self, const MyakuChannel *channel, const MyakuSamples *samples)
{
  gboolean is_lit = channel == self->lit;
  MyakuRing *ring = is_lit ? &self->lit_ring : &self->dark_ring;

  if (samples->index != ring->end)
    myaku_ring_restart(ring, samples->index);
  for (gsize i = 0; i < samples->count; i++)
    myaku_ring_push(ring, is_lit ? lit_value(self, ring->end, samples->values[i])
                                 : dark_value(channel, samples->values[i]));
}

static inline double
held_at(const MyakuRing *ring, gint64 index)
{
  return index >= myaku_ring_get_start(ring) ? myaku_ring_at(ring, index) : NAN;
}

/* For a dark channel of another rate: the line through the nearest two samples that have come. */
static double
dark_by_time(const MyakuLane *self, gint64 index)
{
  const MyakuRing *ring = &self->dark_ring;
  double position =
      (myaku_channel_time_s(self->lit, index) - self->dark->offset_s) * self->dark->rate_hz;
  gint64 before = MIN((gint64)floor(position), ring->end - 2);
  double part = position - (double)before;

  return part > MAX_EXTRAPOLATION
             ? NAN
             : (1 - part) * held_at(ring, before) + part * held_at(ring, before + 1);
}

static gboolean
get_dark(const MyakuLane *self, gint64 index, double *dark)
{
  *dark = self->dark && self->plan.n_taps == 0 ? dark_by_time(self, index) : 0;
  for (const MyakuDarkTap *tap = self->plan.taps; tap < self->plan.taps + self->plan.n_taps;
       tap++) {
    const MyakuRing *ring = &(tap->from_other ? self->other : self)->dark_ring;

    if (index + tap->shift >= ring->end) {
      *dark = NAN;
      return FALSE;
    }
    *dark += tap->weight * held_at(ring, index + tap->shift);
  }
  return TRUE;
}

void
myaku_lane_correct(MyakuLane *self, double now_s)
{
  MyakuRing *clean = &self->clean;

  if (clean->end < myaku_ring_get_start(&self->lit_ring))
    myaku_ring_restart(clean, myaku_ring_get_start(&self->lit_ring));
  while (clean->end < self->lit_ring.end) {
    double time_s = (double)clean->end / self->lit->rate_hz + self->lit->offset_s;
    double dark;

    if (time_s < self->blank_until_s)
      dark = NAN;
    else if (!get_dark(self, clean->end, &dark) && time_s > now_s - OVERDUE_S)
      return;
    myaku_ring_push(clean, myaku_ring_at(&self->lit_ring, clean->end) - dark);
  }
}

/* A cubic, because a straight line between samples would flatten one colour's pulse. */
gboolean
myaku_lane_get(const MyakuLane *self, double time_s, double *light)
{
  const MyakuRing *clean = &self->clean;
  double position = (time_s - self->lit->offset_s) * self->lit->rate_hz;
  gint64 at = (gint64)floor(position + 1e-4);
  double x = position - (double)at;
  gboolean on_sample = x < 1e-4;

  *light = NAN;
  if (at + (on_sample ? 0 : 2) >= clean->end)
    return FALSE;
  if (on_sample)
    *light = held_at(clean, at);
  else
    *light =
        (x - 1) * (x - 2) * ((x + 1) * held_at(clean, at) / 2 - x * held_at(clean, at - 1) / 6) +
        x * (x + 1) * ((x - 1) * held_at(clean, at + 2) / 6 - (x - 2) * held_at(clean, at + 1) / 2);
  return TRUE;
}
