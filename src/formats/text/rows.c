#include "formats/text/rows.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "formats/labels.h"
#include "formats/text/cells.h"
#include "formats/text/dialect.h"

typedef enum {
  CELL_READ,
  CELL_UNREADABLE,
  CELL_TOTAL,
} Outcome;

MyakuRows *
myaku_rows_new(const MyakuGrid *grid)
{
  MyakuRows *self = g_new0(MyakuRows, 1);

  self->grid = grid;
  self->wanted = g_new(gboolean, grid->n_columns);
  self->cells = g_new0(MyakuNumber, grid->n_columns);
  for (guint i = 0; i < grid->n_columns; i++)
    self->wanted[i] = grid->columns[i].kind != MYAKU_CELL_TEXT;
  return self;
}

void
myaku_rows_free(MyakuRows *self)
{
  g_free(self->wanted);
  g_free(self->cells);
  g_free(self);
}

static Outcome
read_odd_cell(const MyakuColumn *column, const char *cell, const char *end, MyakuNumber *number)
{
  if (cell == end || (end - cell == 3 && g_ascii_strncasecmp(cell, "nan", 3) == 0) ||
      (column->kind == MYAKU_CELL_CLOCK && myaku_number_parse_clock(cell, end, &number->value)))
    return CELL_READ;

  g_autofree char *text = myaku_cell_dup(cell, end);
  const char *labelled = column->kind == MYAKU_CELL_LABELLED ? myaku_cell_skip_label(text) : NULL;

  if (column->kind != MYAKU_CELL_CLOCK &&
      myaku_number_parse(labelled ? labelled : text, column->decimal_mark, number))
    return CELL_READ;
  number->value = NAN;
  if (myaku_label_names_total(text))
    return CELL_TOTAL;
  return myaku_number_is_missing(text) ? CELL_READ : CELL_UNREADABLE;
}

/* Returns the cell's end if it is a plain number, quoted or not. */
static inline const char *
read_plain_cell(const char *cell, char separator, char decimal_mark, MyakuNumber *number)
{
  gboolean quoted = *cell == '"';

  /* Between commas, only a quoted number can have a decimal comma. */
  const char *end = myaku_number_scan(
      cell + quoted, decimal_mark == separator && !quoted ? '\n' : decimal_mark, number);

  if (!end || (quoted && *end++ != '"'))
    return NULL;
  if (G_LIKELY(*end == separator || !*end) || (separator == ' ' && *end == '\t'))
    return end;
  end = myaku_cell_skip_blanks(end, separator);
  return *end == separator || !*end ? end : NULL;
}

static gboolean
is_row(const char *line)
{
  /* Spreadsheets' errors also begin with "#", but go on in capitals. */
  if (*line == '#')
    return g_ascii_isupper(line[1]) && !g_ascii_islower(line[2]);
  return line[strspn(line, " \t`\x1A")] != '\0';
}

gboolean
myaku_rows_parse(MyakuRows *self, const char *line)
{
  const MyakuGrid *grid = self->grid;
  char separator = grid->separator;
  const char *at = line;
  guint n_unreadable = 0;

  if ((guchar)(*line - '0') > 9 && *line != '-' && !is_row(line))
    return FALSE;
  if (G_UNLIKELY(self->awaits_total)) {
    self->awaits_total = FALSE;
    return FALSE;
  }
  for (guint i = 0; i < grid->n_columns; i++) {
    const MyakuColumn *column = &grid->columns[i];
    MyakuNumber *number = &self->cells[i];
    const char *cell = myaku_cell_skip_blanks(at, separator);
    const char *end = self->wanted[i] && column->kind != MYAKU_CELL_CLOCK
                          ? read_plain_cell(cell, separator, column->decimal_mark, number)
                          : NULL;

    if (!end) {
      end = myaku_cell_find_end(cell, separator);
      number->value = NAN;

      Outcome outcome = self->wanted[i] ? read_odd_cell(column, cell, end, number) : CELL_READ;

      if (outcome == CELL_TOTAL) {
        self->awaits_total = grid->n_columns == 1;
        return FALSE;
      }
      n_unreadable += outcome == CELL_UNREADABLE;
    }
    at = end + (*end != '\0');
  }
  self->line = line;
  self->n_unreadable += n_unreadable;
  return TRUE;
}

static gboolean
is_cut_off(const MyakuGrid *grid, const char *line)
{
  guint n_cells = myaku_cells_count(line, grid->separator);

  for (guint i = n_cells; i < grid->n_columns && !grid->ragged; i++)
    if (grid->columns[i].kind >= MYAKU_CELL_NUMBER)
      return TRUE;
  return FALSE;
}

gboolean
myaku_rows_next(MyakuRows *self, MyakuLines *lines)
{
  const char *line;

  while ((line = myaku_lines_next(lines))) {
    gint64 number = myaku_lines_get_number(lines);

    if (number <= self->grid->first_line || !myaku_rows_parse(self, line))
      continue;
    if (G_UNLIKELY(self->n_unreadable > 0 && self->first_unreadable_line == 0))
      self->first_unreadable_line = number;
    self->cut_off = myaku_lines_is_unended(lines) && is_cut_off(self->grid, line);
    return !self->cut_off;
  }
  return FALSE;
}

void
myaku_rows_warn(const MyakuRows *self, MyakuSource *source)
{
  if (self->grid->n_strays > 0)
    myaku_source_warn(source,
                      ngettext("%u row at the start is damaged and was left out (line %u)",
                               "%u rows at the start are damaged and were left out (from line %u)",
                               self->grid->n_strays),
                      self->grid->n_strays, self->grid->first_stray + 1);
  if (self->n_unreadable > 0)
    myaku_source_warn(source,
                      ngettext("%ld value is not a number and was left out (line %ld)",
                               "%ld values are not numbers and were left out (from line %ld)",
                               self->n_unreadable),
                      (long)self->n_unreadable, (long)self->first_unreadable_line);
  if (self->cut_off)
    myaku_source_warn(source, _("The file is cut off in its last line, which was left out"));
}
