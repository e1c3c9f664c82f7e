/* Every driver, live and on a capture, and the upload's reader. A case is a series of reads, each
 * after a byte that gives its size; lines of text are also tried with a good CRC, which a fuzzer
 * would never find. */
#include <math.h>

#include "sensors/devices/download.h"
#include "sensors/devices/timeline.h"
#include "support/fuzz.h"

#define READ_EVERY_S 0.3

static void
check_packet(const MyakuPacket *packet, gpointer user_data)
{
  g_assert_true(isfinite(packet->time_s) && isfinite(packet->value));
  g_assert_cmpint(packet->samples.index, >=, 0);
}

typedef struct {
  MyakuDecoder *decoder;
  MyakuTimeline *timeline;
} Rig;

static void
on_described(MyakuSetup *setup, gpointer user_data)
{
  Rig *rig = user_data;

  for (guint i = 0; i < setup->n_channels; i++)
    g_assert_true(setup->channels[i].rate_hz > 0 && isfinite(setup->channels[i].scale));
  myaku_timeline_free(rig->timeline);
  rig->timeline = myaku_timeline_new(&(MyakuSink){check_packet});
  myaku_timeline_begin(rig->timeline, setup, rig->decoder->now_s);
}

static void
on_received(const MyakuPacket *packet, gpointer user_data)
{
  Rig *rig = user_data;

  if (packet->kind == MYAKU_PACKET_SAMPLES)
    g_assert_cmpuint(packet->samples.channel, <, rig->decoder->setup->n_channels);
  myaku_timeline_push(rig->timeline, packet, rig->decoder->now_s);
}

static void
on_restarted(gpointer user_data)
{
  myaku_timeline_restart(((Rig *)user_data)->timeline);
}

static void
on_write(const guint8 *bytes, gsize size, gpointer user_data)
{
  g_assert_cmpuint(size, >, 0);
}

/* The top two bits of a size byte choose the characteristic, where the driver has several. */
static void
run_driver(const MyakuDriver *driver, gboolean is_live, const guint8 *data, gsize size)
{
  Rig rig = {.timeline = myaku_timeline_new(&(MyakuSink){check_packet})};
  MyakuDecoderHost host = {on_described, on_received, on_restarted, is_live ? on_write : NULL,
                           &rig};
  g_autoptr(MyakuDecoder) decoder = rig.decoder = myaku_decoder_new(driver, NULL, &host, NULL);

  myaku_decoder_start(decoder, 0);
  for (gsize at = 0, length; at < size; at += 1 + length) {
    guint input = data[at] >> 6;

    length = MIN(data[at] & 0x3F, size - at - 1);

    /* A copy, so that a sanitizer sees any read past its end. */
    g_autofree guint8 *bytes = g_memdup2(data + at + 1, length);

    myaku_decoder_tick(decoder, decoder->now_s + READ_EVERY_S);
    myaku_decoder_decode(decoder,
                         &(MyakuChunk){bytes, length, input ? driver->ble.inputs[input - 1] : NULL},
                         decoder->now_s);
    g_assert_cmpuint(decoder->pending->len, <=, 2 * MYAKU_MAX_LINE_LENGTH);
  }
  myaku_decoder_finish(decoder);
  myaku_timeline_free(rig.timeline);
}

static void
run_download(char **lines)
{
  g_autoptr(MyakuDecoder) counter =
      myaku_decoder_new(&myaku_myaku_driver, NULL, &(MyakuDecoderHost){0}, NULL);
  MyakuDescription *description = NULL;
  MyakuDownload *download = NULL;
  MyakuLine line;

  for (; *lines; lines++) {
    g_autofree char *sealed = myaku_line_seal(*lines);

    if (strlen(sealed) > MYAKU_MAX_LINE_LENGTH ||
        !myaku_line_read(&line, counter, sealed, strlen(sealed) - 1))
      continue;
    if (download)
      myaku_download_take(download, &line);
    else if (!description)
      description = myaku_description_new(&line, NULL);
    else if (myaku_description_add(description, &line) && myaku_line_is(&line, "READY"))
      download = myaku_download_new(description, &(MyakuMemory){"case", 10}, NULL);
  }
  if (download)
    myaku_download_send(download, 0, 100, &(MyakuSink){check_packet});
  g_clear_pointer(&download, myaku_download_free);
  g_clear_pointer(&description, myaku_description_free);
}

static void
run_sealed(const guint8 *data, gsize size)
{
  g_autofree char *text = g_strndup((const char *)data, size);
  g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
  g_autoptr(GString) reads = g_string_new(NULL);

  for (char **line = lines; *line; line++) {
    g_autofree char *sealed = myaku_line_seal(*line);

    for (const char *byte = sealed; *byte; byte += strnlen(byte, 0x3F))
      g_string_append_printf(reads, "%c%.63s", (int)strnlen(byte, 0x3F), byte);
  }
  run_driver(&myaku_myaku_driver, TRUE, (guint8 *)reads->str, reads->len);
  run_download(lines);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  for (const MyakuDriver *const *driver = myaku_drivers_get(); *driver; driver++) {
    run_driver(*driver, TRUE, data, size);
    run_driver(*driver, FALSE, data, size);
  }
  run_sealed(data, size);
  return 0;
}
