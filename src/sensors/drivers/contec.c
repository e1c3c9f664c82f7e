/* Contec CMS50D+ and CMS50E oximeters. Older firmware streams five-byte packets unasked; newer
 * firmware speaks the vendor's protocol 7.0. The top bits tell them apart. */
#include <glib/gi18n-lib.h>

#include "sensors/drivers/bci.h"

#define TOP_BIT 0x80
#define TYPE_LIVE 0x01
#define LIVE_SIZE 9
#define KEEP_ALIVE_S 4.0

#define PROBE_OFF_BIT 0x80    /* of byte 2 */
#define SEARCHING_BIT 0x80    /* of byte 3 */
#define NO_PERFUSION_BIT 0x10 /* of byte 4 */
#define MAX_PERFUSION 2200    /* hundredths of a per cent */

enum {
  COMMAND_START = 0xA1,
  COMMAND_STOP = 0xA2,
  COMMAND_STOP_TRANSFER = 0xA7,
  COMMAND_KEEP_ALIVE = 0xAF,
};

typedef struct {
  gboolean is_old;
  double kept_alive_s;
} Contec;

static const MyakuChannel wave = {
    .role = MYAKU_ROLE_PPG, .unit = "count", .rate_hz = 60, .scale = 1};

static gsize
size_of_type(guint8 type)
{
  static const guint8 sizes[] = {[0x01] = 9, [0x02] = 9, [0x03] = 9, [0x04] = 9, [0x05] = 9,
                                 [0x0B] = 4, [0x0C] = 2, [0x0D] = 3, [0x0E] = 3, [0x11] = 9};

  return type < G_N_ELEMENTS(sizes) ? sizes[type] : 0;
}

static gssize
measure(const guint8 *bytes, gsize size)
{
  gsize wanted = size_of_type(bytes[0]);

  if (bytes[0] & TOP_BIT)
    return myaku_bci_measure(bytes, size);
  if (wanted == 0)
    return MYAKU_FRAME_NONE;
  for (gsize i = 1; i < MIN(size, wanted); i++)
    if (!(bytes[i] & TOP_BIT))
      return MYAKU_FRAME_NONE;
  return size < wanted ? MYAKU_FRAME_PARTIAL : (gssize)wanted;
}

static void
take_live(MyakuDecoder *decoder, const guint8 *frame)
{
  guint8 bytes[LIVE_SIZE];

  /* Byte 1 holds the true top bits of those that follow. */
  for (guint i = 2; i < LIVE_SIZE; i++)
    bytes[i] = (frame[i] & ~TOP_BIT) | (frame[1] >> (i - 2) & 1) << 7;

  guint perfusion = myaku_read_unsigned(bytes + 7, 2);
  MyakuOximeterPacket packet = {
      .wave = bytes[3] & ~SEARCHING_BIT,
      .pulse_bpm = bytes[5],
      .spo2 = bytes[6],
      .probe_off = (bytes[2] & PROBE_OFF_BIT) != 0,
      .searching = (bytes[3] & SEARCHING_BIT) != 0,
  };

  myaku_oximeter_packet_put(&packet, decoder);
  if (!packet.probe_off && !packet.searching && !(bytes[4] & NO_PERFUSION_BIT) &&
      perfusion <= MAX_PERFUSION)
    myaku_decoder_put_reading(decoder, MYAKU_MEASURE_PERFUSION_INDEX, perfusion / 100.0);
}

static void
take(MyakuDecoder *decoder, const guint8 *frame, gsize size, guint lost)
{
  Contec *self = decoder->state;

  if (frame[0] != TYPE_LIVE && !(frame[0] & TOP_BIT)) {
    myaku_decoder_lose_all(decoder, (gint64)((lost * size + LIVE_SIZE - 1) / LIVE_SIZE));
    return;
  }
  myaku_decoder_lose_all(decoder, lost);
  if (!decoder->setup)
    myaku_decoder_describe_channels(decoder, &wave, 1);
  self->is_old = frame[0] != TYPE_LIVE;
  if (self->is_old) {
    MyakuOximeterPacket packet = myaku_bci_read(frame);

    myaku_oximeter_packet_put(&packet, decoder);
  } else {
    take_live(decoder, frame);
  }
}

/* Once the newer protocol is seen, what looks like an old packet is junk. */
static gssize
measure_new(const guint8 *bytes, gsize size)
{
  return bytes[0] & TOP_BIT ? MYAKU_FRAME_NONE : measure(bytes, size);
}

static void
decode(MyakuDecoder *decoder, const MyakuChunk *chunk)
{
  static const MyakuFraming either = {measure, take, MYAKU_BCI_TO_BELIEVE};
  static const MyakuFraming newer = {measure_new, take, 1};
  const Contec *self = decoder->state;

  /* Byte by byte, so that the change of framing does not depend on how the stream is split. */
  for (gsize i = 0; i < chunk->size; i++)
    myaku_framing_split(decoder->setup && !self->is_old ? &newer : &either, decoder,
                        &(MyakuChunk){chunk->bytes + i, 1});
}

static void
send_command(MyakuDecoder *decoder, guint8 command)
{
  guint8 frame[] = {0x7D, 0x81, command, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80};

  if (!((Contec *)decoder->state)->is_old)
    myaku_decoder_write(decoder, frame, sizeof frame);
}

static void
start(MyakuDecoder *decoder)
{
  ((Contec *)decoder->state)->kept_alive_s = decoder->now_s;
  send_command(decoder, COMMAND_STOP_TRANSFER);
  send_command(decoder, COMMAND_STOP);
  send_command(decoder, COMMAND_START);
}

static void
tick(MyakuDecoder *decoder)
{
  Contec *self = decoder->state;

  if (decoder->now_s - self->kept_alive_s < KEEP_ALIVE_S)
    return;
  self->kept_alive_s = decoder->now_s;
  send_command(decoder, COMMAND_KEEP_ALIVE);
}

static void
stop(MyakuDecoder *decoder)
{
  send_command(decoder, COMMAND_STOP);
}

const MyakuDriver myaku_contec_driver = {
    .name = "contec",
    .label = N_("Contec CMS50 oximeter"),
    .modes = {{115200}, {19200, .odd_parity = TRUE}},
    .greeting = "\x7D\x81\xA1\x80\x80\x80\x80\x80\x80",
    .state_size = sizeof(Contec),
    .decode = decode,
    .start = start,
    .tick = tick,
    .stop = stop,
};
