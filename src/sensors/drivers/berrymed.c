/* BerryMed BM1000 oximeters and USB probes, which stream unasked. */
#include <glib/gi18n-lib.h>

#include "sensors/drivers/bci.h"

#define UNPLUGGED_BIT 0x20

/* The device scales its wave to fill a display, so its limits are no sign of clipping. */
static const MyakuChannel wave = {
    .role = MYAKU_ROLE_PPG, .unit = "count", .rate_hz = 100, .scale = 1};

static void
take(MyakuDecoder *decoder, const guint8 *frame, gsize size, guint lost)
{
  MyakuOximeterPacket packet = myaku_bci_read(frame);

  if (!decoder->setup)
    myaku_decoder_describe_channels(decoder, &wave, 1);
  myaku_decoder_lose_all(decoder, lost);
  packet.probe_off |= (frame[0] & UNPLUGGED_BIT) != 0;
  myaku_oximeter_packet_put(&packet, decoder);
}

static void
decode(MyakuDecoder *decoder, const MyakuChunk *chunk)
{
  static const MyakuFraming framing = {myaku_bci_measure, take, MYAKU_BCI_TO_BELIEVE};

  myaku_framing_split(&framing, decoder, chunk);
}

const MyakuDriver myaku_berrymed_driver = {
    .name = "berrymed",
    .label = N_("BerryMed oximeter"),
    .modes = {{115200}},
    .ble = {.service = "49535343-fe7d-4ae5-8fa9-9fafd205e455",
            .inputs = {"49535343-1e4d-4bd9-ba61-23c647249616"}},
    .name_hints = {"berrymed", "bm1000"},
    .decode = decode,
};
