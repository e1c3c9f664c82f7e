#include "formats/sheet.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "formats/labels.h"
#include "formats/text/cells.h"
#include "formats/text/lines.h"
#include "formats/text/numbers.h"

#define MAX_BYTES (MYAKU_SHEET_MAX_MEGABYTES << 20)
#define HEAD_BYTES (64 << 10)
#define MAX_CELL_LINES 50
#define SAMPLED_ROWS 1000
#define MAX_ROWS_OF_DAY 100
#define DAY_S 86400
/* Spreadsheets count days from 30 December 1899. Lower numbers are more likely years or ages. */
#define SERIAL_OF_1970 25569
#define MIN_SERIAL 3000
#define MAX_SERIAL 80000
#define MIN_UNIX_S 1e9
#define MAX_UNIX_S 4e9

typedef struct {
  guint line;
  guint n_cells;
  guint n_written; /* with the empty ones at its end */
  char **cells;
} Row;

struct _MyakuSheet {
  GArray *rows;
  GByteArray *decimal_marks; /* by column; 0 until it is needed */
  gboolean is_unended;
};

static void
clear_row(gpointer data)
{
  g_strfreev(((Row *)data)->cells);
}

static char *
unwrap_line(const char *line)
{
  if (!myaku_cells_are_wrapped(line))
    return g_strdup(line);

  GString *inner = g_string_new_len(line + 1, (gssize)strlen(line) - 2);

  g_string_replace(inner, "\"\"", "\"", 0);
  return g_string_free(inner, FALSE);
}

static GPtrArray *
read_lines(const char *path, const char *encoding, gboolean whole, gboolean *is_unended,
           GError **error)
{
  g_autoptr(MyakuLines) reader =
      myaku_lines_open(path, encoding, whole ? MAX_BYTES : HEAD_BYTES, error);
  g_autoptr(GPtrArray) lines = g_ptr_array_new_with_free_func(g_free);
  const char *line;

  if (!reader)
    return NULL;
  if (whole && myaku_lines_get_size(reader) > MAX_BYTES) {
    myaku_file_fail(error, MYAKU_ERROR_UNSUPPORTED,
                    _("The table is larger than the limit of %d MB"), MYAKU_SHEET_MAX_MEGABYTES);
    return NULL;
  }
  if (whole && !myaku_lines_is_encoding_certain(reader)) {
    myaku_file_fail(error, MYAKU_ERROR_AMBIGUOUS,
                    _("The text’s encoding is not recognised.\nSave the file as UTF-8, "
                      "or name the encoding with --encoding"));
    return NULL;
  }
  while ((whole || lines->len < MYAKU_SHEET_MAX_TITLE_ROWS) && (line = myaku_lines_next(reader))) {
    g_ptr_array_add(lines, unwrap_line(line));
    *is_unended = myaku_lines_is_unended(reader);
  }
  return myaku_lines_finish(reader, error) ? g_steal_pointer(&lines) : NULL;
}

/* The separator that gives most lines one number of cells. */
static char
find_separator(const GPtrArray *lines)
{
  guint n_lines = MIN(lines->len, SAMPLED_ROWS);
  guint best_count = 0;
  char best = '\0';

  for (const char *separator = MYAKU_CELL_SEPARATORS; *separator; separator++) {
    guint widths[64] = {0};

    for (guint i = 0; i < n_lines; i++) {
      guint width = MIN(myaku_cells_count(lines->pdata[i], *separator), G_N_ELEMENTS(widths) - 1);

      if (width > 1 && ++widths[width] > best_count) {
        best_count = widths[width];
        best = *separator;
      }
    }
  }
  return best;
}

/* Joins the lines of a quoted cell. A quote that never closes is only a character. */
static char *
join_row(const GPtrArray *lines, char separator, guint *at)
{
  g_autoptr(GString) text = g_string_new(lines->pdata[*at]);

  for (guint last = *at; last < *at + MAX_CELL_LINES;) {
    if (!myaku_cells_end_in_quotes(text->str, separator)) {
      *at = last;
      return g_string_free(g_steal_pointer(&text), FALSE);
    }
    if (++last == lines->len)
      break;
    g_string_append_printf(text, "\n%s", (const char *)lines->pdata[last]);
  }
  return g_strdup(lines->pdata[*at]);
}

/* A rule or a fence of Markdown, or a row of units where no column has one. */
static gboolean
is_decoration(const char *text)
{
  return g_str_has_prefix(text, "```") || !text[strspn(text, "-=: " MYAKU_CELL_SEPARATORS)];
}

static void
add_row(MyakuSheet *self, guint line, const char *text, char separator)
{
  Row row = {.line = line, .cells = myaku_cells_split(text, separator)};

  row.n_cells = g_strv_length(row.cells);
  row.n_written = myaku_cells_count(text, separator);
  if (row.n_cells == 0 || is_decoration(text))
    clear_row(&row);
  else
    g_array_append_val(self->rows, row);
}

