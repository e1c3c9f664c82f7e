/* One channel of lit samples, less the room's light that its dark channel saw. */
#pragma once

#include "analysis/optics/dark.h"
#include "core/packet.h"
#include "core/setup.h"

/* Amplifiers flatten this share of the range short of the converter's limit. */
#define MYAKU_CLIP_MARGIN 0.002

typedef struct _MyakuLane MyakuLane;

struct _MyakuLane {
  const MyakuChannel *lit; /* NULL for a lane that the sensor does not have */
  const MyakuChannel *dark;
  const MyakuLane *other; /* the same colour in another pattern, or itself */
  MyakuRing lit_ring, dark_ring;
  MyakuRing clean; /* NAN where a sample is of no use */
  MyakuDarkPlan plan;
  double sum;       /* of a channel of differences */
  double clipped_s; /* the last time that a lit sample lay at the converter's limit */
  double blank_until_s;
};

/* Whether a sample lies at either limit of the converter's range. */
gboolean myaku_channel_clips(const MyakuChannel *channel, double sample);

/* `dark` may be NULL. */
void myaku_lane_init(MyakuLane *self, const MyakuChannel *lit, const MyakuChannel *dark);
void myaku_lane_clear(MyakuLane *self);

/* `delay_s` is from a lit sample to its dark one, or NAN for what the channels state. */
void myaku_lane_plan(MyakuLane *self, double mains_hz, double delay_s);
/* A gain or an offset changed: leaves out all that mixes samples from both sides. */
void myaku_lane_blank(MyakuLane *self, double time_s);

void myaku_lane_take(MyakuLane *self, const MyakuChannel *channel, const MyakuSamples *samples);
/* Corrects the lit samples whose dark samples have come, or are overdue. */
void myaku_lane_correct(MyakuLane *self, double now_s);
/* The clean light at any instant, or NAN. FALSE if it is not known yet. */
gboolean myaku_lane_get(const MyakuLane *self, double time_s, double *light);
