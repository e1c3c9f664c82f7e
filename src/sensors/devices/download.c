#include "sensors/devices/download.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "core/error.h"

/* A day of eight channels at 250 Hz, in under a gigabyte. */
#define MAX_SAMPLES 180e6
#define MAX_CHANGES 100000
/* A sensor may round the length that it states. */
#define SPARE_S 60.0

typedef struct {
  GArray *values;
  GArray *is_held; /* a guint8 for each value */
} Track;

struct _MyakuDownload {
  const MyakuDescription *description;
  double duration_s;
  Track tracks[MYAKU_MAX_CHANNELS];
  GHashTable *changes; /* of controls and states, each kept once however often it is sent */
  double newest_s;     /* of this transfer, by which a STATE is timed */
  double end_s;
  gint64 count;
  gint64 total;
};

static guint
hash_change(gconstpointer change)
{
  return g_double_hash(&((const MyakuPacket *)change)->time_s);
}

static gboolean
changes_equal(gconstpointer first, gconstpointer second)
{
  const MyakuPacket *a = first;
  const MyakuPacket *b = second;

  return a->time_s == b->time_s && a->name == b->name;
}

MyakuDownload *
myaku_download_new(const MyakuDescription *description, const MyakuMemory *memory, GError **error)
{
  g_autoptr(MyakuDownload) self = g_new0(MyakuDownload, 1);

  self->description = description;
  self->duration_s = memory->duration_s;
  self->changes = g_hash_table_new_full(hash_change, changes_equal, g_free, NULL);
  for (guint i = 0; i < description->setup->n_channels; i++)
    self->tracks[i] =
        (Track){g_array_new(FALSE, FALSE, sizeof(gint32)), g_array_new(FALSE, TRUE, 1)};
  if (myaku_download_expect(self) * (1 + SPARE_S / self->duration_s) <= MAX_SAMPLES)
    return g_steal_pointer(&self);
  g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_UNSUPPORTED,
              _("The stored measurement “%s” is too long: the limit is %.0f million samples."),
              memory->id, MAX_SAMPLES / 1e6);
  return NULL;
}

void
myaku_download_free(MyakuDownload *self)
{
  for (guint i = 0; i < self->description->setup->n_channels; i++) {
    g_array_unref(self->tracks[i].values);
    g_array_unref(self->tracks[i].is_held);
  }
  g_hash_table_unref(self->changes);
  g_free(self);
}

static void
take_samples(MyakuDownload *self, const MyakuLine *line)
{
  int number = myaku_description_find_channel(self->description, line);
  gint32 values[MYAKU_MAX_FIELDS];
  gint64 index = 0;
  gint64 count = number < 0 ? 0 : (gint64)myaku_line_get_samples(line, &index, values);

  if (count == 0)
    return;

  const MyakuChannel *channel = &self->description->setup->channels[number];
  Track *track = &self->tracks[number];

  if ((double)(index + count - 1) / channel->rate_hz > self->duration_s + SPARE_S)
    return;
  g_array_set_size(track->values, MAX(track->values->len, index + count));
  g_array_set_size(track->is_held, track->values->len);
  for (gint64 i = 0; i < count; i++) {
    self->count += !track->is_held->data[index + i];
    track->is_held->data[index + i] = TRUE;
    g_array_index(track->values, gint32, index + i) = values[i];
  }
  self->newest_s = fmax(self->newest_s, myaku_channel_time_s(channel, index + count - 1));
  self->end_s = fmax(self->end_s, self->newest_s);
}

static void
take_change(MyakuDownload *self, const MyakuLine *line)
{
  MyakuPacket change = {.kind = MYAKU_PACKET_STATE, .time_s = self->newest_s};
  double time_ms;

  if (myaku_line_is(line, "STATE")) {
    change.name = myaku_line_get_state(line, &change.value);
  } else if (myaku_line_get_number(line, 2, &change.value) && fabs(change.value) <= G_MAXINT32) {
    const MyakuControl *control =
        myaku_setup_find_control(self->description->setup, line->fields[1]);

    change.kind = MYAKU_PACKET_CONTROL;
    change.name = control ? control->name : NULL;
  }
  if (myaku_line_get_number(line, 3, &time_ms) && time_ms >= 0)
    change.time_s = time_ms / 1000;
  if (change.name && g_hash_table_size(self->changes) < MAX_CHANGES)
    g_hash_table_add(self->changes, g_memdup2(&change, sizeof change));
}

void
myaku_download_take(MyakuDownload *self, const MyakuLine *line)
{
  if (myaku_line_is(line, "D"))
    take_samples(self, line);
  else if (myaku_line_is(line, "STATE") || myaku_line_is(line, "VALUE"))
    take_change(self, line);
}

gint64
myaku_download_count(const MyakuDownload *self)
{
  return self->count;
}

double
myaku_download_expect(const MyakuDownload *self)
{
  double rate_hz = 0;

  for (guint i = 0; i < self->description->setup->n_channels; i++)
    rate_hz += self->description->setup->channels[i].rate_hz;
  return rate_hz * self->duration_s;
}

void
myaku_download_set_total(MyakuDownload *self, gint64 total)
{
  self->total = total;
  self->newest_s = 0;
}

gint64
myaku_download_count_missing(const MyakuDownload *self)
{
  return MAX(self->total - self->count, 0);
}

static void
send_track(const Track *track, guint channel, gint64 from, gint64 until, const MyakuSink *sink)
{
  until = MIN(until, track->values->len);
  for (gint64 end = from; from < until; from = ++end) {
    while (end < until && track->is_held->data[end])
      end++;
    myaku_sink_send_samples(sink, channel, from, &g_array_index(track->values, gint32, from),
                            end - from);
  }
}

static int
compare_times(gconstpointer first, gconstpointer second)
{
  double difference_s =
      ((const MyakuPacket *)first)->time_s - ((const MyakuPacket *)second)->time_s;

  return (difference_s > 0) - (difference_s < 0);
}

gboolean
myaku_download_send(const MyakuDownload *self, double from_s, double until_s, const MyakuSink *sink)
{
  const MyakuSetup *setup = self->description->setup;
  g_autoptr(GList) changes = NULL;
  GHashTableIter iter;
  MyakuPacket *change;

  g_hash_table_iter_init(&iter, self->changes);
  while (g_hash_table_iter_next(&iter, (gpointer *)&change, NULL))
    if (change->time_s >= from_s && change->time_s < until_s)
      changes = g_list_prepend(changes, change);
  changes = g_list_sort(changes, compare_times);
  for (const GList *link = changes; link; link = link->next)
    myaku_sink_send(sink, link->data);
  for (guint i = 0; i < setup->n_channels; i++)
    send_track(&self->tracks[i], i,
               from_s > 0 ? myaku_channel_index_at(&setup->channels[i], from_s) : 0,
               myaku_channel_index_at(&setup->channels[i], until_s), sink);
  return until_s <= self->end_s;
}