static MyakuSheet *
read_sheet(const char *path, const char *encoding, gboolean whole, GError **error)
{
  gboolean is_unended = FALSE;
  g_autoptr(GPtrArray) lines = read_lines(path, encoding, whole, &is_unended, error);

  if (!lines) {
    myaku_file_name_in_error(error, path);
    return NULL;
  }

  MyakuSheet *self = g_new0(MyakuSheet, 1);
  char separator = find_separator(lines);

  self->rows = g_array_new(FALSE, FALSE, sizeof(Row));
  g_array_set_clear_func(self->rows, clear_row);
  self->decimal_marks = g_byte_array_new();
  for (guint at = 0; at < lines->len; at++) {
    guint line = at + 1;
    g_autofree char *text = join_row(lines, separator, &at);
    guint n_rows = self->rows->len;

    if (line > 1 || !g_str_has_prefix(text, "sep="))
      add_row(self, line, text, separator);
    self->is_unended = is_unended && self->rows->len > n_rows;
  }
  return self;
}

MyakuSheet *
myaku_sheet_read(const char *path, const char *encoding, GError **error)
{
  return read_sheet(path, encoding, TRUE, error);
}

MyakuSheet *
myaku_sheet_read_head(const char *path)
{
  return read_sheet(path, NULL, FALSE, NULL);
}

void
myaku_sheet_free(MyakuSheet *self)
{
  g_array_unref(self->rows);
  g_byte_array_unref(self->decimal_marks);
  g_free(self);
}

guint
myaku_sheet_count_rows(const MyakuSheet *self)
{
  return self->rows->len;
}

guint
myaku_sheet_count_cells(const MyakuSheet *self, guint row)
{
  return g_array_index(self->rows, Row, row).n_cells;
}

guint
myaku_sheet_count_written_cells(const MyakuSheet *self, guint row)
{
  return g_array_index(self->rows, Row, row).n_written;
}

gboolean
myaku_sheet_is_unended(const MyakuSheet *self)
{
  return self->is_unended;
}

guint
myaku_sheet_get_line(const MyakuSheet *self, guint row)
{
  return g_array_index(self->rows, Row, row).line;
}

const char *
myaku_sheet_get_text(const MyakuSheet *self, guint row, int column)
{
  const Row *cells = &g_array_index(self->rows, Row, row);

  return column >= 0 && (guint)column < cells->n_cells ? cells->cells[column] : "";
}

void
myaku_sheet_set_text(MyakuSheet *self, guint row, int column, const char *text)
{
  Row *cells = &g_array_index(self->rows, Row, row);

  for (; *text && cells->n_cells <= (guint)column; cells->n_cells++) {
    cells->cells = g_renew(char *, cells->cells, cells->n_cells + 2);
    cells->cells[cells->n_cells] = g_strdup("");
    cells->cells[cells->n_cells + 1] = NULL;
  }
  if ((guint)column < cells->n_cells) {
    g_free(cells->cells[column]);
    cells->cells[column] = g_strdup(text);
  }
}

static char
get_decimal_mark(MyakuSheet *self, int column)
{
  while (self->decimal_marks->len <= (guint)column)
    g_byte_array_append(self->decimal_marks, (const guint8 *)"", 1);
  if (!self->decimal_marks->data[column]) {
    MyakuMarkVote vote = {0};

    for (guint row = 0; row < self->rows->len; row++)
      myaku_mark_vote_add(&vote, myaku_sheet_get_text(self, row, column));
    self->decimal_marks->data[column] = myaku_mark_vote_decide(&vote, NULL);
  }
  return (char)self->decimal_marks->data[column];
}

gboolean
myaku_sheet_get_number(MyakuSheet *self, guint row, int column, double *value)
{
  const char *text = myaku_sheet_get_text(self, row, column);
  MyakuNumber number;

  if (!*text || !myaku_number_parse(text, get_decimal_mark(self, column), &number))
    return FALSE;
  *value = number.value;
  return TRUE;
}

static gboolean
is_taken(const int *columns, guint n_names, int column)
{
  for (guint i = 0; i < n_names; i++)
    if (columns[i] == column)
      return TRUE;
  return FALSE;
}

/* A cell that is merged over two rows of a header has its text in the upper one. */
static GPtrArray *
fold_labels(const MyakuSheet *self, guint row)
{
  GPtrArray *labels = g_ptr_array_new_with_free_func(g_free);
  guint upper = row > 0 && myaku_sheet_count_cells(self, row - 1) > 1 ? row - 1 : row;
  guint n_cells = MAX(myaku_sheet_count_cells(self, row), myaku_sheet_count_cells(self, upper));

  for (int cell = 0; (guint)cell < n_cells; cell++) {
    const char *own = myaku_sheet_get_text(self, row, cell);

    g_ptr_array_add(labels, myaku_label_fold(*own ? own : myaku_sheet_get_text(self, upper, cell)));
  }
  return labels;
}

