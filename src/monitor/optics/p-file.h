#pragma once

#include "analysis/optics/p-table.h"

/* Reads a text table with a column of p and one of SpO2, in either order, as a list of at least one
 * point. With further columns, a header must name these two. */
GArray *myaku_p_file_read(const char *path, GError **error);
