#include "sensors/drivers/framing.h"

/* The size of the first frame, if enough follow it. */
static gssize
measure_run(const MyakuFraming *self, const guint8 *bytes, gsize size, guint n_frames)
{
  gssize first = self->measure(bytes, size);
  gssize last = first;

  for (gsize at = 0; last > 0 && n_frames > 1; n_frames--) {
    at += last;
    last = at < size ? self->measure(bytes + at, size - at) : MYAKU_FRAME_PARTIAL;
  }
  return last > 0 ? first : last;
}

static void
skip_byte(const MyakuFraming *self, MyakuDecoder *decoder, guint8 byte)
{
  if (self->has_chatter && decoder->junk_run == 0 &&
      (g_ascii_isprint(byte) || g_ascii_isspace(byte)))
    return;
  decoder->in_step = FALSE;
  decoder->counts.junk_bytes++;
  if (decoder->junk_run++ == 0)
    decoder->counts.errors++;
}

static void
take_frame(const MyakuFraming *self, MyakuDecoder *decoder, const guint8 *frame, gsize size)
{
  gsize junk = decoder->time_s > 0 ? decoder->junk_run : 0;

  decoder->junk_run = 0;
  decoder->in_step = TRUE;
  myaku_decoder_count_frame(decoder);
  self->take(decoder, frame, size, junk > 0 ? MAX(1, (junk + size / 2) / size) : 0);
}

void
myaku_framing_split(const MyakuFraming *self, MyakuDecoder *decoder, const MyakuChunk *chunk)
{
  GByteArray *pending = g_byte_array_append(decoder->pending, chunk->bytes, chunk->size);
  gsize at = 0;

  while (at < pending->len) {
    guint n_frames = decoder->in_step || !myaku_decoder_is_live(decoder) ? 1 : self->n_to_believe;
    gssize size = measure_run(self, pending->data + at, pending->len - at, n_frames);

    if (size == MYAKU_FRAME_PARTIAL)
      break;
    if (size == MYAKU_FRAME_NONE) {
      skip_byte(self, decoder, pending->data[at++]);
    } else {
      take_frame(self, decoder, pending->data + at, size);
      at += size;
    }
  }
  g_byte_array_remove_range(pending, 0, at);
}

static void
keep_end(MyakuDecoder *decoder, const guint8 *bytes, gsize size)
{
  GByteArray *pending = g_byte_array_append(decoder->pending, bytes, size);
  gsize room = MYAKU_MAX_LINE_LENGTH + strlen("\r");
  gsize excess = pending->len > room ? pending->len - room : 0;

  decoder->junk_run += excess;
  decoder->counts.junk_bytes += excess;
  g_byte_array_remove_range(pending, 0, excess);
}

void
myaku_framing_finish_lines(MyakuDecoder *decoder, MyakuLineFunc take)
{
  char line[MYAKU_MAX_LINE_LENGTH + sizeof "\r"];
  gsize length = decoder->pending->len;

  while (length > 0 && decoder->pending->data[length - 1] == '\r')
    length--;
  if (length > 0) {
    memcpy(line, decoder->pending->data, length);
    line[length] = '\0';
    take(decoder, line, length);
  }
  g_byte_array_set_size(decoder->pending, 0);
  decoder->junk_run = 0;
}

void
myaku_framing_split_lines(MyakuDecoder *decoder, const MyakuChunk *chunk, MyakuLineFunc take)
{
  const guint8 *rest = chunk->bytes;
  const guint8 *end = chunk->bytes + chunk->size;

  for (const guint8 *feed; !decoder->error && (feed = memchr(rest, '\n', end - rest));
       rest = feed + 1) {
    keep_end(decoder, rest, feed - rest);
    myaku_framing_finish_lines(decoder, take);
  }
  keep_end(decoder, rest, end - rest);
}
