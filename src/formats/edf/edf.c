#include "formats/edf/edf.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "formats/edf/timeline.h"
#include "formats/labels.h"
#include "formats/packing.h"

#define BLOCK_BYTES (64 << 10)
/* The step in which EDFlib writes the times of annotations. */
#define ANNOTATION_STEP_S 1e-4
/* Myaku's and MNE's names for samples that only pad a record. "Gap LABEL" is in one channel. */
#define GAP "Gap"
#define GAP_NAMES GAP "|BAD_ACQ_SKIP"

typedef struct {
  gint64 from;
  gint64 to;
} Gap;

typedef struct {
  const MyakuEdfSignal *signal;
  GArray *gaps;
  guint next_gap;
} Track;

typedef struct {
  MyakuBytes *bytes;
  MyakuEdfHeader *header;
  MyakuEdfTimeline *timeline;
  Track *tracks; /* by channel */
  guint n_tracks;
  guint stretch;
  gint64 next_record;
  guint8 *block;
  gint32 *samples;
} Reader;

gboolean
myaku_edf_has_signature(const char *head, gsize length)
{
  /* A column of padded numbers may also begin with a 0, but soon ends its line. */
  return g_str_has_prefix(head, "\377BIOSEMI") ||
         (g_str_has_prefix(head, "0       ") && !memchr(head, '\n', length) &&
          !memchr(head, '\r', length));
}

static void
free_reader(gpointer data)
{
  Reader *self = data;

  for (guint i = 0; i < self->n_tracks; i++)
    g_array_unref(self->tracks[i].gaps);
  g_free(self->tracks);
  g_clear_pointer(&self->timeline, myaku_edf_timeline_free);
  g_clear_pointer(&self->header, myaku_edf_header_free);
  g_clear_pointer(&self->bytes, myaku_bytes_close);
  g_free(self->block);
  g_free(self->samples);
  g_free(self);
}

static const MyakuEdfStretch *
get_stretch(const Reader *self, guint index)
{
  return &g_array_index(self->timeline->stretches, MyakuEdfStretch, index);
}

/* Counted in whole records where possible, so that rounding never makes records overlap. */
static gint64
get_first_index(const Reader *self, const MyakuEdfStretch *stretch, gint64 record,
                const MyakuEdfSignal *signal)
{
  double n_missing = stretch->start_s / self->header->record_s - (double)stretch->first_record;

  return record * (gint64)signal->n_samples + llround(n_missing * (double)signal->n_samples);
}

static void
push_around_gaps(MyakuFileSource *source, guint channel, Track *track, gint64 first,
                 const gint32 *samples)
{
  gint64 end = first + (gint64)track->signal->n_samples;
  gint64 at = first;

  for (; track->next_gap < track->gaps->len; track->next_gap++) {
    const Gap *gap = &g_array_index(track->gaps, Gap, track->next_gap);

    if (gap->from >= end)
      break;
    myaku_file_source_push(source, channel, at, samples + (at - first), MAX(gap->from - at, 0));
    at = MAX(at, gap->to);
    if (at >= end)
      return;
  }
  myaku_file_source_push(source, channel, at, samples + (at - first), end - at);
}

static void
decode_record(Reader *self, MyakuFileSource *source, const guint8 *record)
{

  const MyakuPacking *packing = myaku_packing_find(8 * self->header->sample_bytes);

  for (guint i = 0; i < self->n_tracks; i++) {
    const MyakuEdfSignal *signal = self->tracks[i].signal;

    if (myaku_source_skips_channel(MYAKU_SOURCE(source), i))
      continue;
    packing->unpack(record + signal->position, signal->n_samples, self->samples);
    push_around_gaps(
        source, i, &self->tracks[i],
        get_first_index(self, get_stretch(self, self->stretch), self->next_record, signal),
        self->samples);
  }
  self->next_record++;
  if (self->stretch + 1 < self->timeline->stretches->len &&
      get_stretch(self, self->stretch + 1)->first_record == self->next_record)
    self->stretch++;
}

static gboolean
decode(gpointer state, MyakuFileSource *source, double *horizon_s, GError **error)
{
  Reader *self = state;
  const MyakuEdfHeader *header = self->header;
  gsize count =
      MIN(BLOCK_BYTES / header->record_bytes + 1, (gsize)(header->n_records - self->next_record));
  gint64 offset = header->data_offset + self->next_record * (gint64)header->record_bytes;

  if (!myaku_bytes_read_all(self->bytes, offset, self->block, count * header->record_bytes, error))
    return FALSE;
  for (gsize i = 0; i < count; i++)
    decode_record(self, source, self->block + i * header->record_bytes);
  *horizon_s = INFINITY;
  for (guint i = 0; self->next_record < header->n_records && i < self->n_tracks; i++) {
    gint64 next = get_first_index(self, get_stretch(self, self->stretch), self->next_record,
                                  self->tracks[i].signal);

    *horizon_s = fmin(
        *horizon_s, myaku_channel_time_s(&myaku_file_source_get_draft(source)->channels[i], next));
  }
  return TRUE;
}

static MyakuRole
find_role(const MyakuEdfSignal *signal)
{
  MyakuRole role = myaku_role_from_name(signal->transducer);

  if (role != MYAKU_ROLE_OTHER || g_str_equal(signal->transducer, myaku_role_to_name(role)))
    return role;
  role = myaku_label_get_role(signal->label);
  if (role == MYAKU_ROLE_OTHER && myaku_label_is_generic(signal->label))
    return myaku_label_get_role(signal->transducer);
  return role;
}

