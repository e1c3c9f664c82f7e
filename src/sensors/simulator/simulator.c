#include "sensors/simulator/simulator.h"

#include "sensors/simulator/instrument.h"
#include "sensors/simulator/noise.h"

/* Channels are made in turn, a slice at a time, and the body remembers only a few seconds. */
#define SLICE_S 0.5
#define BLOCK_LENGTH 256
/* A sensor that clamps its controls goes no higher than this share of their range. */
#define CLAMPED_SHARE 0.3

static const MyakuInstrument *const instruments[] = {
    &myaku_electrodes_instrument,
    &myaku_probe_instrument,
    &myaku_resonance_instrument,
    &myaku_cuff_instrument,
};

typedef struct {
  guint instrument;
  guint64 noise;
  gint64 next_index;
} Feed;

/* A control or a state that is yet to come into force. */
typedef struct {
  double time_s;
  MyakuPacketKind kind;
  const char *name;
  gint32 value;
} Change;

struct _MyakuSimulator {
  MyakuSource parent_instance;

  MyakuScript script;
  MyakuBody *body;
  gpointer states[G_N_ELEMENTS(instruments)];
  GArray *feeds;   /* one for each channel */
  GArray *changes; /* in order of time */
  double time_s;
};

G_DEFINE_FINAL_TYPE(MyakuSimulator, myaku_simulator, MYAKU_TYPE_SOURCE)

static void
schedule(MyakuSimulator *self, Change change)
{
  guint place = self->changes->len;

  while (place > 0 && g_array_index(self->changes, Change, place - 1).time_s > change.time_s)
    place--;
  g_array_insert_val(self->changes, place, change);
}

static void
schedule_episode(MyakuSimulator *self, const char *state)
{
  if (!self->script.reports_state || self->script.until_s <= self->script.from_s)
    return;
  schedule(self, (Change){self->script.from_s, MYAKU_PACKET_STATE, state, 1});
  schedule(self, (Change){self->script.until_s, MYAKU_PACKET_STATE, state, 0});
}

static double
next_change_s(MyakuSimulator *self)
{
  return self->changes->len > 0 ? g_array_index(self->changes, Change, 0).time_s : INFINITY;
}

static void
apply_next_change(MyakuSimulator *self, const MyakuSink *sink)
{
  Change change = g_array_index(self->changes, Change, 0);

  g_array_remove_index(self->changes, 0);
  for (gsize i = 0; change.kind == MYAKU_PACKET_CONTROL && i < G_N_ELEMENTS(instruments); i++)
    if (self->states[i] && instruments[i]->set_control)
      instruments[i]->set_control(self->states[i], change.name, change.value, change.time_s);
  myaku_sink_send_value(sink, change.kind, change.time_s, change.name, change.value);
}

static void
send_channel(MyakuSimulator *self, const MyakuChannel *channel, guint number, const MyakuSink *sink)
{
  Feed *feed = &g_array_index(self->feeds, Feed, number);
  const MyakuInstrument *instrument = instruments[feed->instrument];
  gint64 end = myaku_channel_index_at(channel, self->time_s);
  gint32 values[BLOCK_LENGTH];

  while (feed->next_index < end) {
    gint64 first = feed->next_index;
    gsize count = MIN(end - first, BLOCK_LENGTH);

    for (gsize i = 0; i < count; i++) {
      gint64 index = feed->next_index++;
      double counts = instrument->sample(self->states[feed->instrument], channel,
                                         (double)index / channel->rate_hz + channel->offset_s,
                                         myaku_noise_normal(feed->noise, index));

      values[i] = (gint32)lrint(CLAMP(counts, channel->min, channel->max));
    }
    myaku_sink_send_samples(sink, number, first, values, count);
  }
}

static gboolean
myaku_simulator_read(MyakuSource *source, double until_s, const MyakuSink *sink, GError **error)
{
  MyakuSimulator *self = MYAKU_SIMULATOR(source);
  const MyakuSetup *setup = myaku_source_get_setup(source);

  while (self->time_s < until_s) {
    while (next_change_s(self) <= self->time_s)
      apply_next_change(self, sink);
    self->time_s = fmin(fmin(until_s, self->time_s + SLICE_S), next_change_s(self));
    for (guint i = 0; i < setup->n_channels; i++)
      if (!myaku_source_skips_channel(source, i))
        send_channel(self, &setup->channels[i], i, sink);
  }
  return TRUE;
}

static void
myaku_simulator_set_control(MyakuSource *source, const char *name, gint32 value)
{
  MyakuSimulator *self = MYAKU_SIMULATOR(source);
  const MyakuControl *control = myaku_setup_find_control(myaku_source_get_setup(source), name);

  if (!control || self->script.obedience == MYAKU_OBEDIENCE_IGNORES)
    return;

  gint32 max = control->max;

  if (self->script.obedience == MYAKU_OBEDIENCE_CLAMPS)
    max = control->min + (gint32)(CLAMPED_SHARE * (control->max - control->min));
  schedule(self, (Change){self->time_s + self->script.latency_s, MYAKU_PACKET_CONTROL,
                          control->name, CLAMP(value, control->min, max)});
}

