#include "sensors/devices/sensor-memory.h"

#include <glib/gi18n-lib.h>

#include "core/error.h"
#include "sensors/devices/device-address.h"
#include "sensors/devices/exchange.h"

#define LOOK_MS 25
#define HELLO_PATIENCE_MS 500
#define MAX_HELLOS 12
#define TRANSFER_PATIENCE_MS 3000
#define MAX_TRANSFERS 4

struct _MyakuSensorMemory {
  char *address;
  const MyakuProgress *progress;
  MyakuDecoder *decoder;
  MyakuExchange *exchange;

  MyakuDescription *description;
  guint64 errors_before; /* the description */
  gint64 described_unix_s;

  const MyakuMemory *wanted;
  MyakuDownload *download;
  gboolean has_begun;
  gboolean is_answered;
  guint64 n_useful_lines;
};

static void
take_description_line(MyakuSensorMemory *self, const MyakuLine *line)
{
  if (myaku_line_is(line, "SENSOR")) {
    g_clear_pointer(&self->description, myaku_description_free);
    self->description = myaku_description_new(line, &self->decoder->error);
    self->errors_before = self->decoder->counts.errors;
  } else if (!self->description || myaku_line_is(line, "D")) {
    return;
  } else if (myaku_line_is(line, "READY")) {
    /* A damaged line may have named a channel or a measurement. */
    self->is_answered = self->decoder->counts.errors == self->errors_before;
  } else {
    myaku_description_add(self->description, line);
  }
  self->n_useful_lines++;
}

static void
take_transfer_line(MyakuSensorMemory *self, const MyakuLine *line)
{
  gboolean names_it = line->n_fields > 1 && g_str_equal(line->fields[1], self->wanted->id);
  gint64 total;

  if (myaku_line_is(line, "ERROR")) {
    g_autofree char *text = g_utf8_make_valid(line->fields[1], -1);

    g_set_error(&self->decoder->error, MYAKU_ERROR, MYAKU_ERROR_FAILED,
                _("The sensor reports an error: %s"), text);
  } else if (myaku_line_is(line, "BEGIN")) {
    self->has_begun = names_it;
  } else if (myaku_line_is(line, "END") && names_it && myaku_line_get_integer(line, 2, &total)) {
    myaku_download_set_total(self->download, total);
    self->is_answered = TRUE;
  } else if (self->has_begun) {
    myaku_download_take(self->download, line);
    self->n_useful_lines += myaku_line_is(line, "D");
  }
}

static void
take_line(MyakuDecoder *decoder, char *text, gsize length)
{
  MyakuSensorMemory *self = decoder->host.user_data;
  MyakuLine line;

  if (!myaku_line_read(&line, decoder, text, length) || self->is_answered)
    return;
  if (self->download)
    take_transfer_line(self, &line);
  else
    take_description_line(self, &line);
}

static void
decode(MyakuDecoder *decoder, const MyakuChunk *chunk)
{
  myaku_framing_split_lines(decoder, chunk, take_line);
}

static void
on_received(const MyakuChunk *chunk, gpointer user_data)
{
  if (g_strcmp0(chunk->uuid, MYAKU_UUID_BATTERY) != 0)
    myaku_decoder_decode(user_data, chunk, 0);
}

static void
on_write(const guint8 *bytes, gsize size, gpointer user_data)
{
  myaku_link_write(myaku_exchange_get_link(((MyakuSensorMemory *)user_data)->exchange), bytes,
                   size);
}

/* Waits for the answer while its lines keep coming. A silence is no error. */
static gboolean
await_answer(MyakuSensorMemory *self, guint patience_ms, GError **error)
{
  self->is_answered = FALSE;
  for (guint quiet_ms = 0; !self->is_answered && quiet_ms < patience_ms;) {
    guint64 n_before = self->n_useful_lines;
    double share = self->download ? (double)myaku_download_count(self->download) /
                                        myaku_download_expect(self->download)
                                  : 0;

    if (!myaku_progress_update(self->progress, MIN(share, 1), error) ||
        !myaku_exchange_wait(self->exchange, LOOK_MS, error))
      return FALSE;
    if (self->decoder->error) {
      g_propagate_error(error, g_steal_pointer(&self->decoder->error));
      return FALSE;
    }
    quiet_ms = self->n_useful_lines > n_before ? 0 : quiet_ms + LOOK_MS;
  }
  return TRUE;
}

