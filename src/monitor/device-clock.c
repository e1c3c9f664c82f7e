#include "monitor/device-clock.h"

#include <math.h>

/* Longer than the slowest devices take between bursts, and short enough to blank within 3 s. */
#define PATIENCE_S 2.0
/* The longest that samples wait for a channel that has fallen behind, as one does whose rate is
 * not quite what it claims. Else numbers and alarms would come ever later. */
#define MAX_WAIT_S 3.0

typedef struct {
  double covered_s; /* the time of the next sample to come */
  double heard_wall_s;
} Channel;

/* How far the leading channel had come at some moment. */
typedef struct {
  double newest_s;
  double wall_s;
} Milestone;

struct _MyakuDeviceClock {
  const MyakuSetup *setup;
  double newest_s;
  double heard_wall_s;
  Milestone earlier;
  Milestone later;
  Channel channels[];
};

MyakuDeviceClock *
myaku_device_clock_new(const MyakuSetup *setup, double wall_s)
{
  MyakuDeviceClock *self = g_malloc0(sizeof *self + setup->n_channels * sizeof(Channel));

  self->setup = setup;
  self->heard_wall_s = self->later.wall_s = wall_s;
  for (guint i = 0; i < setup->n_channels; i++)
    self->channels[i].heard_wall_s = wall_s;
  return self;
}

void
myaku_device_clock_free(MyakuDeviceClock *self)
{
  g_free(self);
}

static void
hear_samples(MyakuDeviceClock *self, const MyakuSamples *samples, double wall_s)
{
  const MyakuChannel *form = &self->setup->channels[samples->channel];
  gint64 end = samples->index + (gint64)samples->count;

  self->channels[samples->channel] = (Channel){myaku_channel_time_s(form, end), wall_s};
  self->newest_s = fmax(self->newest_s, myaku_channel_time_s(form, end - 1));
  self->heard_wall_s = wall_s;
}

void
myaku_device_clock_hear(MyakuDeviceClock *self, const MyakuPacket *packet, double wall_s)
{
  if (wall_s - self->later.wall_s >= MAX_WAIT_S) {
    self->earlier = self->later;
    self->later = (Milestone){self->newest_s, wall_s};
  }
  if (packet->kind == MYAKU_PACKET_SAMPLES) {
    hear_samples(self, &packet->samples, wall_s);
  } else if (packet->kind == MYAKU_PACKET_INTERVAL || packet->kind == MYAKU_PACKET_READING) {
    self->newest_s = fmax(self->newest_s, packet->time_s);
    self->heard_wall_s = wall_s;
  }
}

/* Where the leading channel was MAX_WAIT_S ago. */
static double
get_overdue_s(const MyakuDeviceClock *self, double wall_s)
{
  double share = fmin((wall_s - self->later.wall_s) / MAX_WAIT_S, 1);

  return self->earlier.newest_s + share * (self->later.newest_s - self->earlier.newest_s);
}

double
myaku_device_clock_get_time_s(const MyakuDeviceClock *self, double wall_s)
{
  double quiet_s = wall_s - self->heard_wall_s;
  double slowest_s = INFINITY;

  if (quiet_s > PATIENCE_S)
    return self->newest_s + quiet_s;
  for (guint i = 0; i < self->setup->n_channels; i++)
    if (wall_s - self->channels[i].heard_wall_s <= PATIENCE_S)
      slowest_s = fmin(slowest_s, self->channels[i].covered_s);
  return isinf(slowest_s) ? self->newest_s : fmax(slowest_s, get_overdue_s(self, wall_s));
}

gboolean
myaku_device_clock_is_silent(const MyakuDeviceClock *self, double wall_s)
{
  return self->setup->n_channels > 0 && wall_s - self->heard_wall_s > PATIENCE_S;
}
