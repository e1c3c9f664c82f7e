#include "dsp/ring.h"

void
myaku_ring_init(MyakuRing *self, gsize capacity)
{
  gsize size = 1;

  while (size < capacity)
    size *= 2;
  *self = (MyakuRing){.values = g_new0(double, size), .mask = (gint64)size - 1};
}

void
myaku_ring_clear(MyakuRing *self)
{
  g_clear_pointer(&self->values, g_free);
}

void
myaku_ring_restart(MyakuRing *self, gint64 index)
{
  self->first = self->end = index;
}

/* How many of `count` samples lie before the ring wraps round. */
static gsize
count_to_wrap(const MyakuRing *self, gint64 index, gsize count)
{
  return MIN(count, (gsize)(self->mask + 1 - (index & self->mask)));
}

void
myaku_ring_write(MyakuRing *self, gint64 index, const double *values, gsize count)
{
  if (index != self->end)
    myaku_ring_restart(self, index);
  for (gsize done = 0, part; done < count; done += part) {
    part = count_to_wrap(self, self->end, count - done);
    memcpy(&self->values[self->end & self->mask], values + done, part * sizeof *values);
    self->end += (gint64)part;
  }
}

gboolean
myaku_ring_read(const MyakuRing *self, gint64 index, double *values, gsize count)
{
  gsize part = count_to_wrap(self, index, count);

  if (index < myaku_ring_get_start(self) || index + (gint64)count > self->end)
    return FALSE;
  memcpy(values, &self->values[index & self->mask], part * sizeof *values);
  memcpy(values + part, self->values, (count - part) * sizeof *values);
  return TRUE;
}
