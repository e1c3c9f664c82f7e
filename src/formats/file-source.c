#include "formats/file-source.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "formats/bytes.h"

typedef struct {
  gint64 index;
  gsize count;
} Run;

/* One channel's decoded samples that are not due yet. */
typedef struct {
  GArray *runs;
  GArray *values;
  guint first_run;
  gsize first_value;
} Queue;

/* A note if it has text, otherwise a beat interval. */
typedef struct {
  double time_s;
  const char *text;
  double interval_ms;
  gboolean doubtful;
} Moment;

struct _MyakuFileSource {
  MyakuSource parent_instance;

  MyakuSetup *setup;
  gint64 start_unix_s;
  const MyakuFileDecoder *decoder;
  gpointer state;
  double horizon_s;
  Queue *queues;
  GArray *moments;
  GStringChunk *texts;
  guint next_moment;
  double intervals_end_s;
};

G_DEFINE_FINAL_TYPE(MyakuFileSource, myaku_file_source, MYAKU_TYPE_SOURCE)

static void
send_queue(Queue *queue, guint channel, gint64 limit, const MyakuSink *sink)
{
  while (queue->first_run < queue->runs->len) {
    Run *run = &g_array_index(queue->runs, Run, queue->first_run);

    if (run->index >= limit)
      return;

    gsize count = MIN(run->count, (gsize)(limit - run->index));

    myaku_sink_send_samples(sink, channel, run->index,
                            &g_array_index(queue->values, gint32, queue->first_value), count);
    queue->first_value += count;
    run->index += (gint64)count;
    run->count -= count;
    queue->first_run += run->count == 0;
  }
}

static void
send_moment(const Moment *moment, const MyakuSink *sink)
{
  MyakuPacket note = {
      .kind = MYAKU_PACKET_EVENT,
      .time_s = moment->time_s,
      .name = MYAKU_EVENT_MARK,
      .text = moment->text,
  };

  if (moment->text)
    myaku_sink_send(sink, &note);
  else
    myaku_sink_send_value(sink, MYAKU_PACKET_INTERVAL, moment->time_s,
                          moment->doubtful ? MYAKU_DOUBTFUL : NULL, moment->interval_ms);
}

static void
send_before(MyakuFileSource *self, double time_s, const MyakuSink *sink)
{
  for (guint i = 0; i < self->setup->n_channels; i++)
    send_queue(&self->queues[i], i, myaku_channel_index_at(&self->setup->channels[i], time_s),
               sink);
  for (; self->next_moment < self->moments->len; self->next_moment++) {
    const Moment *moment = &g_array_index(self->moments, Moment, self->next_moment);

    if (moment->time_s >= time_s)
      break;
    send_moment(moment, sink);
  }
}

static gboolean
myaku_file_source_read(MyakuSource *source, double until_s, const MyakuSink *sink, GError **error)
{
  MyakuFileSource *self = MYAKU_FILE_SOURCE(source);

  while (self->decoder && self->horizon_s < until_s) {
    send_before(self, self->horizon_s, sink);
    if (!self->decoder->decode(self->state, self, &self->horizon_s, error))
      return FALSE;
  }
  send_before(self, until_s, sink);
  return TRUE;
}

static void
myaku_file_source_finalize(GObject *object)
{
  MyakuFileSource *self = MYAKU_FILE_SOURCE(object);

  if (self->decoder)
    self->decoder->free(self->state);
  for (guint i = 0; self->queues && i < self->setup->n_channels; i++) {
    g_array_unref(self->queues[i].runs);
    g_array_unref(self->queues[i].values);
  }
  g_free(self->queues);
  g_array_unref(self->moments);
  g_string_chunk_free(self->texts);
  myaku_setup_unref(self->setup);
  G_OBJECT_CLASS(myaku_file_source_parent_class)->finalize(object);
}

static void
myaku_file_source_class_init(MyakuFileSourceClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = myaku_file_source_finalize;
  MYAKU_SOURCE_CLASS(klass)->read = myaku_file_source_read;
}

static void
myaku_file_source_init(MyakuFileSource *self)
{
  self->moments = g_array_new(FALSE, FALSE, sizeof(Moment));
  self->texts = g_string_chunk_new(1024);
}

MyakuFileSource *
myaku_file_source_new(const char *path)
{
  MyakuFileSource *self = g_object_new(MYAKU_TYPE_FILE_SOURCE, NULL);
  g_autofree char *name = g_filename_display_basename(path);

  self->setup = myaku_setup_new(name, MYAKU_ORIGIN_FILE);
  return self;
}

