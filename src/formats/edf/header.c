#include "formats/edf/header.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "formats/labels.h"
#include "formats/open.h"
#include "formats/text/encoding.h"

/* The length of the file's part of the header, and of each signal's. */
#define PART_BYTES 256
#define MAX_RECORD_MEGABYTES 64
/* Two digits stand for the years 1985 to 2084. */
#define FIRST_YEAR 1985

typedef struct {
  gsize offset;
  gsize length;
} Field;

static const Field recording_field = {88, 80};
static const Field date_field = {168, 8};
static const Field time_field = {176, 8};
static const Field kind_field = {192, 44};
static const Field n_records_field = {236, 8};
static const Field record_s_field = {244, 8};
static const Field n_signals_field = {252, 4};

static const Field label_field = {0, 16};
static const Field transducer_field = {16, 80};
static const Field unit_field = {96, 8};
static const Field physical_min_field = {104, 8};
static const Field physical_max_field = {112, 8};
static const Field digital_min_field = {120, 8};
static const Field digital_max_field = {128, 8};
static const Field n_samples_field = {216, 8};

/* The standard asks for ASCII, but "µV" and Japanese labels are common. */
static char *
get_text(const char *header, Field field)
{
  const char *start = header + field.offset;
  gsize length = strnlen(start, field.length);
  g_autofree char *padded = g_strdup_printf("%.*s    ", (int)length, start);
  const char *encoding = myaku_encoding_detect(padded, strlen(padded)).name;
  char *text = g_str_equal(encoding, "CP932")
                   ? g_convert(padded, -1, "UTF-8", encoding, NULL, NULL, NULL)
                   : NULL;

  return g_strstrip(text ? text : myaku_encoding_repair(start, length));
}

/* NAN if the field holds no number. */
static double
get_number(const char *header, Field field)
{
  g_autofree char *text = g_strdelimit(get_text(header, field), ",", '.');
  char *rest;
  double value = g_ascii_strtod(text, &rest);

  return *text && !*rest && isfinite(value) ? value : NAN;
}

static int
get_pair(const char *header, Field field, gsize index)
{
  double value = get_number(header, (Field){field.offset + 3 * index, 2});

  return isnan(value) ? -1 : (int)value;
}

static gint64
get_start(const char *header)
{
  int year = FIRST_YEAR + (get_pair(header, date_field, 2) + 2000 - FIRST_YEAR) % 100;
  g_autoptr(GDateTime) start =
      g_date_time_new_local(year, get_pair(header, date_field, 1), get_pair(header, date_field, 0),
                            get_pair(header, time_field, 0), get_pair(header, time_field, 1),
                            get_pair(header, time_field, 2));

  /* The first day of the range is what files without identity state. */
  if (!start || (year == FIRST_YEAR && g_date_time_get_day_of_year(start) == 1))
    return 0;
  return g_date_time_to_unix(start);
}

/* Each field is stored for all signals before the next field. */
static Field
of_signal(const MyakuEdfHeader *self, Field field, guint signal)
{
  return (Field){field.offset * self->n_signals + field.length * signal, field.length};
}

static gboolean
read_signal(MyakuEdfHeader *self, const char *fields, guint index, GError **error)
{
  MyakuEdfSignal *signal = &self->signals[index];
  double n_samples = get_number(fields, of_signal(self, n_samples_field, index));
  double physical_min = get_number(fields, of_signal(self, physical_min_field, index));
  double digital_min = get_number(fields, of_signal(self, digital_min_field, index));
  double scale = (get_number(fields, of_signal(self, physical_max_field, index)) - physical_min) /
                 (get_number(fields, of_signal(self, digital_max_field, index)) - digital_min);
  double baseline = digital_min - physical_min / scale;

  signal->label = get_text(fields, of_signal(self, label_field, index));
  signal->transducer = get_text(fields, of_signal(self, transducer_field, index));
  signal->unit = get_text(fields, of_signal(self, unit_field, index));
  signal->is_annotations = myaku_label_is(signal->label, "EDF Annotations|BDF Annotations");
  signal->has_scale = isnormal(scale) && isfinite(baseline);
  signal->scale = signal->has_scale ? scale : 1;
  signal->baseline = signal->has_scale ? baseline : 0;
  if (!(n_samples >= 0) || n_samples != floor(n_samples))
    return myaku_file_fail(error, MYAKU_ERROR_DAMAGED,
                           _("The EDF header gives no valid number of samples for “%s”"),
                           signal->label);
  if (n_samples * self->sample_bytes + (double)self->record_bytes > MAX_RECORD_MEGABYTES << 20)
    return myaku_file_fail(error, MYAKU_ERROR_UNSUPPORTED,
                           _("The header claims data records larger than the limit of %d MB"),
                           MAX_RECORD_MEGABYTES);
  signal->n_samples = (gsize)n_samples;
  signal->position = self->record_bytes;
  self->record_bytes += signal->n_samples * self->sample_bytes;
  return TRUE;
}

