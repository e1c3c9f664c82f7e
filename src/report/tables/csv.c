#include "report/tables/csv.h"

#include <math.h>

#define FLUSH_BYTES 65536
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"
/* Below this, a whole number of the last decimal's units fits 64 bits. */
#define LARGEST_FIXED 1e18

struct _MyakuCsv {
  MyakuWholeFile *file;
  GString *pending;
  gboolean row_begun;
};

MyakuCsv *
myaku_csv_new(MyakuWholeFile *file, gboolean with_byte_order_mark)
{
  MyakuCsv *self = g_new0(MyakuCsv, 1);

  self->file = file;
  self->pending = g_string_new(with_byte_order_mark ? BYTE_ORDER_MARK : "");
  return self;
}

void
myaku_csv_free(MyakuCsv *self)
{
  g_string_free(self->pending, TRUE);
  g_free(self);
}

static void
begin_cell(MyakuCsv *self)
{
  if (self->row_begun)
    g_string_append_c(self->pending, ',');
  self->row_begun = TRUE;
}

/* Spreadsheets skip leading space, and Japanese ones take the full-width signs too. */
static gboolean
starts_like_formula(const char *text)
{
  g_autofree char *plain = g_utf8_normalize(text, -1, G_NORMALIZE_NFKC);

  return plain && *g_strchug(plain) && strchr("=+-@", *plain);
}

void
myaku_csv_add_text(MyakuCsv *self, const char *text)
{
  g_autoptr(GString) cell = g_string_new(starts_like_formula(text) ? "'" : "");

  /* Where the list separator is a semicolon, a spreadsheet begins a cell there despite quotes. */
  for (const char *at = text; *at; at++) {
    g_string_append_c(cell, *at);
    if (strchr(";\t\r\n", *at) && !g_ascii_isspace(at[1]) && starts_like_formula(at + 1))
      g_string_append_c(cell, '\'');
  }
  begin_cell(self);
  if (strpbrk(cell->str, ",;\"\t\r\n")) {
    g_string_replace(cell, "\"", "\"\"", 0);
    g_string_append_printf(self->pending, "\"%s\"", cell->str);
  } else {
    g_string_append(self->pending, cell->str);
  }
}

/* A day's waveforms are a hundred million numbers, too many for printf(). */
void
myaku_csv_add_number(MyakuCsv *self, double value, guint decimals)
{
  static const double powers[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};
  char digits[G_ASCII_DTOSTR_BUF_SIZE];
  char *start = digits + sizeof digits;
  double scaled = fabs(value) * powers[decimals];

  begin_cell(self);
  if (isnan(value))
    return;
  if (scaled >= LARGEST_FIXED) {
    g_string_append(self->pending, g_ascii_dtostr(digits, sizeof digits, value));
    return;
  }

  guint64 units = (guint64)llrint(scaled);

  if (value < 0 && units > 0)
    g_string_append_c(self->pending, '-');
  for (guint place = 0; units > 0 || place <= decimals; place++, units /= 10) {
    if (place == decimals && decimals > 0)
      *--start = '.';
    *--start = (char)('0' + units % 10);
  }
  g_string_append_len(self->pending, start, digits + sizeof digits - start);
}

gboolean
myaku_csv_finish(MyakuCsv *self, GError **error)
{
  gboolean written =
      myaku_whole_file_write(self->file, self->pending->str, self->pending->len, error);

  g_string_truncate(self->pending, 0);
  return written;
}

gboolean
myaku_csv_end_row(MyakuCsv *self, GError **error)
{
  g_string_append_len(self->pending, "\r\n", 2);
  self->row_begun = FALSE;
  return self->pending->len < FLUSH_BYTES || myaku_csv_finish(self, error);
}

char *
myaku_csv_make_heading(const char *name, const char *tag, const char *unit)
{
  GString *heading = g_string_new(name);

  if (tag && *tag)
    g_string_append_printf(heading, " (%s)", tag);
  if (unit && *unit)
    g_string_append_printf(heading, " [%s]", unit);
  return g_string_free(heading, FALSE);
}
