/* The last few values of something, for a median that costs next to nothing. */
#pragma once

#include <glib.h>

#define MYAKU_RECENT_LENGTH 8

typedef struct {
  double values[MYAKU_RECENT_LENGTH]; /* oldest first */
  double sorted[MYAKU_RECENT_LENGTH];
  guint count;
} MyakuRecent;

void myaku_recent_add(MyakuRecent *self, double value);

/* The value that has this share of the others below it; 0 while there are none. */
static inline double
myaku_recent_get_quantile(const MyakuRecent *self, double share)
{
  return self->count > 0 ? self->sorted[(guint)(share * (self->count - 1) + 0.5)] : 0;
}

static inline double
myaku_recent_get_median(const MyakuRecent *self)
{
  return self->count > 0 ? (self->sorted[(self->count - 1) / 2] + self->sorted[self->count / 2]) / 2
                         : 0;
}
