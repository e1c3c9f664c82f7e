#include "formats/text/lines.h"

#include <errno.h>
#include <glib/gi18n-lib.h>

#include "formats/text/encoding.h"

#define MAX_LINE_BYTES (MYAKU_LINE_MAX_KILOBYTES << 10)
#define CHUNK_BYTES (64 << 10)
/* No encoding grows more than threefold on its way to UTF-8. */
#define BUFFER_BYTES (MAX_LINE_BYTES + 3 * CHUNK_BYTES + 1)
#define SNIFFED_BYTES 512
#define REPLACEMENT "\uFFFD"
#define NO_CONVERTER ((GIConv)-1)

struct _MyakuLines {
  MyakuBytes *bytes;
  MyakuEncoding encoding;
  GIConv converter;
  char *chunk;
  guint unrolled_line;
  char unrolled_separator; /* 0 for none */
  gboolean drops_quotes;

  gint64 offset;
  char *buffer;
  gsize start;
  gsize end;
  gboolean after_return; /* the last byte taken was a carriage return */
  guint n_line_ends;     /* counted only while unrolling */
  gint64 number;
  gboolean unended;
  GError *failure;
};

static gsize
convert(MyakuLines *self, gsize length, char *to)
{
  gboolean is_last = self->offset + (gint64)length >= self->bytes->size || length < CHUNK_BYTES;
  gsize unit = g_str_has_prefix(self->encoding.name, "UTF-16") ? 2 : 1;
  char *in = self->chunk;
  char *out = to;
  gsize in_left = length;
  gsize out_left = 3 * length;

  while (g_iconv(self->converter, &in, &in_left, &out, &out_left) == (gsize)-1 && errno == EILSEQ &&
         in_left >= unit && out_left >= strlen(REPLACEMENT)) {
    out = g_stpcpy(out, REPLACEMENT);
    out_left -= strlen(REPLACEMENT);
    in += unit;
    in_left -= unit;
  }
  /* A character that the chunk splits is read again. */
  self->offset += (gint64)(is_last || in_left == length ? length : length - in_left);
  return out - to;
}

/* Drops NULs, which fixed-width exports and power cuts leave, and makes every line end "\n". */
static gsize
tidy(MyakuLines *self, char *text, gsize length)
{
  char *to = text;

  if (!self->after_return && !memchr(text, '\r', length) && !memchr(text, '\0', length))
    return length;
  for (const char *from = text; from < text + length; from++) {
    char byte = *from;

    *to = byte == '\r' ? '\n' : byte;
    to += byte != '\0' && !(byte == '\n' && self->after_return);
    self->after_return = byte == '\r';
  }
  return to - text;
}

static void
unroll(MyakuLines *self, char *text, gsize length)
{
  for (char *at = text; at < text + length && !self->failure; at++) {
    if (*at == '\n')
      self->n_line_ends++;
    else if (self->n_line_ends == self->unrolled_line && *at == self->unrolled_separator)
      *at = '\n';
    else if (*at == '[' || *at == ']')
      *at = ' ';
    else if (self->n_line_ends > self->unrolled_line && g_ascii_isdigit(*at))
      myaku_file_fail(&self->failure, MYAKU_ERROR_UNSUPPORTED,
                      _("The file has several very long rows. Save each signal as a column"));
  }
}

/* Adds a chunk to what is left in the buffer. FALSE at the end or on failure. */
static gboolean
fill(MyakuLines *self)
{
  if (self->failure || self->offset >= self->bytes->size)
    return FALSE;
  self->end -= self->start;
  memmove(self->buffer, self->buffer + self->start, self->end);
  self->start = 0;

  char *text = self->buffer + self->end;
  gboolean converts = self->converter != NO_CONVERTER;
  gsize length = MIN(CHUNK_BYTES, self->bytes->size - self->offset);

  if (!myaku_bytes_read_all(self->bytes, self->offset, converts ? self->chunk : text, length,
                            &self->failure))
    return FALSE;
  if (converts)
    length = convert(self, length, text);
  else
    self->offset += (gint64)length;
  length = tidy(self, text, length);
  for (gsize i = 0; self->drops_quotes && i < length; i++)
    text[i] = text[i] == '"' ? ' ' : text[i];
  if (self->unrolled_separator)
    unroll(self, text, length);
  self->end += length;
  return !self->failure;
}

static const char *
name_foreign_kind(const char *head, gsize length)
{
  static const struct {
    const char *signature;
    const char *message;
  } kinds[] = {
      {"PK\3\4", N_("This is a spreadsheet or a ZIP archive. Save it as CSV, or unpack it")},
      {"\xD0\xCF\x11\xE0", N_("This is an Office document. Save it as CSV")},
      {"\x1F\x8B", N_("This file is compressed. Unpack it first")},
      {"%PDF", N_("This is a PDF document, which holds no samples")},
      {"\x89PNG", N_("This is a picture, which holds no samples")},
      {"\xFF\xD8\xFF", N_("This is a picture, which holds no samples")},
      {"SQLite format", N_("This is a database, not a recording")},
      {"MATLAB", N_("This MATLAB file can be read only with its WFDB header (.hea) beside it")},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(kinds); i++)
    if (g_str_has_prefix(head, kinds[i].signature))
      return _(kinds[i].message);
  return length == 0 ? _("The file is empty") : NULL;
}

