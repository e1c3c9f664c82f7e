/* What a table of numbers holds, and which column is which. */
#pragma once

#include "formats/open.h"
#include "formats/text/grid.h"
#include "formats/text/titles.h"

typedef enum {
  MYAKU_CONTENT_WAVEFORMS,
  MYAKU_CONTENT_INTERVALS,
  MYAKU_CONTENT_BEAT_TIMES,
} MyakuContent;

typedef struct {
  MyakuGrid *grid;
  MyakuTitles titles;
  MyakuContent content;
  GArray **samples; /* by column: its first values, as doubles */

  int time_column; /* -1 for none, like the other columns */
  double time_unit_s;
  double rate_hz;      /* from the titles or the user; 0 if neither tells */
  gboolean *is_signal; /* by column */

  int beat_column; /* the intervals or beat times */
  double beat_unit_ms;
} MyakuLayout;

MyakuLayout *myaku_layout_new(MyakuLines *lines, const MyakuOpenOptions *options, GError **error);
void myaku_layout_free(MyakuLayout *self);

const double *myaku_layout_get_values(const MyakuLayout *self, int column);
/* The first column whose name has one of these words, or -1. */
int myaku_layout_find_column(const MyakuLayout *self, const char *words);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuLayout, myaku_layout_free)
