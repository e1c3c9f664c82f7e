/* Finds frames and lines in a stream of bytes, however it is split, and in bounded memory. */
#pragma once

#include "sensors/drivers/decoder.h"

#define MYAKU_FRAME_PARTIAL 0
#define MYAKU_FRAME_NONE (-1)
#define MYAKU_MAX_LINE_LENGTH 512

typedef struct {
  /* The size of the frame that the bytes begin with, or one of MYAKU_FRAME_*. There is at least one
   * byte. */
  gssize (*measure)(const guint8 *bytes, gsize size);
  /* `lost` is how many frames of this size the junk before it would have held. */
  void (*take)(MyakuDecoder *decoder, const guint8 *frame, gsize size, guint lost);
  /* Noise can pass for a frame that has no checksum. From a live device, such frames are believed
   * once this many follow each other; a capture shows every one. */
  guint n_to_believe;
  /* Text between frames is the device's chatter, and stands for no lost frame. */
  gboolean has_chatter;
} MyakuFraming;

void myaku_framing_split(const MyakuFraming *self, MyakuDecoder *decoder, const MyakuChunk *chunk);

/* The line is without its end, is followed by a NUL, and may be changed. */
typedef void (*MyakuLineFunc)(MyakuDecoder *decoder, char *line, gsize length);

/* Of an overlong line only the end is kept, and `decoder->junk_run` says how much was cut. */
void myaku_framing_split_lines(MyakuDecoder *decoder, const MyakuChunk *chunk, MyakuLineFunc take);
/* Takes a last line that has no end. */
void myaku_framing_finish_lines(MyakuDecoder *decoder, MyakuLineFunc take);

/* Little-endian integers of one to eight bytes. */
static inline guint64
myaku_read_unsigned(const guint8 *bytes, guint size)
{
  guint64 value = 0;

  while (size-- > 0)
    value = value << 8 | bytes[size];
  return value;
}

/* Of the low `n_bits`, 1 to 32, in two's complement. */
static inline gint32
myaku_extend_sign(guint64 bits, guint n_bits)
{
  gint64 sign = G_GINT64_CONSTANT(1) << (n_bits - 1);

  return (gint32)(((gint64)(bits & (guint64)(2 * sign - 1)) ^ sign) - sign);
}

static inline gint32
myaku_read_signed(const guint8 *bytes, guint size)
{
  return myaku_extend_sign(myaku_read_unsigned(bytes, size), 8 * size);
}