static void
myaku_simulator_finalize(GObject *object)
{
  MyakuSimulator *self = MYAKU_SIMULATOR(object);

  for (gsize i = 0; i < G_N_ELEMENTS(instruments); i++)
    g_free(self->states[i]);
  g_clear_pointer(&self->body, myaku_body_free);
  g_array_unref(self->feeds);
  g_array_unref(self->changes);
  G_OBJECT_CLASS(myaku_simulator_parent_class)->finalize(object);
}

static void
myaku_simulator_class_init(MyakuSimulatorClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = myaku_simulator_finalize;
  MYAKU_SOURCE_CLASS(klass)->read = myaku_simulator_read;
  MYAKU_SOURCE_CLASS(klass)->set_control = myaku_simulator_set_control;
}

static void
myaku_simulator_init(MyakuSimulator *self)
{
  self->feeds = g_array_new(FALSE, FALSE, sizeof(Feed));
  self->changes = g_array_new(FALSE, FALSE, sizeof(Change));
}

static void
add_instrument(MyakuSimulator *self, guint instrument, MyakuSetup *setup)
{
  self->states[instrument] = instruments[instrument]->create(&self->script, self->body, setup);
  while (self->feeds->len < setup->n_channels) {
    const char *name = setup->channels[self->feeds->len].name;
    Feed feed = {.instrument = instrument, .noise = myaku_noise_stream(self->script.seed, name)};

    g_array_append_val(self->feeds, feed);
  }
}

/* Gains and calibrations are saved by the sensor's name, and suit only one kind of front end. */
static const char *
sensor_name(const MyakuScript *script)
{
  if (script->radio != MYAKU_RADIO_NONE)
    return "simulator-radio";
  switch ((MyakuFrontEnd)script->front_end) {
  case MYAKU_FRONT_END_AC:
    return "simulator-ac";
  case MYAKU_FRONT_END_TWO_STAGE:
    return "simulator-two-stage";
  default:
    return "simulator";
  }
}

MyakuSource *
myaku_simulator_new(const char *scenario, GError **error)
{
  g_autoptr(MyakuSimulator) self = g_object_new(MYAKU_TYPE_SIMULATOR, NULL);
  const MyakuScript *script = &self->script;

  if (!myaku_script_parse(&self->script, scenario, error))
    return NULL;

  g_autoptr(MyakuSetup) setup = myaku_setup_new(sensor_name(script), MYAKU_ORIGIN_SIMULATED);

  self->body = myaku_body_new(script);
  for (guint i = 0; i < G_N_ELEMENTS(instruments); i++)
    add_instrument(self, i, setup);
  if (script->lead_off)
    schedule_episode(self, MYAKU_STATE_LEAD_OFF);
  if (script->finger_off)
    schedule_episode(self, MYAKU_STATE_PROBE_OFF);
  if (script->battery_percent >= 0)
    schedule(self,
             (Change){0, MYAKU_PACKET_STATE, MYAKU_STATE_BATTERY, (gint32)script->battery_percent});
  myaku_source_describe(MYAKU_SOURCE(self), setup, INFINITY);
  return MYAKU_SOURCE(g_steal_pointer(&self));
}

void
myaku_simulator_play(MyakuSimulator *self, MyakuSignal signal, const double *values, gsize count,
                     double rate_hz)
{
  myaku_body_play(self->body, signal, values, count, rate_hz);
}

const MyakuScript *
myaku_simulator_get_script(MyakuSimulator *self)
{
  return &self->script;
}

MyakuVitals
myaku_simulator_get_vitals(MyakuSimulator *self, double time_s)
{
  return myaku_vitals_at(&self->script, time_s);
}

GArray *
myaku_simulator_list_beats(MyakuSimulator *self, MyakuSignal signal, double until_s)
{
  GArray *beats = myaku_beats_new();
  MyakuHeart heart = myaku_heart_start(&self->script);

  for (;;) {
    MyakuTrueBeat truth = myaku_heart_beat(&heart);
    MyakuBeat beat = {
        .time_s =
            signal == MYAKU_SIGNAL_ECG ? truth.time_s : truth.pulse_s + self->script.pulse_delay_s,
        .amplitude = (float)truth.stroke,
        .quality = 1,
        .kind = truth.ectopic ? MYAKU_BEAT_ECTOPIC : MYAKU_BEAT_NORMAL,
    };

    if (beat.time_s >= until_s)
      return beats;
    g_array_append_val(beats, beat);
  }
}
