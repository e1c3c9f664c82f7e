/* What grid.c and grid-header.c share. */
#pragma once

#include "formats/text/grid.h"

gboolean myaku_grid_line_is_blank(const char *line);
GPtrArray *myaku_grid_split_line(const MyakuGrid *self, const char *line);
/* How a line's cells agree with the columns that hold values. */
void myaku_grid_compare_line(const MyakuGrid *self, const char *line, guint *n_fitting,
                             guint *n_clashing);
/* Makes them at least so many. */
void myaku_grid_add_columns(MyakuGrid *self, guint count);

/* `head` holds the first lines of the file, and `first_line` is known. */
void myaku_grid_read_header(MyakuGrid *self, const GPtrArray *head);
