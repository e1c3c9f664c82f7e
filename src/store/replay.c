#include "store/replay.h"

#include <math.h>

#include "store/internal/blocks.h"
#include "store/internal/shared.h"
#include "store/recordings.h"

/* Packets other than samples are fetched this far ahead, to spare a query at each read. */
#define LOOK_AHEAD_S 60

typedef struct {
  gint32 *buffer;
  MyakuSamples block; /* in the buffer */
  gint64 next_index;
} Lane;

#define MYAKU_TYPE_REPLAY (myaku_replay_get_type())
G_DECLARE_FINAL_TYPE(MyakuReplay, myaku_replay, MYAKU, REPLAY, MyakuSource)

/* No transaction is open while a packet is sent, since its receiver may write to the store. */
struct _MyakuReplay {
  MyakuSource parent_instance;

  MyakuStore *store;
  gint64 recording_id;
  double from_s;
  Lane *lanes;
  GQueue others;
  double fetched_s;
};

G_DEFINE_FINAL_TYPE(MyakuReplay, myaku_replay, MYAKU_TYPE_SOURCE)

static gboolean
fetch_others(MyakuReplay *self, double until_s, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self->store);

  myaku_sql_load_packets(sql, self->recording_id, self->fetched_s, until_s, &self->others);
  self->fetched_s = until_s;
  return myaku_transaction_commit(sql, error);
}

static gboolean
stays_in_force(const MyakuPacket *packet)
{
  return packet->kind == MYAKU_PACKET_CONTROL || packet->kind == MYAKU_PACKET_STATE ||
         packet->kind == MYAKU_PACKET_COMMAND;
}

static gboolean
send_others(MyakuReplay *self, double until_s, const MyakuSink *sink, GError **error)
{
  if (self->fetched_s < until_s && !fetch_others(self, until_s + LOOK_AHEAD_S, error))
    return FALSE;
  while (self->others.head && ((MyakuPacket *)self->others.head->data)->time_s < until_s) {
    g_autoptr(MyakuPacket) packet = g_queue_pop_head(&self->others);

    if (packet->time_s >= self->from_s || stays_in_force(packet))
      myaku_sink_send(sink, packet);
  }
  return TRUE;
}

static gboolean
fetch_block(MyakuReplay *self, guint channel, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self->store);
  Lane *lane = &self->lanes[channel];

  if (!lane->buffer)
    lane->buffer = g_new(gint32, MYAKU_MAX_BLOCK_LENGTH);
  lane->block = myaku_blocks_read(sql, self->recording_id, channel, lane->next_index, lane->buffer);
  if (lane->block.count == 0) {
    myaku_sql_require_recording(sql, self->recording_id);
    myaku_sql_fail_as_damaged(sql);
  }
  return myaku_transaction_commit(sql, error);
}

static gboolean
send_samples(MyakuReplay *self, guint channel, gint64 end, const MyakuSink *sink, GError **error)
{
  Lane *lane = &self->lanes[channel];
  const MyakuSamples *block = &lane->block;

  while (lane->next_index < end) {
    if (lane->next_index >= block->index + (gint64)block->count &&
        !fetch_block(self, channel, error))
      return FALSE;

    gint64 first = MAX(lane->next_index, block->index);

    lane->next_index = MIN(end, block->index + (gint64)block->count);
    if (first < lane->next_index)
      myaku_sink_send_samples(sink, channel, first, block->values + (first - block->index),
                              (gsize)(lane->next_index - first));
  }
  return TRUE;
}

static gboolean
myaku_replay_read(MyakuSource *source, double until_s, const MyakuSink *sink, GError **error)
{
  MyakuReplay *self = MYAKU_REPLAY(source);
  const MyakuSetup *setup = myaku_source_get_setup(source);

  if (!send_others(self, until_s, sink, error))
    return FALSE;
  for (guint i = 0; i < setup->n_channels; i++) {
    const MyakuChannel *channel = &setup->channels[i];
    gint64 end = MIN(myaku_channel_index_at(channel, until_s), channel->n_samples);

    if (!myaku_source_skips_channel(source, i) && !send_samples(self, i, end, sink, error))
      return FALSE;
  }
  return TRUE;
}

static void
myaku_replay_finalize(GObject *object)
{
  MyakuReplay *self = MYAKU_REPLAY(object);

  for (guint i = 0; i < myaku_source_get_setup(MYAKU_SOURCE(self))->n_channels; i++)
    g_free(self->lanes[i].buffer);
  g_free(self->lanes);
  g_queue_clear_full(&self->others, (GDestroyNotify)myaku_packet_free);
  g_object_unref(self->store);
  G_OBJECT_CLASS(myaku_replay_parent_class)->finalize(object);
}

static void
myaku_replay_class_init(MyakuReplayClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = myaku_replay_finalize;
  MYAKU_SOURCE_CLASS(klass)->read = myaku_replay_read;
}

static void
myaku_replay_init(MyakuReplay *self)
{
  self->fetched_s = -INFINITY;
}

MyakuSource *
myaku_store_open_source(MyakuStore *self, gint64 recording_id, double from_s, GError **error)
{
  /* So that the duration and the samples of a running recording are of the same moment. */
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self);
  g_autoptr(MyakuRecording) recording = myaku_store_get_recording(self, recording_id, error);
  g_autoptr(MyakuSetup) setup = recording ? myaku_store_get_setup(self, recording_id, error) : NULL;

  if (!setup)
    return NULL;

  MyakuReplay *replay = g_object_new(MYAKU_TYPE_REPLAY, NULL);

  replay->store = g_object_ref(self);
  replay->recording_id = recording_id;
  replay->from_s = from_s > 0 ? from_s : -INFINITY;
  replay->lanes = g_new0(Lane, setup->n_channels);
  for (guint i = 0; i < setup->n_channels; i++)
    replay->lanes[i].next_index = myaku_channel_index_at(&setup->channels[i], replay->from_s);
  myaku_source_describe(MYAKU_SOURCE(replay), setup, recording->duration_s);
  return MYAKU_SOURCE(replay);
}
