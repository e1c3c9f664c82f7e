#include "analysis/optics/second-stage.h"

#include <math.h>

#include "analysis/optics/knob.h"
#include "core/controls.h"

#define N_SECONDS 3
/* Shares of half the AC range. Each change costs pairs, so the two are far apart. */
#define AIM 0.35
#define MOST 0.85
#define WORTHWHILE_GAIN 2.0
/* Each change leaves a gap in the pulse, and two in quick succession would hide one beat after
 * another. The DC channels serve meanwhile. */
#define SPACING_S 2.5

typedef enum {
  LIT,
  DARK,
  N_KINDS,
} Kind;

typedef struct {
  double min, max;
} Range;

#define EMPTY_RANGE ((Range){INFINITY, -INFINITY})

struct _MyakuSecondStage {
  MyakuAnalyzer *analyzer;
  double half_range; /* of the AC channels */
  MyakuKnob gain;
  MyakuKnob offsets[N_KINDS];
  Range seconds[N_SECONDS][N_KINDS]; /* of the DC channels in counts, the newest first */
  double valid_s;                    /* since when the first stage is as it is now */
  double next_s;                     /* the earliest time for a change */
};

static void
forget(MyakuSecondStage *self)
{
  for (guint i = 0; i < N_SECONDS; i++)
    self->seconds[i][LIT] = self->seconds[i][DARK] = EMPTY_RANGE;
}

MyakuSecondStage *
myaku_second_stage_new(MyakuAnalyzer *analyzer)
{
  const MyakuSetup *setup = myaku_analyzer_get_setup(analyzer);
  int ac = myaku_setup_find_role(setup, MYAKU_ROLE_IR_AC);

  if (ac < 0 || !myaku_knob_find(setup, MYAKU_CONTROL_OFFSET).control)
    return NULL;

  MyakuSecondStage *self = g_new0(MyakuSecondStage, 1);

  self->analyzer = analyzer;
  self->half_range = ((double)setup->channels[ac].max - setup->channels[ac].min) / 2;
  self->gain = myaku_knob_find_gain(setup, MYAKU_CONTROL_AC_GAIN);
  self->offsets[LIT] = myaku_knob_find(setup, MYAKU_CONTROL_OFFSET);
  self->offsets[DARK] = myaku_knob_find(setup, MYAKU_CONTROL_DARK_OFFSET);
  self->next_s = 1;
  forget(self);
  return self;
}

static void
widen(Range *range, Range by)
{
  *range = (Range){MIN(range->min, by.min), MAX(range->max, by.max)};
}

static void
take_samples(MyakuSecondStage *self, const MyakuSamples *samples)
{
  const MyakuChannel *channel =
      &myaku_analyzer_get_setup(self->analyzer)->channels[samples->channel];
  gboolean dark = channel->role == MYAKU_ROLE_RED_DARK || channel->role == MYAKU_ROLE_IR_DARK;

  if ((!dark && channel->role != MYAKU_ROLE_RED && channel->role != MYAKU_ROLE_IR) ||
      myaku_channel_time_s(channel, samples->index) <= self->valid_s)
    return;
  for (gsize i = 0; i < samples->count; i++)
    widen(&self->seconds[0][dark], (Range){samples->values[i], samples->values[i]});
}

void
myaku_second_stage_receive(MyakuSecondStage *self, const MyakuPacket *packet)
{
  if (packet->kind == MYAKU_PACKET_SAMPLES)
    take_samples(self, &packet->samples);
  if (packet->kind != MYAKU_PACKET_CONTROL)
    return;
  self->next_s = packet->time_s + SPACING_S;
  myaku_knob_hear(&self->gain, packet);
  myaku_knob_hear(&self->offsets[LIT], packet);
  myaku_knob_hear(&self->offsets[DARK], packet);
  if (myaku_control_scales_light(packet->name)) {
    self->valid_s = packet->time_s;
    forget(self);
  }
}

/* How far from their offsets the samples reach, in counts of the DC channels. */
static double
reach_of(const Range *ranges, const double *offsets)
{
  double reach = 1;

  for (Kind kind = 0; kind < N_KINDS; kind++)
    reach = fmax(reach, fmax(ranges[kind].max - offsets[kind], offsets[kind] - ranges[kind].min));
  return reach;
}

static void
centre_on(MyakuSecondStage *self, const Range *ranges)
{
  double offsets[N_KINDS];
  double centres[N_KINDS];
  double gain = MAX(self->gain.value, 1);

  for (Kind kind = 0; kind < N_KINDS; kind++) {
    offsets[kind] = self->offsets[kind].value;
    centres[kind] = myaku_knob_fit(&self->offsets[kind], (ranges[kind].min + ranges[kind].max) / 2);
  }

  double best =
      self->gain.control
          ? myaku_knob_fit(&self->gain, floor(AIM * self->half_range / reach_of(ranges, centres)))
          : gain;

  if (gain * reach_of(ranges, offsets) <= MOST * self->half_range && best < WORTHWHILE_GAIN * gain)
    return;
  /* If no setting helps, the DC channels serve, and changing would only cost pairs. */
  if (best * reach_of(ranges, centres) > MOST * self->half_range)
    return;
  myaku_knob_ask(&self->gain, self->analyzer, best);
  for (Kind kind = 0; kind < N_KINDS; kind++)
    myaku_knob_ask(&self->offsets[kind], self->analyzer, centres[kind]);
}

void
myaku_second_stage_adjust(MyakuSecondStage *self)
{
  Range ranges[N_KINDS] = {EMPTY_RANGE, EMPTY_RANGE};

  for (guint i = 0; i < N_SECONDS; i++)
    for (Kind kind = 0; kind < N_KINDS; kind++)
      widen(&ranges[kind], self->seconds[i][kind]);
  if (isfinite(ranges[LIT].min) && myaku_analyzer_get_time_s(self->analyzer) >= self->next_s)
    centre_on(self, ranges);
  memmove(self->seconds + 1, self->seconds, sizeof self->seconds - sizeof *self->seconds);
  self->seconds[0][LIT] = self->seconds[0][DARK] = EMPTY_RANGE;
}
