/* Measures H, the level of one optical channel as a share of the converter's range: the pulse's
 * height if the channel is AC-coupled, and the peak light if it is raw. */
#pragma once

#include "core/packet.h"
#include "core/setup.h"
#include "dsp/ring.h"

#define MYAKU_LEVEL_WINDOWS 9

typedef struct {
  double height;
  double clipped; /* the share of the time at a limit of the range: Ta / Tb */
  double ambient; /* the part of the height that the dark samples see too */
  double steady;  /* the DC level; 0 if the sensor does not tell it */
  gboolean has_pulse;
} MyakuLevel;

typedef struct {
  const MyakuChannel *channel;
  const MyakuChannel *companion; /* its dark or its DC channel, or NULL */
  gboolean raw;
  MyakuRing samples;                     /* as shares of the range */
  double companion_sum, companion_count; /* since the last window */
  double companion_mean;

  double valid_s; /* samples from here on were taken at the present gain */
  double changed_s;
  gboolean on_rail;
  double window_end_s;
  MyakuLevel windows[MYAKU_LEVEL_WINDOWS]; /* the newest first */
  guint n_windows;
} MyakuLevelMeter;

void myaku_level_meter_init(MyakuLevelMeter *self, const MyakuChannel *channel,
                            const MyakuChannel *companion);
void myaku_level_meter_clear(MyakuLevelMeter *self);
void myaku_level_meter_take(MyakuLevelMeter *self, const MyakuChannel *channel,
                            const MyakuSamples *samples);
/* Forgets all windows: the gain, or what lies in the probe, changed at this time. */
void myaku_level_meter_restart(MyakuLevelMeter *self, double time_s);

/* Each returns whether it added a window. The first takes the latest samples, once there are
 * enough to hold a beat of this length (0 if it is not known); overlapping windows come sooner. The
 * second takes a given span. */
gboolean myaku_level_meter_measure_fixed(MyakuLevelMeter *self, double beat_s, gboolean overlap);
gboolean myaku_level_meter_measure_span(MyakuLevelMeter *self, double from_s, double to_s);

/* How much was seen at this gain, counted in windows that do not overlap. */
double myaku_level_meter_get_coverage(const MyakuLevelMeter *self);
/* The median of the newest windows, at most `count`. There must be one. */
MyakuLevel myaku_level_meter_get(const MyakuLevelMeter *self, guint count);
