/* Turns a sample clock that advances in jumps into a cursor that moves evenly, as close behind the
 * newest sample as the jumps allow. All zeros is the start. */
#pragma once

typedef struct {
  double cursor_s;
  double watched_s;     /* how long the slack has been watched */
  double least_slack_s; /* how near the cursor came to the newest sample in that time */
  double excess_s;      /* the needless lag that is being made up */
} MyakuPacer;

/* Returns the cursor, which never goes back and never passes the newest sample. */
double myaku_pacer_advance(MyakuPacer *self, double elapsed_s, double newest_s);
