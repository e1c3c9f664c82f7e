/* What the lines above a table say about it. */
#pragma once

#include "formats/text/grid.h"

typedef struct {
  double rate_hz; /* 0 when not stated, like the next */
  gint64 start_unix_s;
  gboolean simulated;
  gboolean mention_intervals;
} MyakuTitles;

/* Also names the columns, where the titles do so in place of a header. */
MyakuTitles myaku_titles_read(MyakuGrid *grid);