static gboolean
add_channel(Reader *self, MyakuFileSource *source, const MyakuEdfSignal *signal, GError **error)
{
  const MyakuEdfHeader *header = self->header;
  const MyakuEdfStretch *last = get_stretch(self, self->timeline->stretches->len - 1);
  g_autofree char *numbered = g_strdup_printf("signal %u", self->n_tracks + 1);
  MyakuChannel channel = {
      .name = *signal->label ? signal->label : numbered,
      .unit = signal->has_scale ? signal->unit : "",
      .role = find_role(signal),
      .rate_hz = (double)signal->n_samples / header->record_s,
      .scale = signal->scale,
      .baseline = signal->baseline,
  };

  if (!(header->record_s > 0))
    return myaku_file_fail(error, MYAKU_ERROR_DAMAGED,
                           _("The EDF header does not say how long a data record lasts"));
  if (!myaku_file_check_limits(&channel, last->start_s, error))
    return FALSE;
  if (!signal->has_scale)
    myaku_source_warn(MYAKU_SOURCE(source),
                      _("“%s” has no valid scale and is given without a unit"), channel.name);
  channel.n_samples = get_first_index(self, last, header->n_records, signal);
  myaku_setup_add_channel(myaku_file_source_get_draft(source), &channel);
  self->tracks[self->n_tracks++] = (Track){signal, g_array_new(FALSE, FALSE, sizeof(Gap))};
  return TRUE;
}

/* FALSE if the annotation tells of no gap. */
static gboolean
add_gap(Reader *self, const MyakuSetup *setup, const MyakuEdfAnnotation *annotation)
{
  gboolean in_all = myaku_label_is(annotation->text, GAP_NAMES);
  const char *label =
      g_str_has_prefix(annotation->text, GAP " ") ? annotation->text + sizeof GAP : NULL;
  double from_s = annotation->onset_s - ANNOTATION_STEP_S;
  gboolean found = FALSE;

  for (guint i = 0; annotation->duration_s > 0 && i < self->n_tracks; i++) {
    Gap gap = {
        myaku_channel_index_at(&setup->channels[i], from_s),
        myaku_channel_index_at(&setup->channels[i], from_s + annotation->duration_s),
    };

    if (in_all || g_strcmp0(label, setup->channels[i].name) == 0) {
      g_array_append_val(self->tracks[i].gaps, gap);
      found = TRUE;
    }
  }
  return found;
}

static int
compare_gaps(gconstpointer a, gconstpointer b)
{
  const Gap *first = a;
  const Gap *second = b;

  return (first->from > second->from) - (first->from < second->from);
}

static void
apply_annotations(Reader *self, MyakuFileSource *source)
{
  MyakuSetup *setup = myaku_file_source_get_draft(source);
  const GArray *annotations = self->timeline->annotations;

  for (guint i = 0; i < annotations->len; i++) {
    const MyakuEdfAnnotation *annotation = &g_array_index(annotations, MyakuEdfAnnotation, i);

    if (!add_gap(self, setup, annotation))
      myaku_file_source_add_note(source, annotation->onset_s, annotation->text);
  }
  for (guint i = 0; i < self->n_tracks; i++) {
    GArray *gaps = self->tracks[i].gaps;
    MyakuChannel *channel = &setup->channels[i];

    /* A gap at the end only fills the last record. */
    g_array_sort(gaps, compare_gaps);
    for (guint k = gaps->len; k-- > 0;)
      if (g_array_index(gaps, Gap, k).to >= channel->n_samples)
        channel->n_samples = MIN(channel->n_samples, g_array_index(gaps, Gap, k).from);
  }
}

static void
warn_of_wrong_length(const Reader *self, MyakuFileSource *source)
{
  const MyakuEdfHeader *header = self->header;

  if (header->n_stated_records < 0)
    myaku_source_warn(MYAKU_SOURCE(source), _("The file was never closed and may be cut off"));
  else if (header->n_records < header->n_stated_records)
    myaku_source_warn(
        MYAKU_SOURCE(source),
        _("The file is cut off: it holds %.1f s of the %.1f s that its header states"),
        (double)header->n_records * header->record_s,
        (double)header->n_stated_records * header->record_s);
  else if (header->n_held_records > header->n_records)
    myaku_source_warn(MYAKU_SOURCE(source),
                      _("The file holds %.1f s more than its header states, which were left out"),
                      (double)(header->n_held_records - header->n_records) * header->record_s);
}

gboolean
myaku_edf_read(MyakuFileSource *source, const char *path, GError **error)
{
  static const MyakuFileDecoder decoder = {decode, free_reader};
  Reader *self = g_new0(Reader, 1);

  myaku_file_source_set_decoder(source, &decoder, self);
  self->bytes = myaku_bytes_open(path, error);
  self->header = self->bytes ? myaku_edf_header_read(self->bytes, error) : NULL;
  self->timeline = self->header ? myaku_edf_timeline_read(self->bytes, self->header, error) : NULL;
  if (!self->timeline)
    return FALSE;

  const MyakuEdfHeader *header = self->header;

  self->tracks = g_new(Track, header->n_signals);
  self->n_tracks = 0;
  self->block = g_malloc(BLOCK_BYTES + header->record_bytes);
  self->samples = g_new(gint32, header->record_bytes / header->sample_bytes);
  for (guint i = 0; i < header->n_signals; i++) {
    const MyakuEdfSignal *signal = &header->signals[i];

    if (!signal->is_annotations && signal->n_samples > 0 &&
        !add_channel(self, source, signal, error))
      return FALSE;
  }
  apply_annotations(self, source);
  warn_of_wrong_length(self, source);
  myaku_file_source_set_start(source, header->start_unix_s);
  if (header->simulated)
    myaku_file_source_get_draft(source)->origin = MYAKU_ORIGIN_SIMULATED;
  return TRUE;
}
