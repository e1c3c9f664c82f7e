#include "analysis/optics/level-meter.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "analysis/optics/lane.h"
#include "analysis/optics/pulse-feed.h"

#define HISTORY_S 5.0
/* Raw light is nearly steady, so its peak needs no whole beat. Nine windows make three seconds. */
#define RAW_WINDOW_S 0.33
#define RAW_SETTLE_S 0.05
#define AC_WINDOW_S 1.15
#define OVERLAPPED_SHARE 0.33
#define AC_WINDOW_BEATS 1.3
#define MAX_AC_WINDOW_S 2.1
/* A window holds a beat once the signal has both risen and fallen by this share of its swing. A
 * long diastole or an amplifier that still recovers goes only one way. */
#define WHOLE_BEAT_SHARE 0.6

/* An amplifier that lay long on a rail needs about as long again to come to rest. */
#define TAIL_SHARE 1.0

/* A pulse is smooth. Noise swings by about three times its mean second difference. */
#define SMOOTHNESS 5.0
#define SMOOTH_OVER_S 0.024
#define MIN_PULSE_COUNTS 6
#define MIN_RAW_PULSE_S 0.9
#define RAW_PULSE_S 1.5
#define MIN_FINGER_LIGHT 0.015

static double
zero_of(const MyakuLevelMeter *self, const MyakuChannel *channel)
{
  gboolean is_light = self->raw || channel == self->companion;

  return is_light && channel->max > 0 ? MAX(channel->min, 0) : channel->min;
}

void
myaku_level_meter_init(MyakuLevelMeter *self, const MyakuChannel *channel,
                       const MyakuChannel *companion)
{
  *self = (MyakuLevelMeter){
      .channel = channel,
      .companion = companion && companion->max > companion->min ? companion : NULL,
      .raw = channel->role != MYAKU_ROLE_PPG,
  };
  myaku_ring_init(&self->samples, (gsize)(HISTORY_S * channel->rate_hz) + 1);
}

void
myaku_level_meter_clear(MyakuLevelMeter *self)
{
  myaku_ring_clear(&self->samples);
}

void
myaku_level_meter_restart(MyakuLevelMeter *self, double time_s)
{
  self->changed_s = time_s;
  self->window_end_s = self->valid_s =
      time_s + (self->raw ? RAW_SETTLE_S + 1 / self->channel->rate_hz : MYAKU_AC_SETTLE_S);
  self->on_rail = !self->raw;
  self->n_windows = 0;
  self->companion_sum = self->companion_count = self->companion_mean = 0;
}

static void
wait_for_recovery(MyakuLevelMeter *self, gint64 index, gint32 sample)
{
  double time_s = myaku_channel_time_s(self->channel, index);

  if (time_s < self->changed_s + MYAKU_AC_SETTLE_S)
    return;
  self->on_rail = time_s < self->changed_s + MYAKU_AC_MAX_SETTLE_S &&
                  myaku_channel_clips(self->channel, sample);
  self->window_end_s = self->valid_s =
      time_s + TAIL_SHARE * (time_s - self->changed_s - MYAKU_AC_SETTLE_S);
}

void
myaku_level_meter_take(MyakuLevelMeter *self, const MyakuChannel *channel,
                       const MyakuSamples *samples)
{
  if (channel != self->channel && channel != self->companion)
    return;

  double zero = zero_of(self, channel);
  double per_count = 1 / (channel->max - zero);

  if (channel == self->channel && samples->index != self->samples.end)
    myaku_ring_restart(&self->samples, samples->index);
  for (gsize i = 0; i < samples->count; i++) {
    gint64 index = samples->index + (gint64)i;
    double share = (samples->values[i] - zero) * per_count;

    if (channel == self->channel) {
      myaku_ring_push(&self->samples, share);
      if (self->on_rail)
        wait_for_recovery(self, index, samples->values[i]);
    } else if (myaku_channel_time_s(channel, index) >= self->valid_s) {
      self->companion_sum += share;
      self->companion_count++;
    }
  }
}

typedef struct {
  double min, max, mean;
  double rise, fall; /* the largest of each, from any sample to a later one */
  double clipped;
} Extent;

static Extent
measure_extent(const MyakuLevelMeter *self, gint64 from, gint64 to)
{
  Extent extent = {.min = INFINITY, .max = -INFINITY};

  for (gint64 i = from; i < to; i++) {
    double value = myaku_ring_at(&self->samples, i);

    extent.min = MIN(extent.min, value);
    extent.max = MAX(extent.max, value);
    extent.rise = MAX(extent.rise, value - extent.min);
    extent.fall = MAX(extent.fall, extent.max - value);
    extent.mean += value;
    extent.clipped += value >= 1 - MYAKU_CLIP_MARGIN || (!self->raw && value <= MYAKU_CLIP_MARGIN);
  }
  extent.mean /= (double)(to - from);
  extent.clipped /= (double)(to - from);
  return extent;
}

static double
roughness(const MyakuRing *ring, gint64 from, gint64 to, gint64 stride)
{
  double sum = 0;

  for (gint64 i = from + 2 * stride; i < to; i++)
    sum += fabs(myaku_ring_at(ring, i) - 2 * myaku_ring_at(ring, i - stride) +
                myaku_ring_at(ring, i - 2 * stride));
  return to - from > 2 * stride ? sum / (double)(to - from - 2 * stride) : INFINITY;
}

