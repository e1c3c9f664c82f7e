/* The database as a file: telling ours from others without touching it, and making a new one. */
#pragma once

#include "core/source.h"
#include "core/whole-file.h"
#include "store/internal/pool.h"

/* For a file that is only to be read. */
MyakuPool *myaku_database_open_untouched(const char *path);

/* Fails unless the file is a Myaku database of a format that this version reads, and seems sound.
 * Otherwise sets `format`. The file is not written to. */
gboolean myaku_database_inspect(const char *path, guint *format, GError **error);

/* Leaves a database of today's format at the path: a new one, or the one there if it passes. */
gboolean myaku_database_prepare(const char *path, GError **error);

/* Replaces all in one database by one moment of another, in a single transaction. It fails if the
 * target is being recorded to. */
gboolean myaku_database_copy(MyakuPool *source, MyakuPool *target, const MyakuProgress *progress,
                             GError **error);
/* The same into a new file, which is left without a log. */
gboolean myaku_database_copy_to_draft(MyakuPool *source, MyakuWholeFile *draft,
                                      const MyakuProgress *progress, GError **error);

/* Renames the file together with SQLite's journals. */
gboolean myaku_database_move_aside(const char *path, const char *new_path, GError **error);
