#include "formats/edf/timeline.h"

#include <math.h>

#include "formats/text/encoding.h"

#define DURATION_MARK '\x15'
#define TEXT_MARK '\x14'
/* Record times are written with few decimals; a smaller step is rounding, not a gap. */
#define MIN_BREAK_S 0.001
/* EDFlib cuts a text at 40 bytes, so writers split long notes into pieces just short of that. */
#define MIN_PIECE_BYTES 37
#define MAX_PIECE_BYTES 40

typedef struct {
  MyakuEdfTimeline *timeline;
  const MyakuEdfHeader *header;
  double first_onset_s;
  gboolean may_continue;
} Parser;

static void
clear_annotation(gpointer data)
{
  g_free(((MyakuEdfAnnotation *)data)->text);
}

static void
add_annotation(Parser *self, double onset_s, double duration_s, const char *text, gsize length)
{
  GArray *annotations = self->timeline->annotations;
  g_autofree char *valid = myaku_encoding_repair(text, length);
  MyakuEdfAnnotation *last =
      self->may_continue ? &g_array_index(annotations, MyakuEdfAnnotation, annotations->len - 1)
                         : NULL;

  if (last && last->onset_s == onset_s && duration_s == 0) {
    g_autofree char *start = last->text;

    last->text = g_strconcat(start, valid, NULL);
  } else {
    g_array_append_vals(annotations,
                        &(MyakuEdfAnnotation){onset_s, duration_s, g_steal_pointer(&valid)}, 1);
  }
  self->may_continue = length >= MIN_PIECE_BYTES && length <= MAX_PIECE_BYTES;
}

static void
time_record(Parser *self, gint64 record, double onset_s)
{
  GArray *stretches = self->timeline->stretches;
  const MyakuEdfStretch *last = &g_array_index(stretches, MyakuEdfStretch, stretches->len - 1);
  double due_s = last->start_s + (double)(record - last->first_record) * self->header->record_s;

  if (record == 0)
    self->first_onset_s = onset_s;
  else if (self->header->discontinuous && onset_s - self->first_onset_s >= due_s + MIN_BREAK_S)
    g_array_append_vals(stretches, &(MyakuEdfStretch){record, onset_s - self->first_onset_s}, 1);
}

/* "+onset[\x15duration]\x14text\x14text\x14". `record` is -1 unless the list tells its time. */
static void
parse_list(Parser *self, const char *list, gint64 record)
{
  char *at;
  double onset_s = g_ascii_strtod(list, &at);
  double duration_s = *at == DURATION_MARK ? g_ascii_strtod(at + 1, &at) : 0;

  if (*at != TEXT_MARK || !isfinite(onset_s) || !isfinite(duration_s))
    return;
  if (record >= 0)
    time_record(self, record, onset_s);
  for (char *end; *at && *(end = strchrnul(at + 1, TEXT_MARK)); at = end)
    if (end > at + 1)
      add_annotation(self, onset_s - self->first_onset_s, duration_s, at + 1, end - at - 1);
}

static gboolean
read_record(Parser *self, const MyakuBytes *bytes, gint64 record, char *buffer, GError **error)
{
  const MyakuEdfHeader *header = self->header;
  gint64 offset = header->data_offset + record * (gint64)header->record_bytes;
  gboolean is_first = TRUE;

  for (guint i = 0; i < header->n_signals; i++) {
    const MyakuEdfSignal *signal = &header->signals[i];
    gsize length = signal->n_samples * header->sample_bytes;

    if (!signal->is_annotations)
      continue;
    if (!myaku_bytes_read_all(bytes, offset + (gint64)signal->position, buffer, length, error))
      return FALSE;
    buffer[length] = '\0';
    for (const char *list = buffer; list < buffer + length && *list; list += strlen(list) + 1) {
      parse_list(self, list, is_first ? record : -1);
      is_first = FALSE;
    }
  }
  return TRUE;
}

MyakuEdfTimeline *
myaku_edf_timeline_read(const MyakuBytes *bytes, const MyakuEdfHeader *header, GError **error)
{
  g_autoptr(MyakuEdfTimeline) self = g_new0(MyakuEdfTimeline, 1);
  g_autofree char *buffer = g_malloc(header->record_bytes + 1);
  Parser parser = {self, header};

  self->stretches = g_array_new(FALSE, TRUE, sizeof(MyakuEdfStretch));
  self->annotations = g_array_new(FALSE, FALSE, sizeof(MyakuEdfAnnotation));
  g_array_set_size(self->stretches, 1);
  g_array_set_clear_func(self->annotations, clear_annotation);
  for (gint64 record = 0; record < header->n_records; record++)
    if (!read_record(&parser, bytes, record, buffer, error))
      return NULL;
  return g_steal_pointer(&self);
}

void
myaku_edf_timeline_free(MyakuEdfTimeline *self)
{
  g_array_unref(self->stretches);
  g_array_unref(self->annotations);
  g_free(self);
}
