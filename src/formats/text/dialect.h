/* Works out what separates the cells in rows of numbers. */
#pragma once

#include "formats/text/grid.h"

/* As in "ir:512", "ir=512" and "IR[512]". */
#define MYAKU_CELL_LABEL_ENDS ":=["

MyakuCellKind myaku_cell_get_kind(const char *text);
/* Where the number of a MYAKU_CELL_LABELLED cell begins; NULL if there is no such label. */
const char *myaku_cell_skip_label(const char *text);

/* `body` holds some of the data's lines; `above` is the last line of words before them, or NULL. */
char myaku_dialect_find_separator(const GPtrArray *body, const char *above);
/* Whether each row of several numbers is quoted as a whole. */
gboolean myaku_dialect_wraps_rows(const GPtrArray *body);
/* Whether commas stand both between the numbers and within them. */
gboolean myaku_dialect_splits_numbers(const GPtrArray *body, const char *above);
