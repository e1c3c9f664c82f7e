/* The cells of a line. A separator of ' ' stands for any run of blanks, and 0 for none. */
#pragma once

#include <glib.h>

/* In order of preference: the comma is last because it may be a decimal mark. */
#define MYAKU_CELL_SEPARATORS "\t;|,"

/* Where the cell that begins here ends: at its separator or at the end of the line. */
const char *myaku_cell_find_end(const char *cell, char separator);
/* The cell's text without quotes, outer blanks and control codes, as composed UTF-8. */
char *myaku_cell_dup(const char *cell, const char *end);

/* Empty cells at the end are left out. */
char **myaku_cells_split(const char *line, char separator);
guint myaku_cells_count(const char *line, char separator);
/* Whether the last cell opens a quote that a later line must close. */
gboolean myaku_cells_end_in_quotes(const char *line, char separator);

static inline const char *
myaku_cell_skip_blanks(const char *at, char separator)
{
  while (*at == ' ' || (*at == '\t' && separator != '\t'))
    at++;
  return at;
}
/* Whether one pair of quotes encloses the line: a spreadsheet that expected another separator
 * takes each row for one cell, and saves it so. */
gboolean myaku_cells_are_wrapped(const char *line);
