#include "sensors/devices/timeline.h"

#include <math.h>

/* However quickly a device is back, nothing may be analysed across its restart. */
#define MIN_GAP_S 0.25
/* A reading that stays the same is passed on this often, so that it does not go stale. */
#define REPEAT_EVERY_S 0.5
/* Slower channels carry no timing that a rounded start could spoil. */
#define MIN_TIMED_RATE_HZ 10

typedef struct {
  double value;
  double time_s;
} Latest;

struct _MyakuTimeline {
  MyakuSink sink;
  MyakuSetup *setup;
  double start_s; /* of the device's present run */
  double end_s;
  double heard_s; /* on the steady clock */
  gboolean has_data;
  gboolean has_restarted;
  GHashTable *states; /* Latests, by static name */
  GHashTable *readings;
};

MyakuTimeline *
myaku_timeline_new(const MyakuSink *sink)
{
  MyakuTimeline *self = g_new0(MyakuTimeline, 1);

  self->sink = *sink;
  self->states = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);
  self->readings = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);
  return self;
}

void
myaku_timeline_free(MyakuTimeline *self)
{
  g_clear_pointer(&self->setup, myaku_setup_unref);
  g_hash_table_unref(self->states);
  g_hash_table_unref(self->readings);
  g_free(self);
}

static gboolean
is_usual_state(const char *name, double value)
{
  return value == 0 && !g_str_equal(name, MYAKU_STATE_BATTERY);
}

void
myaku_timeline_begin(MyakuTimeline *self, MyakuSetup *setup, double now_s)
{
  GHashTableIter iter;
  gpointer name, latest;

  self->setup = myaku_setup_ref(setup);
  self->heard_s = now_s;
  g_hash_table_iter_init(&iter, self->states);
  while (g_hash_table_iter_next(&iter, &name, &latest))
    myaku_sink_send_value(&self->sink, MYAKU_PACKET_STATE, 0, name, ((Latest *)latest)->value);
}

const MyakuSetup *
myaku_timeline_get_setup(const MyakuTimeline *self)
{
  return self->setup;
}

void
myaku_timeline_restart(MyakuTimeline *self)
{
  self->has_restarted = self->has_data;
}

/* How many times a second all channels take a sample together. A run that starts at such a moment
 * keeps them exactly in step, which arrival times and dark correction depend on. */
static double
common_rate_hz(const MyakuSetup *setup)
{
  gint64 divisor = 0;

  for (guint i = 0; i < setup->n_channels; i++) {
    double rate_hz = setup->channels[i].rate_hz;

    for (gint64 other = rate_hz >= MIN_TIMED_RATE_HZ ? llround(rate_hz * 2) : 0; other != 0;) {
      gint64 rest = divisor % other;

      divisor = other;
      other = rest;
    }
  }
  return fmax((double)divisor / 2, 1);
}

static void
begin_run(MyakuTimeline *self, double now_s)
{
  double rate_hz = common_rate_hz(self->setup);

  self->has_restarted = FALSE;
  self->start_s = ceil((self->end_s + fmax(now_s - self->heard_s, MIN_GAP_S)) * rate_hz) / rate_hz;
  self->end_s = self->start_s;
  self->heard_s = now_s;
}

/* Notes the packet as the latest of its name if it says something new. */
static gboolean
is_news(GHashTable *table, const MyakuPacket *packet, double repeat_every_s)
{
  const Latest *latest = g_hash_table_lookup(table, packet->name);

  if (latest ? latest->value == packet->value && packet->time_s - latest->time_s < repeat_every_s
             : is_usual_state(packet->name, packet->value))
    return FALSE;
  g_hash_table_insert(table, (gpointer)packet->name,
                      g_memdup2(&(Latest){packet->value, packet->time_s}, sizeof(Latest)));
  return TRUE;
}

static void
place_samples(MyakuTimeline *self, MyakuSamples *samples)
{
  double rate_hz = self->setup->channels[samples->channel].rate_hz;

  samples->index += llround(self->start_s * rate_hz);
  self->end_s = fmax(self->end_s, (double)(samples->index + (gint64)samples->count) / rate_hz);
}

void
myaku_timeline_push(MyakuTimeline *self, const MyakuPacket *packet, double now_s)
{
  MyakuPacket placed = *packet;
  gboolean is_data = packet->kind == MYAKU_PACKET_SAMPLES || packet->kind == MYAKU_PACKET_READING ||
                     packet->kind == MYAKU_PACKET_INTERVAL;

  if (self->has_restarted)
    begin_run(self, now_s);
  placed.time_s += self->start_s;
  if (packet->kind == MYAKU_PACKET_STATE && !is_news(self->states, &placed, INFINITY))
    return;
  if (!self->setup)
    return;
  if (packet->kind == MYAKU_PACKET_SAMPLES)
    place_samples(self, &placed.samples);
  else if (is_data)
    self->end_s = fmax(self->end_s, placed.time_s);
  if (is_data) {
    self->has_data = TRUE;
    self->heard_s = now_s;
  }
  if (packet->kind != MYAKU_PACKET_READING || is_news(self->readings, &placed, REPEAT_EVERY_S))
    myaku_sink_send(&self->sink, &placed);
}
