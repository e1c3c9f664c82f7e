#include "formats/text/encoding.h"

#include <string.h>

#define WIDE_SAMPLE_BYTES 1024
#define LONGEST_CHARACTER 4
/* Western text has no more accented letters than this in a row. */
#define MAX_WESTERN_RUN 3

static gboolean
is_high(char byte)
{
  return (guchar)byte >= 0x80;
}

static const char *
detect_unmarked_utf16(const char *bytes, gsize length)
{
  gsize n_units = MIN(length, WIDE_SAMPLE_BYTES) / 2;
  gsize n_little = 0;
  gsize n_big = 0;

  for (gsize i = 0; i < n_units; i++) {
    n_little += bytes[2 * i] && !bytes[2 * i + 1];
    n_big += !bytes[2 * i] && bytes[2 * i + 1];
  }
  return n_little * 2 > n_units ? "UTF-16LE" : n_big * 2 > n_units ? "UTF-16BE" : NULL;
}

static gboolean
is_mostly_utf8(const char *bytes, gsize length)
{
  gsize n_valid = 0;
  gsize n_invalid = 0;

  for (const char *at = bytes, *end = bytes + length; at < end;) {
    if (!is_high(*at)) {
      at++;
    } else if (g_unichar_validate(g_utf8_get_char_validated(at, end - at))) {
      at = g_utf8_next_char(at);
      n_valid++;
    } else {
      n_invalid += end - at++ >= LONGEST_CHARACTER;
    }
  }
  return n_valid >= n_invalid;
}

/* Read as Shift-JIS, an accented letter and its neighbour make a lone kanji inside a Western word.
 * Japanese has whole words of them, and mostly from the first level, which other double-byte
 * encodings do not reach. */
static gboolean
is_shift_jis(const char *bytes, gsize length)
{
  gsize n_read;
  g_autofree char *text = g_convert(bytes, (gssize)length, "UTF-8", "CP932", &n_read, NULL, NULL);
  gssize balance = 0;
  gboolean has_common = FALSE;
  gboolean has_rare = FALSE;

  for (gsize i = 0; text && i < length; i++) {
    guchar byte = bytes[i];
    gboolean is_common = byte > 0x80 && byte < 0xA0;
    gsize next = i + 1 + (is_common || byte >= 0xE0);
    char before = i > 0 ? bytes[i - 1] : ' ';
    char after = next < length ? bytes[next] : ' ';

    if (!is_high(bytes[i]))
      continue;
    if (is_high(after) || (is_common && byte <= 0x83))
      balance += 2;
    else if (!is_high(before))
      balance += g_ascii_isalpha(before) || g_ascii_isalpha(after) || !is_common ? -1 : 1;
    has_common |= is_common;
    has_rare |= byte >= 0xE0;
    i = next - 1;
  }
  return balance > 0 && (has_common || !has_rare);
}

static gboolean
could_be_western(const char *bytes, gsize length)
{
  guint run = 0;

  for (gsize i = 0; i < length && run <= MAX_WESTERN_RUN; i++)
    run = is_high(bytes[i]) ? run + 1 : 0;
  return run <= MAX_WESTERN_RUN;
}

MyakuEncoding
myaku_encoding_detect(const char *bytes, gsize length)
{
  static const struct {
    const char *mark;
    guint length;
    const char *name;
  } marks[] = {
      {"\xEF\xBB\xBF", 3, "UTF-8"},    {"\xFF\xFE\0\0", 4, "UTF-32LE"},
      {"\0\0\xFE\xFF", 4, "UTF-32BE"}, {"\xFF\xFE", 2, "UTF-16LE"},
      {"\xFE\xFF", 2, "UTF-16BE"},
  };
  const char *wide = detect_unmarked_utf16(bytes, length);

  for (gsize i = 0; i < G_N_ELEMENTS(marks); i++)
    if (length >= marks[i].length && memcmp(bytes, marks[i].mark, marks[i].length) == 0)
      return (MyakuEncoding){marks[i].name, marks[i].length, TRUE};
  if (wide)
    return (MyakuEncoding){wide, 0, TRUE};
  if (is_mostly_utf8(bytes, length))
    return (MyakuEncoding){"UTF-8", 0, TRUE};
  if (is_shift_jis(bytes, length))
    return (MyakuEncoding){"CP932", 0, TRUE};
  return (MyakuEncoding){"CP1252", 0, could_be_western(bytes, length)};
}

char *
myaku_encoding_repair(const char *text, gsize length)
{
  const char *end = text + length;
  const char *flaw;

  if (g_utf8_validate_len(text, length, NULL))
    return g_strndup(text, length);

  GString *repaired = g_string_new(NULL);

  for (; !g_utf8_validate_len(text, end - text, &flaw); text = flaw + 1) {
    g_autofree char *letter = g_convert(flaw, 1, "UTF-8", "CP1252", NULL, NULL, NULL);

    g_string_append_len(repaired, text, flaw - text);
    g_string_append(repaired, letter ? letter : "\uFFFD");
  }
  return g_string_free(g_string_append_len(repaired, text, end - text), FALSE);
}