static gboolean
check_is_text(MyakuLines *self, GError **error)
{
  guint n_controls = 0;

  myaku_lines_rewind(self);
  fill(self);
  for (gsize i = 0; i < MIN(self->end, SNIFFED_BYTES); i++)
    n_controls += g_ascii_iscntrl(self->buffer[i]) && !strchr("\t\n\f\033", self->buffer[i]);
  if (!myaku_lines_finish(self, error))
    return FALSE;
  if (n_controls * 50 > MIN(self->end, SNIFFED_BYTES) + 50)
    return myaku_file_fail(error, MYAKU_ERROR_UNSUPPORTED,
                           _("The file is not in a known format: WFDB, EDF, BDF or a text table"));
  return TRUE;
}

static gboolean
choose_encoding(MyakuLines *self, const char *given, gsize probe_bytes, GError **error)
{
  gsize length;
  g_autofree char *head = myaku_bytes_read_head(self->bytes, probe_bytes, &length, error);

  if (!head)
    return FALSE;

  const char *foreign = name_foreign_kind(head, length);

  if (foreign)
    return myaku_file_fail(error, MYAKU_ERROR_UNSUPPORTED, "%s", foreign);
  self->encoding = myaku_encoding_detect(head, length);
  if (given && self->encoding.mark_length == 0)
    self->encoding = (MyakuEncoding){g_intern_string(given), 0, TRUE};
  if (g_str_equal(self->encoding.name, "UTF-8"))
    return TRUE;
  self->converter = g_iconv_open("UTF-8", self->encoding.name);
  self->chunk = g_malloc(CHUNK_BYTES);
  return self->converter != NO_CONVERTER ||
         myaku_file_fail(error, MYAKU_ERROR_INVALID, _("The encoding “%s” is not known"),
                         self->encoding.name);
}

MyakuLines *
myaku_lines_open(const char *path, const char *encoding, gsize probe_bytes, GError **error)
{
  g_autoptr(MyakuLines) self = g_new0(MyakuLines, 1);

  self->converter = NO_CONVERTER;
  self->buffer = g_malloc(BUFFER_BYTES + 1);
  self->bytes = myaku_bytes_open(path, error);
  if (!self->bytes || !choose_encoding(self, encoding, probe_bytes, error) ||
      !check_is_text(self, error))
    return NULL;
  myaku_lines_rewind(self);
  return g_steal_pointer(&self);
}

void
myaku_lines_free(MyakuLines *self)
{
  if (self->converter != NO_CONVERTER)
    g_iconv_close(self->converter);
  g_clear_pointer(&self->bytes, myaku_bytes_close);
  g_clear_error(&self->failure);
  g_free(self->chunk);
  g_free(self->buffer);
  g_free(self);
}

gint64
myaku_lines_get_size(const MyakuLines *self)
{
  return self->bytes->size;
}

gboolean
myaku_lines_is_encoding_certain(const MyakuLines *self)
{
  return self->encoding.certain;
}

void
myaku_lines_rewind(MyakuLines *self)
{
  self->offset = self->encoding.mark_length;
  self->start = 0;
  self->end = 0;
  self->after_return = FALSE;
  self->n_line_ends = 0;
  self->number = 0;
  self->unended = FALSE;
}

void
myaku_lines_unroll(MyakuLines *self, guint line, char separator)
{
  self->unrolled_line = line;
  self->unrolled_separator = separator;
  myaku_lines_rewind(self);
}

void
myaku_lines_drop_quotes(MyakuLines *self)
{
  self->drops_quotes = TRUE;
  myaku_lines_rewind(self);
}

const char *
myaku_lines_peek(MyakuLines *self, gboolean *is_whole)
{
  myaku_lines_rewind(self);
  while (self->end < MAX_LINE_BYTES && fill(self))
    continue;
  self->buffer[self->end] = '\0';
  *is_whole = self->offset >= self->bytes->size;
  return self->buffer;
}

/* Reads on until the buffer holds the end of a line, and returns it. */
static char *
fill_line(MyakuLines *self)
{
  char *end = NULL;

  while (!end) {
    if (self->end - self->start > MAX_LINE_BYTES && !self->failure)
      myaku_file_fail(&self->failure, MYAKU_ERROR_UNSUPPORTED,
                      _("Line %ld is longer than the limit of %d kB"), (long)self->number + 1,
                      MYAKU_LINE_MAX_KILOBYTES);
    if (!fill(self))
      break;
    end = memchr(self->buffer, '\n', self->end);
  }
  if (end || self->failure || self->start == self->end)
    return end;
  self->unended = TRUE;
  return self->buffer + self->end++;
}

const char *
myaku_lines_next(MyakuLines *self)
{
  char *end = memchr(self->buffer + self->start, '\n', self->end - self->start);

  if (G_UNLIKELY(!end) && !(end = fill_line(self)))
    return NULL;

  const char *line = self->buffer + self->start;

  *end = '\0';
  self->start = end + 1 - self->buffer;
  self->number++;
  return line;
}

gboolean
myaku_lines_finish(MyakuLines *self, GError **error)
{
  if (self->failure)
    g_propagate_error(error, g_error_copy(self->failure));
  return !self->failure;
}

gint64
myaku_lines_get_number(const MyakuLines *self)
{
  return self->number;
}

gboolean
myaku_lines_is_unended(const MyakuLines *self)
{
  return self->unended;
}

double
myaku_lines_get_fraction(const MyakuLines *self)
{
  return (double)self->offset / (double)self->bytes->size;
}