MyakuSetup *
myaku_file_source_get_draft(MyakuFileSource *self)
{
  return self->setup;
}

void
myaku_file_source_set_decoder(MyakuFileSource *self, const MyakuFileDecoder *decoder,
                              gpointer state)
{
  self->decoder = decoder;
  self->state = state;
}

void
myaku_file_source_set_start(MyakuFileSource *self, gint64 unix_s)
{
  self->start_unix_s = unix_s;
}

gint64
myaku_file_get_start_unix_s(MyakuSource *source)
{
  return MYAKU_IS_FILE_SOURCE(source) ? MYAKU_FILE_SOURCE(source)->start_unix_s : 0;
}

void
myaku_file_source_add_note(MyakuFileSource *self, double time_s, const char *text)
{
  g_autofree char *valid = g_utf8_make_valid(text, -1);
  Moment note = {.time_s = MAX(time_s, 0), .text = g_string_chunk_insert_const(self->texts, valid)};

  g_array_append_val(self->moments, note);
}

void
myaku_file_source_add_interval(MyakuFileSource *self, double end_s, double interval_ms,
                               gboolean doubtful)
{
  Moment interval = {.time_s = end_s, .interval_ms = interval_ms, .doubtful = doubtful};

  g_array_append_val(self->moments, interval);
  self->intervals_end_s = MAX(self->intervals_end_s, end_s);
}

static int
compare_moments(gconstpointer a, gconstpointer b)
{
  const Moment *first = a;
  const Moment *second = b;

  return (first->time_s > second->time_s) - (first->time_s < second->time_s);
}

gboolean
myaku_file_check_limits(const MyakuChannel *channel, double duration_s, GError **error)
{
  if (channel && !(channel->rate_hz > 0 && channel->rate_hz <= MYAKU_FILE_MAX_RATE_HZ))
    return myaku_file_fail(error, MYAKU_ERROR_UNSUPPORTED,
                           _("“%s” has a sampling rate of %g Hz; the limit is %d Hz"),
                           channel->name, channel->rate_hz, MYAKU_FILE_MAX_RATE_HZ);
  if (!(duration_s <= MYAKU_FILE_MAX_DURATION_S))
    return myaku_file_fail(error, MYAKU_ERROR_UNSUPPORTED,
                           _("The recording lasts longer than the limit of %d days"),
                           MYAKU_FILE_MAX_DAYS);
  return TRUE;
}

gboolean
myaku_file_source_seal(MyakuFileSource *self, GError **error)
{
  double duration_s = self->intervals_end_s;

  if (!myaku_file_check_limits(NULL, duration_s, error))
    return FALSE;
  for (guint i = 0; i < self->setup->n_channels; i++) {
    const MyakuChannel *channel = &self->setup->channels[i];

    duration_s = MAX(duration_s, (double)channel->n_samples / channel->rate_hz);
    if (!myaku_file_check_limits(channel, duration_s, error))
      return FALSE;
  }
  self->queues = g_new0(Queue, self->setup->n_channels);
  for (guint i = 0; i < self->setup->n_channels; i++) {
    self->queues[i].runs = g_array_new(FALSE, FALSE, sizeof(Run));
    self->queues[i].values = g_array_new(FALSE, FALSE, sizeof(gint32));
  }
  g_array_sort(self->moments, compare_moments);
  myaku_source_describe(MYAKU_SOURCE(self), self->setup, duration_s);
  return TRUE;
}

static void
drop_sent(Queue *queue)
{
  g_array_remove_range(queue->runs, 0, queue->first_run);
  g_array_remove_range(queue->values, 0, queue->first_value);
  queue->first_run = 0;
  queue->first_value = 0;
}

void
myaku_file_source_push(MyakuFileSource *self, guint channel, gint64 index, const gint32 *values,
                       gsize count)
{
  Queue *queue = &self->queues[channel];

  if (count == 0)
    return;
  if (queue->first_value > 0)
    drop_sent(queue);

  Run *last = queue->runs->len > 0 ? &g_array_index(queue->runs, Run, queue->runs->len - 1) : NULL;

  if (last && last->index + (gint64)last->count == index)
    last->count += count;
  else
    g_array_append_vals(queue->runs, &(Run){index, count}, 1);
  g_array_append_vals(queue->values, values, count);
}

gboolean
myaku_file_ask(const MyakuOpenOptions *options, MyakuQuestion question, const char *message,
               GError **error)
{
  if (options->question)
    *options->question = question;
  return myaku_file_fail(error, MYAKU_ERROR_AMBIGUOUS, "%s", message);
}
