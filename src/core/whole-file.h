/* A file that appears whole or not at all: it is written under a hidden name beside its place,
 * readable by its owner alone, and moved there once it is on the disk. */
#pragma once

#include <glib.h>

typedef struct _MyakuWholeFile MyakuWholeFile;

/* Without `replace`, both this and the commit fail with MYAKU_ERROR_EXISTS if the path is taken. */
MyakuWholeFile *myaku_whole_file_new(const char *path, gboolean replace, GError **error);
/* Removes what was written, unless it was committed. */
void myaku_whole_file_free(MyakuWholeFile *self);

/* For a library that opens files itself. */
const char *myaku_whole_file_get_draft_path(MyakuWholeFile *self);

/* Sets the error for a write that failed with this errno, and returns FALSE. */
gboolean myaku_whole_file_fail(MyakuWholeFile *self, int code, GError **error);
gboolean myaku_whole_file_write(MyakuWholeFile *self, const void *bytes, gsize length,
                                GError **error);
gboolean myaku_whole_file_commit(MyakuWholeFile *self, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuWholeFile, myaku_whole_file_free)