static gboolean
greet(MyakuSensorMemory *self, GError **error)
{
  for (guint i = 0; i < MAX_HELLOS && !self->is_answered; i++) {
    myaku_line_send(self->decoder, "HELLO");
    if (!await_answer(self, HELLO_PATIENCE_MS, error))
      return FALSE;
  }
  self->described_unix_s = g_get_real_time() / G_USEC_PER_SEC;
  if (!self->is_answered)
    g_set_error_literal(error, MYAKU_ERROR, MYAKU_ERROR_FAILED,
                        _("The sensor does not answer in the Myaku protocol. Check that it is "
                          "switched on, and that its baud rate is 115200."));
  return self->is_answered;
}

MyakuSensorMemory *
myaku_sensor_memory_open(const char *address, const MyakuProgress *progress, GError **error)
{
  static const MyakuDriver line_reader = {.decode = decode};
  g_autoptr(MyakuDeviceAddress) parsed = myaku_device_address_parse(address, error);

  if (!parsed)
    return NULL;
  if (parsed->driver != &myaku_myaku_driver) {
    g_set_error_literal(error, MYAKU_ERROR, MYAKU_ERROR_UNSUPPORTED,
                        _("Only a sensor that speaks the Myaku protocol can upload its memory."));
    return NULL;
  }

  g_autoptr(MyakuSensorMemory) self = g_new0(MyakuSensorMemory, 1);

  self->address = g_strdup(address);
  self->progress = progress;
  self->decoder = myaku_decoder_new(
      &line_reader, NULL, &(MyakuDecoderHost){.write = on_write, .user_data = self}, NULL);
  self->exchange =
      myaku_exchange_open(myaku_device_address_new_link(parsed, 0), on_received, self->decoder,
                          progress ? progress->cancellable : NULL, error);
  self->is_answered = FALSE;
  return self->exchange && greet(self, error) ? g_steal_pointer(&self) : NULL;
}

void
myaku_sensor_memory_close(MyakuSensorMemory *self)
{
  if (self->exchange)
    myaku_line_send(self->decoder, "STOP");
  g_clear_pointer(&self->exchange, myaku_exchange_close);
  g_clear_pointer(&self->description, myaku_description_free);
  myaku_decoder_free(self->decoder);
  g_free(self->address);
  g_free(self);
}

const char *
myaku_sensor_memory_get_address(const MyakuSensorMemory *self)
{
  return self->address;
}

const MyakuDescription *
myaku_sensor_memory_get_description(const MyakuSensorMemory *self)
{
  return self->description;
}

gint64
myaku_sensor_memory_get_start(const MyakuSensorMemory *self, const MyakuMemory *memory)
{
  return memory->age_s < 0 ? 0 : self->described_unix_s - (gint64)memory->age_s;
}

const MyakuMemory *
myaku_sensor_memory_find(const MyakuSensorMemory *self, const char *id, GError **error)
{
  for (guint i = 0; i < self->description->memories->len; i++)
    if (g_str_equal(g_array_index(self->description->memories, MyakuMemory, i).id, id))
      return &g_array_index(self->description->memories, MyakuMemory, i);
  g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_NOT_FOUND,
              _("The sensor has no stored measurement “%s”."), id);
  return NULL;
}

static gboolean
transfer(MyakuSensorMemory *self, GError **error)
{
  gboolean has_ended = FALSE;

  for (guint i = 0; i < MAX_TRANSFERS; i++) {
    self->has_begun = FALSE;
    myaku_line_send(self->decoder, "UPLOAD %s", self->wanted->id);
    if (!await_answer(self, TRANSFER_PATIENCE_MS, error))
      return FALSE;
    has_ended |= self->is_answered;
    if (has_ended && myaku_download_count_missing(self->download) == 0)
      break;
  }
  if (has_ended && myaku_download_count(self->download) > 0)
    return TRUE;
  g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_FAILED,
              _("The sensor did not finish sending “%s”, so nothing of it was saved. Check the "
                "connection and try again."),
              self->wanted->id);
  return FALSE;
}

MyakuDownload *
myaku_sensor_memory_fetch(MyakuSensorMemory *self, const MyakuMemory *memory, GError **error)
{
  g_autoptr(MyakuDownload) download = myaku_download_new(self->description, memory, error);

  self->wanted = memory;
  self->download = download;

  gboolean is_fetched = download && transfer(self, error);

  self->download = NULL;
  return is_fetched ? g_steal_pointer(&download) : NULL;
}
