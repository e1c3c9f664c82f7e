#include "sensors/drivers/polar-frame.h"

#include "sensors/drivers/gatt.h"

#define HEADER_SIZE 10
#define TYPE_BITS 0x3F
#define COMPRESSED 0x80
#define SAMPLE_SIZE 3
#define MAX_DELTA_BITS 32
/* Blocks of no width take no room, so the size alone does not bound a frame. */
#define MAX_VALUES 8192

static void
read_raw(MyakuPolarFrame *self, MyakuFields *fields)
{
  for (guint i = 0; i < self->n_channels; i++) {
    gint32 value = myaku_extend_sign(myaku_fields_take(fields, SAMPLE_SIZE), 8 * SAMPLE_SIZE);

    g_array_append_val(self->values, value);
  }
}

/* Fields are packed from the lowest bit of each byte up. */
static gint32
read_delta(const guint8 *bytes, gsize first_bit, guint width)
{
  guint shift = first_bit % 8;

  if (width == 0)
    return 0;
  return myaku_extend_sign(
      myaku_read_unsigned(bytes + first_bit / 8, (shift + width + 7) / 8) >> shift, width);
}

static gboolean
read_block(MyakuPolarFrame *self, MyakuFields *fields)
{
  guint width = myaku_fields_take(fields, 1);
  gsize count = (gsize)myaku_fields_take(fields, 1) * self->n_channels;
  const guint8 *deltas = fields->bytes;

  myaku_fields_skip(fields, (count * width + 7) / 8);
  if (fields->is_cut_off || width > MAX_DELTA_BITS || self->values->len + count > MAX_VALUES)
    return FALSE;
  for (gsize i = 0; i < count; i++) {
    guint32 previous = g_array_index(self->values, gint32, self->values->len - self->n_channels);
    gint32 value = (gint32)(previous + (guint32)read_delta(deltas, i * width, width));

    g_array_append_val(self->values, value);
  }
  return TRUE;
}

MyakuPolarFrame *
myaku_polar_frame_read(const MyakuChunk *chunk)
{
  if (chunk->size <= HEADER_SIZE || (chunk->bytes[0] & TYPE_BITS) > MYAKU_POLAR_PPG ||
      (chunk->bytes[HEADER_SIZE - 1] & ~COMPRESSED) != 0)
    return NULL;

  g_autoptr(MyakuPolarFrame) self = g_new0(MyakuPolarFrame, 1);
  MyakuFields fields = {chunk->bytes + HEADER_SIZE, chunk->size - HEADER_SIZE};

  self->type = chunk->bytes[0] & TYPE_BITS;
  self->end_ns = myaku_read_unsigned(chunk->bytes + 1, 8);
  self->n_channels = self->type == MYAKU_POLAR_PPG ? MYAKU_POLAR_PPG_CHANNELS : 1;
  self->values = g_array_new(FALSE, FALSE, sizeof(gint32));
  read_raw(self, &fields);
  while (fields.size > 0) {
    if (!(chunk->bytes[HEADER_SIZE - 1] & COMPRESSED))
      read_raw(self, &fields);
    else if (!read_block(self, &fields))
      return NULL;
  }
  return fields.is_cut_off ? NULL : g_steal_pointer(&self);
}

void
myaku_polar_frame_free(MyakuPolarFrame *self)
{
  g_array_unref(self->values);
  g_free(self);
}

guint
myaku_polar_frame_get_length(const MyakuPolarFrame *self)
{
  return self->values->len / self->n_channels;
}