static gboolean
read_signals(MyakuEdfHeader *self, const MyakuBytes *bytes, double n_signals, GError **error)
{
  if (n_signals > MYAKU_FILE_MAX_CHANNELS)
    return myaku_file_fail(error, MYAKU_ERROR_UNSUPPORTED,
                           _("The file has more than the limit of %d channels"),
                           MYAKU_FILE_MAX_CHANNELS);
  if (!(n_signals >= 1))
    return myaku_file_fail(error, MYAKU_ERROR_DAMAGED, _("The EDF header describes no signals"));
  self->n_signals = (guint)n_signals;
  self->signals = g_new0(MyakuEdfSignal, self->n_signals);
  self->data_offset = (gint64)PART_BYTES * (self->n_signals + 1);
  if (bytes->size < self->data_offset)
    return myaku_file_fail(error, MYAKU_ERROR_DAMAGED, _("The file is cut off within its header"));

  g_autofree char *fields = g_malloc_n(self->n_signals, PART_BYTES);

  if (!myaku_bytes_read_all(bytes, PART_BYTES, fields, self->data_offset - PART_BYTES, error))
    return FALSE;
  for (guint i = 0; i < self->n_signals; i++)
    if (!read_signal(self, fields, i, error))
      return FALSE;
  return TRUE;
}

static gboolean
count_records(MyakuEdfHeader *self, gint64 file_size, double stated, GError **error)
{
  gint64 held = (file_size - self->data_offset) / (gint64)MAX(self->record_bytes, 1);

  self->n_held_records = held;
  self->n_stated_records = stated >= 1 && stated <= G_MAXINT ? (gint64)stated : -1;
  self->n_records = self->n_stated_records > 0 ? MIN(held, self->n_stated_records) : held;
  if (self->n_records == 0 || self->record_bytes == 0)
    return myaku_file_fail(error, MYAKU_ERROR_DAMAGED,
                           _("The file is cut off: it holds less than one of the data records "
                             "that its header claims"));
  return TRUE;
}

MyakuEdfHeader *
myaku_edf_header_read(const MyakuBytes *bytes, GError **error)
{
  g_autoptr(MyakuEdfHeader) self = g_new0(MyakuEdfHeader, 1);
  char header[PART_BYTES];

  if (bytes->size < PART_BYTES) {
    myaku_file_fail(error, MYAKU_ERROR_DAMAGED, _("The file is cut off within its header"));
    return NULL;
  }
  if (!myaku_bytes_read_all(bytes, 0, header, sizeof header, error))
    return NULL;

  g_autofree char *kind = get_text(header, kind_field);
  g_autofree char *recording = get_text(header, recording_field);

  self->sample_bytes = header[0] == '0' ? 2 : 3;
  self->discontinuous = g_str_has_prefix(kind, "EDF+D") || g_str_has_prefix(kind, "BDF+D");
  self->simulated = myaku_label_marks_simulation(recording);
  self->start_unix_s = get_start(header);
  self->record_s = get_number(header, record_s_field);
  if (!read_signals(self, bytes, get_number(header, n_signals_field), error) ||
      !count_records(self, bytes->size, get_number(header, n_records_field), error))
    return NULL;
  return g_steal_pointer(&self);
}

void
myaku_edf_header_free(MyakuEdfHeader *self)
{
  for (guint i = 0; i < self->n_signals; i++) {
    g_free(self->signals[i].label);
    g_free(self->signals[i].transducer);
    g_free(self->signals[i].unit);
  }
  g_free(self->signals);
  g_free(self);
}
