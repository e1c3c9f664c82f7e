/* The newest samples of a signal, addressed by their index in the whole signal. */
#pragma once

#include <glib.h>

typedef struct {
  double *values;
  gint64 mask;  /* the capacity, a power of two, less one */
  gint64 first; /* where the unbroken run began; it may have been overwritten since */
  gint64 end;   /* the index after the newest sample */
} MyakuRing;

/* It holds at least `capacity` samples. */
void myaku_ring_init(MyakuRing *self, gsize capacity);
void myaku_ring_clear(MyakuRing *self);

/* Empties the ring; the next sample gets this index. */
void myaku_ring_restart(MyakuRing *self, gint64 index);
/* Samples that do not follow the newest one restart the ring, so that it never spans a gap. */
void myaku_ring_write(MyakuRing *self, gint64 index, const double *values, gsize count);
/* FALSE unless all of these samples are held. */
gboolean myaku_ring_read(const MyakuRing *self, gint64 index, double *values, gsize count);

/* The index of the oldest sample held. */
static inline gint64
myaku_ring_get_start(const MyakuRing *self)
{
  return MAX(self->first, self->end - self->mask - 1);
}

static inline void
myaku_ring_push(MyakuRing *self, double value)
{
  self->values[self->end++ & self->mask] = value;
}

/* An index that is not held is safe, but its value means nothing. */
static inline double
myaku_ring_at(const MyakuRing *self, gint64 index)
{
  return self->values[index & self->mask];
}
