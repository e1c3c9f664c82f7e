#include "app/monitor/pacer.h"

#include <math.h>

/* Longer than the pause between any sensor's packets. */
#define WATCH_S 1.5
/* Made up by running this much faster: too little to see, or else in proportion to the lag. */
#define LEAST_HURRY 0.05
#define HURRY_PER_S 3.0

double
myaku_pacer_advance(MyakuPacer *self, double elapsed_s, double newest_s)
{
  double gained_s =
      fmin(self->excess_s, elapsed_s * fmax(LEAST_HURRY, self->excess_s * HURRY_PER_S));

  self->excess_s -= gained_s;
  self->cursor_s = fmin(self->cursor_s + elapsed_s + gained_s, newest_s);
  if (newest_s - self->cursor_s > 2 * WATCH_S)
    *self = (MyakuPacer){.cursor_s = newest_s};

  double slack_s = newest_s - self->cursor_s;

  self->least_slack_s = self->watched_s > 0 ? fmin(self->least_slack_s, slack_s) : slack_s;
  self->watched_s += elapsed_s;
  if (self->watched_s >= WATCH_S) {
    self->excess_s = self->least_slack_s;
    self->watched_s = 0;
  }
  return self->cursor_s;
}