/* Whole labels are matched first, so that "name" does not take the column "first name". */
static guint
match_columns(const GPtrArray *labels, const char *const *names, guint n_names, int *columns)
{
  guint n_found = 0;

  for (guint i = 0; i < n_names; i++)
    columns[i] = -1;
  for (guint pass = 0; pass < 2; pass++) {
    for (guint i = 0; i < n_names; i++) {
      for (int cell = 0; columns[i] < 0 && (guint)cell < labels->len; cell++) {
        if (!is_taken(columns, n_names, cell) &&
            (pass == 0 ? myaku_label_is : myaku_label_has)(labels->pdata[cell], names[i])) {
          columns[i] = cell;
          n_found++;
        }
      }
    }
  }
  return n_found;
}

gboolean
myaku_sheet_find_header(const MyakuSheet *self, const char *const *names, guint n_names,
                        guint n_required, guint *row, int *columns)
{
  g_autofree int *found = g_new(int, n_names);
  guint most_found = 0;

  for (guint at = 0; at < MIN(self->rows->len, MYAKU_SHEET_MAX_TITLE_ROWS); at++) {
    g_autoptr(GPtrArray) labels = fold_labels(self, at);
    guint n_found = match_columns(labels, names, n_names, found);

    if (n_found > most_found && !is_taken(found, n_required, -1)) {
      most_found = n_found;
      *row = at;
      memcpy(columns, found, n_names * sizeof(int));
    }
  }
  return most_found > 0;
}

int
myaku_sheet_find_column(const MyakuSheet *self, guint row, int from, const char *words)
{
  for (int column = from; (guint)column < myaku_sheet_count_cells(self, row); column++) {
    g_autofree char *label = myaku_label_fold(myaku_sheet_get_text(self, row, column));

    if (myaku_label_has(label, words))
      return column;
  }
  return -1;
}

MyakuDateOrder
myaku_sheet_find_date_order(const MyakuSheet *self, guint first_row, int column)
{
  guint fitting = G_MAXUINT;

  for (guint row = first_row; row < self->rows->len; row++) {
    MyakuDate readings[MYAKU_DATE_MAX_READINGS];
    guint count = myaku_date_list_readings(myaku_sheet_get_text(self, row, column), readings);
    guint orders = 0;

    for (guint i = 0; i < count; i++)
      orders |= readings[i].order ? 1U << readings[i].order : 0;
    fitting &= orders ? orders : G_MAXUINT;
  }
  for (MyakuDateOrder order = MYAKU_DATE_ORDER_DMY; order <= MYAKU_DATE_ORDER_YMD; order++)
    if (fitting == 1U << order)
      return order;
  return MYAKU_DATE_ORDER_UNKNOWN;
}

static char *
format_unix_s(double unix_s, const char *format)
{
  g_autoptr(GDateTime) time = g_date_time_new_from_unix_utc(llround(unix_s));

  return g_date_time_format(time, format);
}

/* The cell's text, with a number that stands for a date or a time of day written out. */
static char *
spell_out(MyakuSheet *self, guint row, int column, gboolean is_time)
{
  const char *text = myaku_sheet_get_text(self, row, column);
  double value;

  if (text[strspn(text, "0123456789.,")] || !myaku_sheet_get_number(self, row, column, &value))
    return g_strdup(text);
  if (is_time)
    return value < 1 ? format_unix_s(value * DAY_S, "%T") : g_strdup(text);
  if (value >= MIN_SERIAL && value < MAX_SERIAL)
    return format_unix_s((value - SERIAL_OF_1970) * DAY_S, value == floor(value) ? "%F" : "%F %T");
  if (value >= MIN_UNIX_S * 1000 && value < MAX_UNIX_S * 1000)
    value /= 1000;
  return value >= MIN_UNIX_S && value < MAX_UNIX_S ? format_unix_s(value, "%F %TZ")
                                                   : g_strdup(text);
}

/* People write a day once for its several times. */
static guint
find_row_of_day(const MyakuSheet *self, guint row, int column, int time_column)
{
  for (guint at = row; at > 0 && row - at < MAX_ROWS_OF_DAY; at--)
    if (*myaku_sheet_get_text(self, at, column) || !*myaku_sheet_get_text(self, at, time_column))
      return strpbrk(myaku_sheet_get_text(self, at, column), "0123456789") ? at : row;
  return row;
}

gboolean
myaku_sheet_get_date(MyakuSheet *self, guint row, int column, int time_column, MyakuDateOrder order,
                     MyakuDate *date, GError **error)
{
  g_autofree char *day =
      spell_out(self, find_row_of_day(self, row, column, time_column), column, FALSE);
  g_autofree char *time = spell_out(self, row, time_column, TRUE);

  if (!myaku_date_parse(day, order, date, error))
    return FALSE;
  if (!*time || myaku_label_names_part_of_day(time) ||
      (date->has_time && (date->hour > 0 || date->minute > 0)))
    return TRUE;

  g_autofree char *both =
      g_strdup_printf("%d-%02d-%02d %s", date->year, date->month, date->day, time);

  return myaku_date_parse(both, order, date, error);
}
