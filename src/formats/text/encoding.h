#pragma once

#include <glib.h>

typedef struct {
  const char *name; /* as iconv knows it */
  guint mark_length;
  gboolean certain;
} MyakuEncoding;

/* Tells UTF-8, UTF-16, UTF-32, Shift-JIS and Windows-1252 apart by the start of a file. */
MyakuEncoding myaku_encoding_detect(const char *bytes, gsize length);

/* A copy as valid UTF-8. Bytes that are not are taken as Windows-1252, which a careless editor
 * leaves in UTF-8 files. */
char *myaku_encoding_repair(const char *text, gsize length);
