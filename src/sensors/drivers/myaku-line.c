#include "sensors/drivers/myaku-line.h"

#include <math.h>

#define CRC_POLYNOMIAL 0x1021
#define CRC_START 0xFFFF
#define TRAILER_LENGTH (sizeof "*0000" - 1)
#define FIRST_SAMPLE_FIELD 3
/* More could overflow, and no count or sample needs them. */
#define MAX_DIGITS 18

static guint16
compute_crc(const char *bytes, gsize size)
{
  guint16 crc = CRC_START;

  for (gsize i = 0; i < size; i++) {
    crc ^= (guint8)bytes[i] << 8;
    for (guint bit = 0; bit < 8; bit++)
      crc = crc << 1 ^ (crc & 0x8000 ? CRC_POLYNOMIAL : 0);
  }
  return crc;
}

char *
myaku_line_seal(const char *text)
{
  return g_strdup_printf("%s*%04X\n", text, compute_crc(text, strlen(text)));
}

void
myaku_line_send(MyakuDecoder *decoder, const char *format, ...)
{
  va_list arguments;

  va_start(arguments, format);
  g_autofree char *text = g_strdup_vprintf(format, arguments);
  va_end(arguments);

  g_autofree char *line = myaku_line_seal(text);

  myaku_decoder_write(decoder, line, strlen(line));
}

static gboolean
read_trailer(const char *trailer, guint *crc)
{
  *crc = 0;
  for (gsize i = 1; i < TRAILER_LENGTH; i++) {
    if (!g_ascii_isxdigit(trailer[i]))
      return FALSE;
    *crc = *crc << 4 | g_ascii_xdigit_value(trailer[i]);
  }
  return trailer[0] == '*';
}

/* Only these are tried behind junk, so that the CRC is not given many chances to pass by luck. */
static gboolean
begins_with_known_word(const char *text)
{
  static const char *const words[] = {"D ",      "SENSOR ", "CHANNEL ", "CONTROL ",
                                      "READY",   "VALUE ",  "STATE ",   "ERROR ",
                                      "MEMORY ", "BEGIN ",  "END "};

  for (gsize i = 0; i < G_N_ELEMENTS(words); i++)
    if (g_str_has_prefix(text, words[i]))
      return TRUE;
  return FALSE;
}

/* Cuts off the trailer, and returns the start of what it vouches for. */
static char *
find_body(char *text, gsize length)
{
  guint crc;

  if (length <= TRAILER_LENGTH || !read_trailer(text + length - TRAILER_LENGTH, &crc))
    return NULL;
  length -= TRAILER_LENGTH;
  text[length] = '\0';
  for (gsize at = 0; at < length; at++)
    if ((at == 0 || begins_with_known_word(text + at)) &&
        compute_crc(text + at, length - at) == crc)
      return text + at;
  return NULL;
}

static void
split(MyakuLine *self, char *body)
{
  char *rest = NULL;

  self->n_fields = self->n_options = 0;
  for (char *field = strtok_r(body, " ", &rest); field; field = strtok_r(NULL, " ", &rest)) {
    gboolean is_name = self->n_fields == 2 && myaku_line_is(self, "SENSOR");

    if (strchr(field, '=') && !is_name)
      self->options[self->n_options++] = field;
    else
      self->fields[self->n_fields++] = field;
    if (self->n_fields == 1 && myaku_line_is(self, "ERROR")) {
      self->fields[self->n_fields++] = rest ? rest : "";
      break;
    }
  }
}

gboolean
myaku_line_read(MyakuLine *self, MyakuDecoder *decoder, char *text, gsize length)
{
  char *body = find_body(text, length);

  if (body != text)
    myaku_decoder_count_error(decoder, body ? (gsize)(body - text) : length);
  if (!body)
    return FALSE;
  myaku_decoder_count_frame(decoder);
  split(self, body);
  return TRUE;
}

gboolean
myaku_line_is(const MyakuLine *self, const char *word)
{
  return self->n_fields > 0 && g_str_equal(self->fields[0], word);
}

gboolean
myaku_line_get_integer(const MyakuLine *self, guint field, gint64 *value)
{
  if (field >= self->n_fields)
    return FALSE;

  const char *text = self->fields[field];
  const char *digits = text + (*text == '-' || *text == '+');
  gsize count = 0;

  for (*value = 0; g_ascii_isdigit(digits[count]) && count < MAX_DIGITS; count++)
    *value = *value * 10 + (digits[count] - '0');
  if (*text == '-')
    *value = -*value;
  return count > 0 && digits[count] == '\0';
}

static gboolean
parse_number(const char *text, double *value)
{
  char *end;

  *value = g_ascii_strtod(text, &end);
  return end != text && *end == '\0' && isfinite(*value);
}

gboolean
myaku_line_get_number(const MyakuLine *self, guint field, double *value)
{
  return field < self->n_fields && parse_number(self->fields[field], value);
}

gboolean
myaku_line_get_option(const MyakuLine *self, const char *key, double *value)
{
  gsize length = strlen(key);

  for (guint i = 0; i < self->n_options; i++)
    if (g_str_has_prefix(self->options[i], key) && self->options[i][length] == '=')
      return parse_number(self->options[i] + length + 1, value);
  return FALSE;
}

gsize
myaku_line_get_samples(const MyakuLine *self, gint64 *index, gint32 *values)
{
  if (!myaku_line_get_integer(self, 2, index) || *index < 0)
    return 0;
  for (guint i = FIRST_SAMPLE_FIELD; i < self->n_fields; i++) {
    gint64 value;

    if (!myaku_line_get_integer(self, i, &value) || value < G_MININT32 || value > G_MAXINT32)
      return 0;
    values[i - FIRST_SAMPLE_FIELD] = (gint32)value;
  }
  return self->n_fields - FIRST_SAMPLE_FIELD;
}

const char *
myaku_line_get_state(const MyakuLine *self, double *value)
{
  static const struct {
    const char *name;
    double max;
  } states[] = {{MYAKU_STATE_LEAD_OFF, 1}, {MYAKU_STATE_PROBE_OFF, 1}, {MYAKU_STATE_BATTERY, 100}};

  if (!myaku_line_get_number(self, 2, value) || *value < 0)
    return NULL;
  for (gsize i = 0; i < G_N_ELEMENTS(states); i++)
    if (g_str_equal(self->fields[1], states[i].name) && *value <= states[i].max)
      return states[i].name;
  return NULL;
}
