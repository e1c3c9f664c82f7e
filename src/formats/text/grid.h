/* The form of a table of numbers, as far as the start of the file shows it: where the data begins,
 * what separates the cells, and what each column is called. What they mean is for layout.h. */
#pragma once

#include "core/role.h"
#include "formats/text/lines.h"

typedef enum {
  MYAKU_CELL_EMPTY,
  MYAKU_CELL_TEXT,
  MYAKU_CELL_NUMBER,
  MYAKU_CELL_LABELLED, /* a number after its name, as in "ecg:512" */
  MYAKU_CELL_CLOCK,    /* a time of day, perhaps with its date */
  MYAKU_N_CELL_KINDS,
} MyakuCellKind;

typedef struct {
  char *name; /* empty where the file gives none, like the unit */
  char *unit;
  MyakuCellKind kind;
  MyakuRole role; /* where the titles tell it, and not the name */
  char decimal_mark;
  char *first_text; /* of the first row */
} MyakuColumn;

typedef struct {
  char separator;
  guint first_line;  /* of the data, from 0 */
  GPtrArray *titles; /* the lines above it */
  guint first_stray; /* the titles from here on seem to be damaged rows */
  guint n_strays;
  GPtrArray *preview;   /* the first lines of the data */
  gboolean ragged;      /* rows differ in their number of cells */
  gboolean lacks_names; /* the header ends before the columns of values do */
  MyakuColumn *columns;
  guint n_columns;
} MyakuGrid;

/* A file that holds its samples in one long row is unrolled, to be read as one column. */
MyakuGrid *myaku_grid_new(MyakuLines *lines, GError **error);
void myaku_grid_free(MyakuGrid *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuGrid, myaku_grid_free)
