/* A text file of any encoding and line ends as a stream of UTF-8 lines, in constant memory. */
#pragma once

#include "formats/bytes.h"

#define MYAKU_LINE_MAX_KILOBYTES 256

typedef struct _MyakuLines MyakuLines;

/* Without an `encoding`, it is worked out from the first `probe_bytes`. Refuses what is not text.
 */
MyakuLines *myaku_lines_open(const char *path, const char *encoding, gsize probe_bytes,
                             GError **error);
void myaku_lines_free(MyakuLines *self);

gint64 myaku_lines_get_size(const MyakuLines *self);
gboolean myaku_lines_is_encoding_certain(const MyakuLines *self);

/* Goes back to the start. */
void myaku_lines_rewind(MyakuLines *self);
/* Goes back to the start, and from now on gives each cell of line `line` (from 0) as a line.
 * No other data may follow that line. */
void myaku_lines_unroll(MyakuLines *self, guint line, char separator);
/* Goes back to the start, and from now on gives a blank for each double quote. */
void myaku_lines_drop_quotes(MyakuLines *self);
/* Goes back to the start, and returns as much of the text as one line may hold. */
const char *myaku_lines_peek(MyakuLines *self, gboolean *is_whole);

/* The next line without its end, valid until the next call; NULL at the end or on failure. */
const char *myaku_lines_next(MyakuLines *self);
/* Tells the two apart. */
gboolean myaku_lines_finish(MyakuLines *self, GError **error);
/* Of the last line given: its number from 1, and whether the file ended before its end. */
gint64 myaku_lines_get_number(const MyakuLines *self);
gboolean myaku_lines_is_unended(const MyakuLines *self);
double myaku_lines_get_fraction(const MyakuLines *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuLines, myaku_lines_free)
