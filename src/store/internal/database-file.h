/* The database as a file: telling ours from others without touching it, and making a new one. */
#pragma once

#include <glib.h>

/* Fails unless the file is a Myaku database of a format that this version reads, and seems sound.
 * Otherwise sets `format`. The file is not written to. */
gboolean myaku_database_inspect(const char *path, guint *format, GError **error);

/* Leaves a database of today's format at the path: a new one, or the one there if it passes. */
gboolean myaku_database_prepare(const char *path, GError **error);

/* Removes or renames the file together with SQLite's journals. */
void myaku_database_remove(const char *path);
gboolean myaku_database_rename(const char *path, const char *new_path, GError **error);

/* Sets an error from errno about a file that could not be written. Returns FALSE. */
gboolean myaku_set_write_error(GError **error, const char *path);
