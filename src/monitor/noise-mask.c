#include "monitor/noise-mask.h"

#include "analysis/leads-stage.h"
#include "store/findings.h"

struct _MyakuNoiseMask {
  MyakuSource parent_instance;

  MyakuSource *source;
  GArray *spans[MYAKU_N_BEAT_SIGNALS];
  const MyakuSink *sink; /* during a read */
};

G_DEFINE_FINAL_TYPE(MyakuNoiseMask, myaku_noise_mask, MYAKU_TYPE_SOURCE)

static const GArray *
spans_of_role(MyakuNoiseMask *self, MyakuRole role)
{
  MyakuSignal signal;

  if (role >= MYAKU_ROLE_E1 && role <= MYAKU_ROLE_E3)
    return self->spans[MYAKU_SIGNAL_ECG];
  if (myaku_role_get_signal(role, &signal) && signal < MYAKU_N_BEAT_SIGNALS)
    return self->spans[signal];
  return NULL;
}

static void
send_between(MyakuNoiseMask *self, const MyakuSamples *samples, gint64 from, gint64 to)
{
  to = MIN(to, samples->index + (gint64)samples->count);
  if (from < to)
    myaku_sink_send_samples(self->sink, samples->channel, from,
                            samples->values + (from - samples->index), (gsize)(to - from));
}

static void
mask_packet(const MyakuPacket *packet, gpointer user_data)
{
  MyakuNoiseMask *self = user_data;

  if (packet->kind != MYAKU_PACKET_SAMPLES) {
    myaku_sink_send(self->sink, packet);
    return;
  }

  const MyakuSamples *samples = &packet->samples;
  const MyakuChannel *channel = &myaku_source_get_setup(self->source)->channels[samples->channel];
  const GArray *spans = spans_of_role(self, channel->role);
  gint64 from = samples->index;

  for (guint i = 0; spans && i < spans->len; i++) {
    const MyakuNoiseSpan *span = &g_array_index(spans, MyakuNoiseSpan, i);

    send_between(self, samples, from, myaku_channel_index_at(channel, span->from_s));
    from = MAX(from, myaku_channel_index_at(channel, span->to_s));
  }
  send_between(self, samples, from, G_MAXINT64);
}

static gboolean
myaku_noise_mask_read(MyakuSource *source, double until_s, const MyakuSink *sink, GError **error)
{
  MyakuNoiseMask *self = MYAKU_NOISE_MASK(source);

  self->sink = sink;
  return myaku_source_read(self->source, until_s, &(MyakuSink){mask_packet, self}, error);
}

static void
myaku_noise_mask_finalize(GObject *object)
{
  MyakuNoiseMask *self = MYAKU_NOISE_MASK(object);

  g_object_unref(self->source);
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++)
    g_array_unref(self->spans[signal]);
  G_OBJECT_CLASS(myaku_noise_mask_parent_class)->finalize(object);
}

static void
myaku_noise_mask_class_init(MyakuNoiseMaskClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = myaku_noise_mask_finalize;
  MYAKU_SOURCE_CLASS(klass)->read = myaku_noise_mask_read;
}

static void
myaku_noise_mask_init(MyakuNoiseMask *self)
{
}

MyakuSource *
myaku_noise_mask_new(MyakuSource *source, GArray *const spans[MYAKU_N_BEAT_SIGNALS])
{
  MyakuNoiseMask *self = g_object_new(MYAKU_TYPE_NOISE_MASK, NULL);

  self->source = g_object_ref(source);
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++)
    self->spans[signal] = g_array_ref(spans[signal]);
  myaku_source_describe(MYAKU_SOURCE(self), myaku_source_get_setup(source),
                        myaku_source_get_duration_s(source));
  return MYAKU_SOURCE(self);
}

GArray *
myaku_noise_mask_beats(const GArray *beats, const GArray *spans)
{
  GArray *kept = myaku_beats_new();
  guint next_span = 0;
  double noise_end_s = -G_MAXDOUBLE;
  gboolean crossed = FALSE;

  for (guint i = 0; i < beats->len; i++) {
    MyakuBeat beat = *myaku_beats_at(beats, i);

    for (; next_span < spans->len; next_span++) {
      const MyakuNoiseSpan *span = &g_array_index(spans, MyakuNoiseSpan, next_span);

      if (span->from_s > beat.time_s)
        break;
      noise_end_s = MAX(noise_end_s, span->to_s);
      crossed = TRUE;
    }
    if (beat.time_s < noise_end_s)
      continue;
    beat.after_gap |= crossed;
    crossed = FALSE;
    g_array_append_val(kept, beat);
  }
  return kept;
}
