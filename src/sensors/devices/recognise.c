#include "sensors/devices/recognise.h"

#include <glib/gi18n-lib.h>

#include "core/error.h"
#include "sensors/devices/exchange.h"
#include "sensors/drivers/decoder.h"
#include "sensors/links/tcp.h"

#define MIN_FRAMES 3
#define MAX_HEARD 16384
#define STEP_MS 200
/* The first mode has to outlast an Arduino's boot, which opening the port sets off. */
#define FIRST_MODE_ROUNDS 5
#define OTHER_MODE_ROUNDS 1

static void
ignore_setup(MyakuSetup *setup, gpointer user_data)
{
}

static void
ignore_packet(const MyakuPacket *packet, gpointer user_data)
{
}

static gboolean
has_baud(const MyakuDriver *driver, guint baud)
{
  for (const MyakuSerialMode *mode = driver->modes; mode->baud; mode++)
    if (baud == 0 || mode->baud == baud)
      return TRUE;
  return FALSE;
}

/* The driver that makes sense of most of a stream. The baud rate is 0 where there is none. */
static const MyakuDriver *
recognise_bytes(const guint8 *bytes, gsize size, guint baud)
{
  for (const MyakuDriver *const *driver = myaku_drivers_get(); *driver; driver++) {
    if (!has_baud(*driver, baud))
      continue;

    g_autoptr(MyakuDecoder) decoder =
        myaku_decoder_new(*driver, NULL, &(MyakuDecoderHost){ignore_setup, ignore_packet}, NULL);

    myaku_decoder_decode(decoder, &(MyakuChunk){bytes, size}, 0);
    if (decoder->counts.frames >= MIN_FRAMES && decoder->counts.junk_bytes <= size / 4)
      return *driver;
  }
  return NULL;
}

typedef struct {
  MyakuExchange *exchange;
  GByteArray *heard;
  const MyakuDriver *found;
} Probe;

static void
on_received(const MyakuChunk *chunk, gpointer user_data)
{
  GByteArray *heard = g_byte_array_append(user_data, chunk->bytes, chunk->size);

  if (heard->len > MAX_HEARD)
    g_byte_array_remove_range(heard, 0, heard->len - MAX_HEARD);
}

static gboolean
hear_out(Probe *self, guint baud, GError **error)
{
  if (!myaku_exchange_wait(self->exchange, STEP_MS, error))
    return FALSE;
  self->found = recognise_bytes(self->heard->data, self->heard->len, baud);
  return TRUE;
}

/* Most devices stream unasked, and are not disturbed by a greeting before they had their chance. */
static gboolean
try_mode(Probe *self, guint baud, guint n_rounds, GError **error)
{
  g_byte_array_set_size(self->heard, 0);
  for (guint round = 0; round < n_rounds && !self->found; round++) {
    if (!hear_out(self, baud, error))
      return FALSE;
    for (const MyakuDriver *const *driver = myaku_drivers_get(); *driver && !self->found;
         driver++) {
      const char *greeting = (*driver)->greeting;

      if (!greeting)
        continue;
      if (has_baud(*driver, baud))
        myaku_link_write(myaku_exchange_get_link(self->exchange), (const guint8 *)greeting,
                         strlen(greeting));
      if (!hear_out(self, baud, error))
        return FALSE;
    }
  }
  return TRUE;
}

static gboolean
try_other_modes(Probe *self, guint usual_baud, GError **error)
{
  MyakuSerialLink *link = MYAKU_SERIAL_LINK(myaku_exchange_get_link(self->exchange));

  for (const MyakuDriver *const *driver = myaku_drivers_get(); *driver; driver++) {
    for (const MyakuSerialMode *mode = (*driver)->modes; mode->baud && !self->found; mode++) {
      if (mode->baud == usual_baud)
        continue;
      myaku_serial_link_set_mode(link, *mode);
      if (!try_mode(self, mode->baud, OTHER_MODE_ROUNDS, error))
        return FALSE;
    }
  }
  return TRUE;
}

const MyakuDriver *
myaku_recognise(MyakuLinkKind link, const char *place, GCancellable *cancellable, GError **error)
{
  MyakuSerialMode usual = myaku_myaku_driver.modes[0];
  gboolean is_serial = link == MYAKU_LINK_SERIAL;
  g_autoptr(GByteArray) heard = g_byte_array_new();
  g_autoptr(MyakuExchange) exchange = myaku_exchange_open(
      is_serial ? myaku_serial_link_new(place, usual) : myaku_tcp_link_new(place), on_received,
      heard, cancellable, error);
  Probe probe = {exchange, heard};

  if (!exchange || !try_mode(&probe, is_serial ? usual.baud : 0, FIRST_MODE_ROUNDS, error) ||
      (is_serial && !try_other_modes(&probe, usual.baud, error)))
    return NULL;
  if (!probe.found)
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_NOT_FOUND,
                _("Nothing at %s speaks a protocol that Myaku knows. Check that the sensor is on "
                  "and measuring, or choose its protocol yourself."),
                place);
  return probe.found;
}
