#include "formats/wfdb/annotations.h"

#include "formats/bytes.h"

#define MAX_FILE_BYTES (64 << 20)
#define VALUE_BITS 10

/* Codes from SKIP on are not annotations: they move the clock or amend the last annotation. */
enum {
  CODE_SKIP = 59,
  CODE_NOTE = 63,
};

#define BIT(code) (G_GUINT64_CONSTANT(1) << (code))
/* Normal, and left, right or unspecified bundle branch block. */
#define SINUS_CODES (BIT(1) | BIT(2) | BIT(3) | BIT(25))
#define BEAT_CODES ((BIT(14) - BIT(1)) | BIT(25) | BIT(30) | BIT(34) | BIT(35) | BIT(38) | BIT(41))

gboolean
myaku_wfdb_code_is_beat(guint code)
{
  return code < CODE_SKIP && (BEAT_CODES & BIT(code));
}

gboolean
myaku_wfdb_code_is_sinus_beat(guint code)
{
  return code < CODE_SKIP && (SINUS_CODES & BIT(code));
}

static guint32
word_at(const guint8 *bytes)
{
  return bytes[0] | (guint32)bytes[1] << 8;
}

static void
clear_annotation(gpointer data)
{
  g_free(((MyakuWfdbAnnotation *)data)->note);
}

static void
amend_last(GArray *annotations, const guint8 *note, gsize length)
{
  if (annotations->len == 0)
    return;

  MyakuWfdbAnnotation *last =
      &g_array_index(annotations, MyakuWfdbAnnotation, annotations->len - 1);

  g_free(last->note);
  last->note = g_strndup((const char *)note, length);
}

static GArray *
parse_annotations(const guint8 *bytes, gsize length)
{
  GArray *annotations = g_array_new(FALSE, FALSE, sizeof(MyakuWfdbAnnotation));
  gint64 sample = 0;

  g_array_set_clear_func(annotations, clear_annotation);
  for (gsize at = 0; at + 2 <= length && word_at(bytes + at) != 0;) {
    guint code = word_at(bytes + at) >> VALUE_BITS;
    guint value = word_at(bytes + at) & (BIT(VALUE_BITS) - 1);
    gsize extra = code == CODE_SKIP ? 4 : code == CODE_NOTE ? value + value % 2 : 0;

    at += 2;
    if (at + extra > length)
      break;
    if (code == CODE_SKIP) {
      sample += (gint32)(word_at(bytes + at) << 16 | word_at(bytes + at + 2));
    } else if (code == CODE_NOTE) {
      amend_last(annotations, bytes + at, value);
    } else if (code < CODE_SKIP) {
      sample += value;
      g_array_append_vals(annotations, &(MyakuWfdbAnnotation){sample, code}, 1);
    }
    at += extra;
  }
  return annotations;
}

GArray *
myaku_wfdb_read_annotations(const char *path, GError **error)
{
  g_autoptr(MyakuBytes) bytes = myaku_bytes_open(path, error);
  gsize length;
  g_autofree char *content =
      bytes ? myaku_bytes_read_head(bytes, MAX_FILE_BYTES, &length, error) : NULL;

  return content ? parse_annotations((const guint8 *)content, length) : NULL;
}