/* Two strides, since hum can hide from either. */
static gboolean
looks_like_pulse(const MyakuLevelMeter *self, gint64 from, gint64 to, double swing)
{
  gint64 stride = MAX(lround(SMOOTH_OVER_S * self->channel->rate_hz), 1);

  return swing * (self->channel->max - zero_of(self, self->channel)) >= MIN_PULSE_COUNTS &&
         swing > SMOOTHNESS * roughness(&self->samples, from, to, stride) &&
         swing > SMOOTHNESS * roughness(&self->samples, from, to, 1);
}

static gboolean
holds_beat(const Extent *extent)
{
  return MIN(extent->rise, extent->fall) >= WHOLE_BEAT_SHARE * (extent->max - extent->min);
}

/* A window of raw light is too short to tell a pulse from drifting daylight. */
static gboolean
raw_has_pulse(const MyakuLevelMeter *self, gint64 to)
{
  double rate_hz = self->channel->rate_hz;
  gint64 from = MAX(MAX(myaku_channel_index_at(self->channel, self->valid_s),
                        myaku_ring_get_start(&self->samples)),
                    to - (gint64)(RAW_PULSE_S * rate_hz));

  if ((double)(to - from) < MIN_RAW_PULSE_S * rate_hz)
    return FALSE;

  Extent extent = measure_extent(self, from, to);

  return holds_beat(&extent) && looks_like_pulse(self, from, to, extent.max - extent.min);
}

static void
add_window(MyakuLevelMeter *self, gint64 from, gint64 to, const Extent *extent)
{
  double swing = extent->max - extent->min;
  MyakuLevel level = {.height = self->raw ? MAX(extent->max, 0) : swing,
                      .clipped = extent->clipped};

  if (self->companion_count > 0)
    self->companion_mean = self->companion_sum / self->companion_count;
  if (self->raw) {
    level.ambient = self->companion_mean;
    level.steady = extent->mean;
    level.has_pulse = level.steady - level.ambient > MIN_FINGER_LIGHT && raw_has_pulse(self, to);
  } else {
    level.steady = self->companion_mean;
    level.has_pulse = looks_like_pulse(self, from, to, swing);
  }
  self->companion_sum = self->companion_count = 0;
  memmove(self->windows + 1, self->windows, sizeof self->windows - sizeof *self->windows);
  self->windows[0] = level;
  self->n_windows = MIN(self->n_windows + 1, MYAKU_LEVEL_WINDOWS);
  self->window_end_s = myaku_channel_time_s(self->channel, to);
}

gboolean
myaku_level_meter_measure_fixed(MyakuLevelMeter *self, double beat_s, gboolean overlap)
{
  double rate_hz = self->channel->rate_hz;
  gint64 to = self->samples.end;
  double waited_s = myaku_channel_time_s(self->channel, to) - self->window_end_s;
  double length_s =
      self->raw ? RAW_WINDOW_S : CLAMP(AC_WINDOW_BEATS * beat_s, AC_WINDOW_S, MAX_AC_WINDOW_S);
  gint64 from = to - MAX((gint64)(length_s * rate_hz), 1);
  double due_s = overlap && self->n_windows > 0 ? OVERLAPPED_SHARE * length_s : length_s;

  if (waited_s < due_s || from < myaku_ring_get_start(&self->samples))
    return FALSE;

  Extent extent = measure_extent(self, from, to);

  if (!self->raw && waited_s < MAX_AC_WINDOW_S && !holds_beat(&extent))
    return FALSE;
  add_window(self, from, to, &extent);
  return TRUE;
}

gboolean
myaku_level_meter_measure_span(MyakuLevelMeter *self, double from_s, double to_s)
{
  gint64 from = myaku_channel_index_at(self->channel, from_s);
  gint64 to = myaku_channel_index_at(self->channel, to_s);

  if (from_s < self->valid_s || from < myaku_ring_get_start(&self->samples) ||
      to > self->samples.end || to <= from)
    return FALSE;

  Extent extent = measure_extent(self, from, to);

  add_window(self, from, to, &extent);
  return TRUE;
}

double
myaku_level_meter_get_coverage(const MyakuLevelMeter *self)
{
  return CLAMP((self->window_end_s - self->valid_s) / AC_WINDOW_S, 1, MAX(self->n_windows, 1));
}

static double
median_of(const MyakuLevel *windows, guint count, gsize field)
{
  double values[MYAKU_LEVEL_WINDOWS];

  for (guint i = 0; i < count; i++)
    values[i] = G_STRUCT_MEMBER(double, &windows[i], field);
  return gsl_stats_median(values, 1, count);
}

MyakuLevel
myaku_level_meter_get(const MyakuLevelMeter *self, guint count)
{
  guint n_pulses = 0;

  count = MIN(count, self->n_windows);
  for (guint i = 0; i < count; i++)
    n_pulses += self->windows[i].has_pulse;
  return (MyakuLevel){
      .height = median_of(self->windows, count, G_STRUCT_OFFSET(MyakuLevel, height)),
      .clipped = median_of(self->windows, count, G_STRUCT_OFFSET(MyakuLevel, clipped)),
      .ambient = self->windows[0].ambient,
      .steady = self->windows[0].steady,
      /* The first two windows of raw light are too early to tell. */
      .has_pulse = (self->raw ? 3 : 2) * n_pulses >= count,
  };
}
