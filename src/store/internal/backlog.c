#include "store/internal/backlog.h"

#include <math.h>

#include "store/internal/blocks.h"
#include "store/internal/shared.h"

/* A slow channel's block closes after this long, or it would gather thousands of pieces. */
#define MAX_BLOCK_S 300
/* A temperature taken once a minute must not make the recording a minute longer. */
#define LONGEST_SAMPLE_S 0.1

/* The samples of one block. */
typedef struct {
  gint64 index;
  GArray *values;
  guint n_saved; /* as pieces */
} Run;

typedef struct {
  GQueue runs; /* only the last can still grow */
  gint64 end;
  guint block_length;
} Lane;

struct _MyakuBacklog {
  MyakuSetup *setup;
  Lane *lanes;
  GPtrArray *others; /* packets that are not samples */
  gint64 n_others_saved;
  gsize size;
  double duration_s;
};

static void
free_run(gpointer data)
{
  Run *run = data;

  g_array_unref(run->values);
  g_free(run);
}

MyakuBacklog *
myaku_backlog_new(MyakuSetup *setup)
{
  MyakuBacklog *self = g_new0(MyakuBacklog, 1);

  self->setup = myaku_setup_ref(setup);
  self->lanes = g_new0(Lane, setup->n_channels);
  self->others = g_ptr_array_new_with_free_func((GDestroyNotify)myaku_packet_free);
  for (guint i = 0; i < setup->n_channels; i++)
    self->lanes[i].block_length = (guint)fmin(
        fmax(setup->channels[i].rate_hz * MAX_BLOCK_S, MYAKU_OUTLINE_STEP), MYAKU_MAX_BLOCK_LENGTH);
  return self;
}

void
myaku_backlog_free(MyakuBacklog *self)
{
  for (guint i = 0; i < self->setup->n_channels; i++)
    g_queue_clear_full(&self->lanes[i].runs, free_run);
  g_free(self->lanes);
  g_ptr_array_unref(self->others);
  myaku_setup_unref(self->setup);
  g_free(self);
}

static Run *
get_run_with_room(Lane *lane, gint64 index)
{
  Run *run = g_queue_peek_tail(&lane->runs);

  if (run && index == lane->end && run->values->len < lane->block_length)
    return run;
  run = g_new0(Run, 1);
  run->index = index;
  run->values = g_array_new(FALSE, FALSE, sizeof(gint32));
  g_queue_push_tail(&lane->runs, run);
  return run;
}

static double
get_end_s(const Lane *lane, double rate_hz)
{
  return fmin((double)lane->end / rate_hz, (double)(lane->end - 1) / rate_hz + LONGEST_SAMPLE_S);
}

static void
add_samples(MyakuBacklog *self, const MyakuSamples *samples)
{
  Lane *lane = &self->lanes[samples->channel];

  if (samples->index < lane->end)
    return;
  for (gsize done = 0; done < samples->count;) {
    Run *run = get_run_with_room(lane, samples->index + (gint64)done);
    gsize count = MIN(samples->count - done, lane->block_length - run->values->len);

    g_array_append_vals(run->values, samples->values + done, count);
    lane->end = run->index + run->values->len;
    done += count;
  }
  self->size += samples->count * sizeof(gint32);
  self->duration_s =
      fmax(self->duration_s, get_end_s(lane, self->setup->channels[samples->channel].rate_hz));
}

void
myaku_backlog_take(MyakuBacklog *self, MyakuPacket *packet)
{
  if (packet->kind != MYAKU_PACKET_SAMPLES && isfinite(packet->time_s)) {
    g_ptr_array_add(self->others, packet);
    self->size += sizeof *packet;
    self->duration_s = fmax(self->duration_s, packet->time_s);
    return;
  }
  if (packet->kind == MYAKU_PACKET_SAMPLES && packet->samples.channel < self->setup->n_channels)
    add_samples(self, &packet->samples);
  myaku_packet_free(packet);
}

gboolean
myaku_backlog_is_empty(const MyakuBacklog *self)
{
  return self->size == 0;
}

gsize
myaku_backlog_get_size(const MyakuBacklog *self)
{
  return self->size;
}

double
myaku_backlog_get_duration_s(const MyakuBacklog *self)
{
  return self->duration_s;
}

static MyakuSamples
get_samples_from(const Run *run, guint channel, guint first)
{
  return (MyakuSamples){channel, run->index + first, run->values->len - first,
                        &g_array_index(run->values, gint32, first)};
}

void
myaku_backlog_write(MyakuBacklog *self, MyakuTransaction *sql, gint64 recording_id,
                    gboolean is_last)
{
  for (guint channel = 0; channel < self->setup->n_channels; channel++) {
    for (GList *link = self->lanes[channel].runs.head; link && myaku_sql_is_ok(sql);
         link = link->next) {
      const Run *run = link->data;
      gboolean closes = link->next || is_last;
      MyakuSamples samples = get_samples_from(run, channel, closes ? 0 : run->n_saved);

      if (closes)
        myaku_blocks_add(sql, recording_id, &samples);
      else if (samples.count > 0)
        myaku_blocks_add_piece(sql, recording_id, &samples);
    }
  }
  for (guint i = 0; i < self->others->len && myaku_sql_is_ok(sql); i++)
    myaku_sql_add_packet(sql, recording_id, self->n_others_saved + i,
                         g_ptr_array_index(self->others, i));
}

void
myaku_backlog_forget_written(MyakuBacklog *self, gboolean is_last)
{
  for (guint channel = 0; channel < self->setup->n_channels; channel++) {
    GQueue *runs = &self->lanes[channel].runs;

    while (runs->length > (is_last ? 0 : 1))
      free_run(g_queue_pop_head(runs));

    Run *open = g_queue_peek_head(runs);

    if (open)
      open->n_saved = open->values->len;
  }
  self->n_others_saved += self->others->len;
  g_ptr_array_set_size(self->others, 0);
  self->size = 0;
}
