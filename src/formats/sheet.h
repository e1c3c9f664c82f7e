/* A small table of text, held whole: a cuff diary, a patient list, a calibration. Encoding,
 * separator, quoting and decimal mark are worked out. Rows without content are left out. */
#pragma once

#include "formats/dates.h"

#define MYAKU_SHEET_MAX_MEGABYTES 32
#define MYAKU_SHEET_MAX_TITLE_ROWS 100

typedef struct _MyakuSheet MyakuSheet;

/* `encoding` is NULL to work it out. Messages begin with the file's name. */
MyakuSheet *myaku_sheet_read(const char *path, const char *encoding, GError **error);
/* Only as many rows as may precede the header, to tell what a file holds. NULL if it is no text. */
MyakuSheet *myaku_sheet_read_head(const char *path);
void myaku_sheet_free(MyakuSheet *self);

guint myaku_sheet_count_rows(const MyakuSheet *self);
/* Up to the row's last cell that is not empty. */
guint myaku_sheet_count_cells(const MyakuSheet *self, guint row);
/* With the empty ones at its end. */
guint myaku_sheet_count_written_cells(const MyakuSheet *self, guint row);
/* Whether the file ends in its last row, with no line break. */
gboolean myaku_sheet_is_unended(const MyakuSheet *self);
/* The row's line in the file, from 1, for messages. */
guint myaku_sheet_get_line(const MyakuSheet *self, guint row);

/* Trimmed UTF-8. Empty for a column that the row lacks, or for -1. */
const char *myaku_sheet_get_text(const MyakuSheet *self, guint row, int column);
void myaku_sheet_set_text(MyakuSheet *self, guint row, int column, const char *text);
/* FALSE unless the cell is a finite number, perhaps with a unit after it. */
gboolean myaku_sheet_get_number(MyakuSheet *self, guint row, int column, double *value);

/* Finds the row that names the columns, below any titles. Each of `names` lists a column's words
 * as myaku_label_has() takes them: "sys|systolic|最高血圧". Fills in `columns`, with -1 for those
 * that are absent. FALSE if no row has the first `n_required`. */
gboolean myaku_sheet_find_header(const MyakuSheet *self, const char *const *names, guint n_names,
                                 guint n_required, guint *row, int *columns);

/* The first column from `from` on whose cell in this row has one of the words, or -1. */
int myaku_sheet_find_column(const MyakuSheet *self, guint row, int from, const char *words);

/* The only order that fits the column's dates from `first_row` on; unknown if several or none do.
 */
MyakuDateOrder myaku_sheet_find_date_order(const MyakuSheet *self, guint first_row, int column);
/* As myaku_date_parse(), with the time of day from `time_column` unless that is -1. A row with a
 * time and no day has the day above it; a word such as "morning" gives no time. Also takes the
 * numbers that spreadsheets and Unix keep for dates. */
gboolean myaku_sheet_get_date(MyakuSheet *self, guint row, int column, int time_column,
                              MyakuDateOrder order, MyakuDate *date, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuSheet, myaku_sheet_free)
