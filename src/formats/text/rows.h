/* Reads a table of numbers row by row, fast. */
#pragma once

#include "core/source.h"
#include "formats/text/grid.h"
#include "formats/text/numbers.h"

typedef struct {
  const MyakuGrid *grid;
  gboolean *wanted;      /* by column: all that hold values, until the caller strikes some out */
  MyakuNumber *cells;    /* of the last row; NAN where there is no value. Clock times are seconds */
  const char *line;      /* the last row as text */
  gboolean awaits_total; /* a lone column has a total's value below its label */

  gint64 n_unreadable; /* cells that held something other than a number */
  gint64 first_unreadable_line;
  gboolean cut_off;
} MyakuRows;

MyakuRows *myaku_rows_new(const MyakuGrid *grid);
void myaku_rows_free(MyakuRows *self);

/* FALSE for a line that is no row: a blank line, a comment or a total. */
gboolean myaku_rows_parse(MyakuRows *self, const char *line);
/* Parses the next row of the file. FALSE at its end or on failure: see myaku_lines_finish(). */
gboolean myaku_rows_next(MyakuRows *self, MyakuLines *lines);
/* Tells of a damaged start, unreadable cells and a cut-off end. */
void myaku_rows_warn(const MyakuRows *self, MyakuSource *source);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuRows, myaku_rows_free)
