/* Turns a column of time stamps into a sample clock: one rate, and the gaps.
 *
 * Stamps may be rounded, jitter, or be the same for a whole packet of samples. The first ones show
 * how far apart two may be without a gap. Memory grows only with the number of gaps. */
#pragma once

#include <glib.h>

typedef struct _MyakuClock MyakuClock;

typedef struct {
  double rate_hz;
  double offset_s;
  gint64 n_samples;   /* gaps included */
  gboolean exact;     /* the stamps keep to the rate within a fraction of a sample */
  double unevenness;  /* by what share the rate differs between parts of the file */
  double wander_s;    /* how far the first stamps stray from even steps */
  guint n_steps_back; /* how often the time ran backwards */
} MyakuClockFit;

/* Walks through the samples in the order in which their stamps were added. Begins as all zeros. */
typedef struct {
  guint next_segment;
  gint64 n_left; /* in the current segment */
  gint64 index;
} MyakuClockCursor;

MyakuClock *myaku_clock_new(void);
MyakuClock *myaku_clock_copy(const MyakuClock *self);
void myaku_clock_free(MyakuClock *self);

void myaku_clock_add(MyakuClock *self, double time_s);
/* Call it once, after the last stamp. `stated_rate_hz`, unless 0, is taken if the stamps bear it
 * out. FALSE if they give no rate. */
gboolean myaku_clock_fit(MyakuClock *self, double stated_rate_hz, MyakuClockFit *fit);

/* The index of the cursor's sample, or -1 after the last. */
gint64 myaku_clock_peek(const MyakuClock *self, MyakuClockCursor *cursor);

static inline gint64
myaku_clock_next(const MyakuClock *self, MyakuClockCursor *cursor)
{
  if (cursor->n_left == 0 && myaku_clock_peek(self, cursor) < 0)
    return -1;
  cursor->n_left--;
  return cursor->index++;
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuClock, myaku_clock_free)
