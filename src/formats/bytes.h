/* A file's bytes, read at any offset. Files are not mapped: that would count as memory, and a
 * stick pulled out would end the program. */
#pragma once

#include "core/error.h"

typedef struct {
  int descriptor;
  gint64 size;
} MyakuBytes;

/* Messages do not name the file: the caller knows best what to call it. */
MyakuBytes *myaku_bytes_open(const char *path, GError **error);
void myaku_bytes_close(MyakuBytes *self);
/* Fails if the file has become shorter than that. */
gboolean myaku_bytes_read_all(const MyakuBytes *self, gint64 offset, void *buffer, gsize length,
                              GError **error);
/* At most the first `limit` bytes, followed by a NUL. */
char *myaku_bytes_read_head(const MyakuBytes *self, gsize limit, gsize *length, GError **error);

/* Sets the error and returns FALSE. */
gboolean myaku_file_fail(GError **error, MyakuError code, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
/* Puts the file's name before the message. */
void myaku_file_name_in_error(GError **error, const char *path);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuBytes, myaku_bytes_close)
