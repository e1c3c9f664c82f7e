#include "formats/wfdb/header.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "formats/bytes.h"
#include "formats/open.h"

#define MAX_HEADER_BYTES (1 << 20)
#define MAX_PER_FRAME 1024
#define MAX_FRAMES (G_GINT64_CONSTANT(1) << 40)
/* What the format prescribes where a header states no gain. */
#define DEFAULT_GAIN 200
#define BLANKS " \t"

/* Cuts the next field off a line; empty at its end. */
static char *
take_field(char **line)
{
  char *field = *line + strspn(*line, BLANKS);
  char *end = field + strcspn(field, BLANKS);

  *line = *end ? end + 1 : end;
  *end = '\0';
  return field;
}

/* An empty field leaves the value as it is. */
static gboolean
take_integer(char **line, gint64 min, gint64 max, gint64 *value)
{
  const char *field = take_field(line);

  return !*field || g_ascii_string_to_signed(field, 10, min, max, value, NULL);
}

static gint64
parse_start(const char *time, const char *date)
{
  g_auto(GStrv) clock = g_strsplit(time, ":", 0);
  g_auto(GStrv) day = g_strsplit(date, "/", 0);

  if (g_strv_length(clock) != 3 || g_strv_length(day) != 3)
    return 0;

  g_autoptr(GDateTime) start = g_date_time_new_local(
      (int)g_ascii_strtoll(day[2], NULL, 10), (int)g_ascii_strtoll(day[1], NULL, 10),
      (int)g_ascii_strtoll(day[0], NULL, 10), (int)g_ascii_strtoll(clock[0], NULL, 10),
      (int)g_ascii_strtoll(clock[1], NULL, 10), (double)g_ascii_strtoll(clock[2], NULL, 10));

  return start ? g_date_time_to_unix(start) : 0;
}

/* name[/segments] signals [rate[/counter] [frames [time [date]]]] */
static gboolean
parse_record_line(MyakuWfdbHeader *self, char *line, gint64 *n_signals, gint64 *n_segments)
{
  const char *segments = strchr(take_field(&line), '/');

  if (segments && !g_ascii_string_to_signed(segments + 1, 10, 1, G_MAXINT, n_segments, NULL))
    return FALSE;
  if (!g_ascii_string_to_signed(take_field(&line), 10, 0, G_MAXINT64, n_signals, NULL))
    return FALSE;

  char *rate = take_field(&line);
  char *rest;

  self->rate_hz = g_ascii_strtod(rate, &rest);
  if (*rate && (!(self->rate_hz > 0) || (*rest && *rest != '/')))
    return FALSE;
  if (!take_integer(&line, 0, MAX_FRAMES, &self->n_frames))
    return FALSE;

  const char *time = take_field(&line);

  self->start_unix_s = parse_start(time, take_field(&line));
  return TRUE;
}

/* format[xsamples][:skew][+offset] */
static gboolean
parse_format(MyakuWfdbSignal *signal, char *field)
{
  gint64 per_frame = 1;

  if (!g_ascii_isdigit(*field))
    return FALSE;
  signal->format = (guint)g_ascii_strtoull(field, &field, 10);
  if (*field == 'x')
    per_frame = g_ascii_strtoll(field + 1, &field, 10);
  if (*field == ':')
    signal->skew = g_ascii_strtoll(field + 1, &field, 10);
  if (*field == '+')
    signal->byte_offset = g_ascii_strtoll(field + 1, &field, 10);
  signal->per_frame = (guint)per_frame;
  return !*field && per_frame >= 1 && per_frame <= MAX_PER_FRAME && signal->skew >= 0 &&
         signal->skew < MAX_FRAMES && signal->byte_offset >= 0;
}

/* gain[(baseline)][/unit]; a baseline that is not stated is left as it is. */
static gboolean
parse_gain(MyakuWfdbSignal *signal, char *field)
{
  signal->gain = g_ascii_strtod(field, &field);
  if (signal->gain == 0)
    signal->gain = DEFAULT_GAIN;
  if (*field == '(') {
    signal->baseline = g_ascii_strtod(field + 1, &field);
    if (*field != ')' || !isfinite(signal->baseline))
      return FALSE;
    field++;
  }
  signal->unit = g_utf8_make_valid(*field == '/' ? field + 1 : "mV", -1);
  return isnormal(signal->gain) && (!*field || *field == '/');
}

