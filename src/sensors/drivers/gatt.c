#include "sensors/drivers/gatt.h"

#include <math.h>

#define SFLOAT_FIRST_SPECIAL 0x07FE
#define SFLOAT_LAST_SPECIAL 0x0802

void
myaku_fields_skip(MyakuFields *self, gsize size)
{
  self->is_cut_off |= size > self->size;
  size = MIN(size, self->size);
  self->bytes += size;
  self->size -= size;
}

guint32
myaku_fields_take(MyakuFields *self, guint size)
{
  guint32 value = size <= self->size ? myaku_read_unsigned(self->bytes, size) : 0;

  myaku_fields_skip(self, size);
  return value;
}

double
myaku_fields_take_sfloat(MyakuFields *self)
{
  guint32 word = myaku_fields_take(self, 2);
  gint32 mantissa = myaku_extend_sign(word, 12);
  gint32 exponent = myaku_extend_sign(word >> 12, 4);

  if (word >= SFLOAT_FIRST_SPECIAL && word <= SFLOAT_LAST_SPECIAL)
    return NAN;
  /* Dividing keeps 1270 tenths exactly 127. */
  return exponent < 0 ? mantissa / pow(10, -exponent) : mantissa * pow(10, exponent);
}

gint64
myaku_fields_take_date_time(MyakuFields *self)
{
  int year = (int)myaku_fields_take(self, 2);
  int parts[5];

  for (gsize i = 0; i < G_N_ELEMENTS(parts); i++)
    parts[i] = (int)myaku_fields_take(self, 1);

  g_autoptr(GDateTime) time =
      g_date_time_new_local(year, parts[0], parts[1], parts[2], parts[3], parts[4]);

  return time ? MAX(g_date_time_to_unix(time), 0) : 0;
}

double
myaku_arrival_clock_advance(MyakuArrivalClock *self, const MyakuDecoder *decoder)
{
  if (self->has_begun)
    self->time_s += decoder->now_s - self->arrived_s;
  self->has_begun = TRUE;
  self->arrived_s = decoder->now_s;
  return self->time_s;
}
