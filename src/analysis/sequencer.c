#include "analysis/sequencer.h"

#include <math.h>

/* Samples without a gap. */
typedef struct {
  gint64 index;
  gsize count;
} Run;

typedef struct {
  GArray *runs;
  GArray *values; /* of all runs in turn, from `head` on */
  guint head;
  gint64 next_index;
} Backlog;

struct _MyakuSequencer {
  MyakuSetup *setup;
  Backlog *backlogs;
  GQueue others; /* of MyakuPacket, in order of time */
};

MyakuSequencer *
myaku_sequencer_new(MyakuSetup *setup)
{
  MyakuSequencer *self = g_new0(MyakuSequencer, 1);

  self->setup = myaku_setup_ref(setup);
  self->backlogs = g_new0(Backlog, setup->n_channels);
  for (guint i = 0; i < setup->n_channels; i++) {
    self->backlogs[i].runs = g_array_new(FALSE, FALSE, sizeof(Run));
    self->backlogs[i].values = g_array_new(FALSE, FALSE, sizeof(gint32));
  }
  return self;
}

void
myaku_sequencer_free(MyakuSequencer *self)
{
  for (guint i = 0; i < self->setup->n_channels; i++) {
    g_array_unref(self->backlogs[i].runs);
    g_array_unref(self->backlogs[i].values);
  }
  g_queue_clear_full(&self->others, (GDestroyNotify)myaku_packet_free);
  g_free(self->backlogs);
  myaku_setup_unref(self->setup);
  g_free(self);
}

static void
hold_samples(Backlog *backlog, const MyakuSamples *samples)
{
  if (samples->count == 0 || samples->index < backlog->next_index)
    return;
  if (backlog->runs->len > 0 && samples->index == backlog->next_index)
    g_array_index(backlog->runs, Run, backlog->runs->len - 1).count += samples->count;
  else
    g_array_append_vals(backlog->runs, &(Run){samples->index, samples->count}, 1);

  if (backlog->head >= backlog->values->len / 2) {
    g_array_remove_range(backlog->values, 0, backlog->head);
    backlog->head = 0;
  }
  g_array_append_vals(backlog->values, samples->values, samples->count);
  backlog->next_index = samples->index + (gint64)samples->count;
}

static void
hold_other(GQueue *others, const MyakuPacket *packet)
{
  GList *before = others->tail;

  while (before && ((MyakuPacket *)before->data)->time_s > packet->time_s)
    before = before->prev;
  g_queue_insert_after(others, before, myaku_packet_copy(packet));
}

void
myaku_sequencer_push(MyakuSequencer *self, const MyakuPacket *packet)
{
  if (packet->kind != MYAKU_PACKET_SAMPLES) {
    if (isfinite(packet->time_s))
      hold_other(&self->others, packet);
  } else if (packet->samples.channel < self->setup->n_channels) {
    hold_samples(&self->backlogs[packet->samples.channel], &packet->samples);
  }
}

double
myaku_sequencer_get_next_time_s(const MyakuSequencer *self)
{
  double time_s = self->others.head ? ((MyakuPacket *)self->others.head->data)->time_s : INFINITY;

  for (guint i = 0; i < self->setup->n_channels; i++) {
    const GArray *runs = self->backlogs[i].runs;

    if (runs->len > 0)
      time_s = fmin(time_s, myaku_channel_time_s(&self->setup->channels[i],
                                                 g_array_index(runs, Run, 0).index));
  }
  return time_s;
}

static void
release_samples(Backlog *backlog, guint channel, gint64 end, const MyakuSink *sink)
{
  guint done = 0;

  for (; done < backlog->runs->len; done++) {
    Run *run = &g_array_index(backlog->runs, Run, done);
    gsize count = CLAMP(end - run->index, 0, (gint64)run->count);

    myaku_sink_send_samples(sink, channel, run->index,
                            &g_array_index(backlog->values, gint32, backlog->head), count);
    backlog->head += count;
    run->index += (gint64)count;
    run->count -= count;
    if (run->count > 0)
      break;
  }
  if (done > 0)
    g_array_remove_range(backlog->runs, 0, done);
}

void
myaku_sequencer_release(MyakuSequencer *self, double until_s, const MyakuSink *sink)
{
  while (self->others.head && ((MyakuPacket *)self->others.head->data)->time_s < until_s) {
    g_autoptr(MyakuPacket) packet = g_queue_pop_head(&self->others);

    myaku_sink_send(sink, packet);
  }
  for (guint i = 0; i < self->setup->n_channels; i++)
    if (self->backlogs[i].runs->len > 0)
      release_samples(&self->backlogs[i], i,
                      myaku_channel_index_at(&self->setup->channels[i], until_s), sink);
}