/* file format [gain [bits [zero [first [checksum [block [name]]]]]]] */
static gboolean
parse_signal_line(MyakuWfdbSignal *signal, char *line)
{
  gint64 bits = 0;
  gint64 zero = 0;
  gint64 checksum = G_MAXINT64;
  gint64 block_size = 0;

  signal->file_name = g_strdup(take_field(&line));
  if (!parse_format(signal, take_field(&line)))
    return FALSE;

  char *gain = take_field(&line);

  if (!take_integer(&line, 0, 32, &bits) || !take_integer(&line, G_MININT32, G_MAXINT32, &zero))
    return FALSE;

  gint64 first_value = zero;

  if (!take_integer(&line, G_MININT32, G_MAXINT32, &first_value) ||
      !take_integer(&line, G_MININT32, G_MAXUINT32, &checksum) ||
      !take_integer(&line, G_MININT32, G_MAXINT32, &block_size))
    return FALSE;
  signal->bits = (guint)bits;
  signal->zero = (gint32)zero;
  signal->baseline = (double)zero;
  signal->first_value = (gint32)first_value;
  signal->has_checksum = checksum != G_MAXINT64;
  signal->checksum = (guint16)checksum;
  signal->name = g_utf8_make_valid(g_strstrip(line), -1);
  return parse_gain(signal, gain);
}

static void
clear_signal(gpointer data)
{
  MyakuWfdbSignal *signal = data;

  g_free(signal->file_name);
  g_free(signal->unit);
  g_free(signal->name);
}

static void
clear_segment(gpointer data)
{
  g_free(((MyakuWfdbSegment *)data)->name);
}

static gboolean
add_signal(MyakuWfdbHeader *self, char *line)
{
  MyakuWfdbSignal signal = {0};
  gboolean valid = parse_signal_line(&signal, line);

  g_array_append_val(self->signals, signal);
  return valid;
}

static gboolean
add_segment(MyakuWfdbHeader *self, char *line)
{
  MyakuWfdbSegment segment = {.name = g_strdup(take_field(&line))};
  gboolean valid = take_integer(&line, 0, MAX_FRAMES, &segment.n_frames);

  g_array_append_val(self->segments, segment);
  return valid;
}

static gboolean
parse_lines(MyakuWfdbHeader *self, char *text, GError **error)
{
  gint64 n_signals = -1;
  gint64 n_segments = 0;
  char *rest = NULL;

  for (char *line = strtok_r(text, "\r\n", &rest); line; line = strtok_r(NULL, "\r\n", &rest)) {
    g_autofree char *quoted = g_strndup(g_strstrip(line), 60);
    gboolean valid = TRUE;

    if (*line == '#' || !*line)
      continue;
    if (n_signals < 0)
      valid = parse_record_line(self, line, &n_signals, &n_segments);
    else if (self->segments->len < n_segments)
      valid = add_segment(self, line);
    else if (n_segments == 0 && self->signals->len < n_signals)
      valid = add_signal(self, line);
    if (!valid)
      return myaku_file_fail(error, MYAKU_ERROR_DAMAGED,
                             _("“%s” is not a valid line of a WFDB header"), quoted);
    if (n_signals > MYAKU_FILE_MAX_CHANNELS)
      return myaku_file_fail(error, MYAKU_ERROR_UNSUPPORTED,
                             _("The file has more than the limit of %d channels"),
                             MYAKU_FILE_MAX_CHANNELS);
  }
  if (n_segments > 0 ? self->segments->len < n_segments : self->signals->len != n_signals)
    return myaku_file_fail(error, MYAKU_ERROR_DAMAGED,
                           _("The WFDB header is cut off: it does not describe all its signals"));
  return TRUE;
}

MyakuWfdbHeader *
myaku_wfdb_header_read(const char *path, GError **error)
{
  g_autoptr(MyakuWfdbHeader) self = g_new0(MyakuWfdbHeader, 1);
  g_autoptr(MyakuBytes) bytes = myaku_bytes_open(path, error);
  gsize length;
  g_autofree char *text =
      bytes ? myaku_bytes_read_head(bytes, MAX_HEADER_BYTES, &length, error) : NULL;

  self->signals = g_array_new(FALSE, FALSE, sizeof(MyakuWfdbSignal));
  self->segments = g_array_new(FALSE, FALSE, sizeof(MyakuWfdbSegment));
  g_array_set_clear_func(self->signals, clear_signal);
  g_array_set_clear_func(self->segments, clear_segment);
  return text && parse_lines(self, text, error) ? g_steal_pointer(&self) : NULL;
}

void
myaku_wfdb_header_free(MyakuWfdbHeader *self)
{
  g_array_unref(self->signals);
  g_array_unref(self->segments);
  g_free(self);
}
