#include "sensors/devices/device.h"

#include <glib/gi18n-lib.h>

#include "core/error.h"
#include "sensors/devices/device-address.h"
#include "sensors/devices/timeline.h"
#include "sensors/drivers/myaku-description.h"

#define TICK_MS 100
/* Straps send once a second; and numbers must blank within 3 s. */
#define SILENCE_S 2.5
/* How long a try may bring only unreadable bytes, or none: an Arduino takes 2 s to boot. */
#define JUNK_PATIENCE_S 1.0
#define SILENT_PATIENCE_S 3.0
/* Frames that are no data yet are a greeting, or lines whose rate is being measured. */
#define TALKING_PATIENCE_S 8.0
#define MIN_JUNK_BYTES 24
/* A network or a radio can die without a word, which only opening the link anew finds out. */
#define SILENT_TRIES_TO_REOPEN 2
#define FIRST_RETRY_S 0.2
#define LONGEST_RETRY_S 1.0
/* Connecting to a Bluetooth device that is away takes most of a minute to fail. */
#define SLOW_OPEN_S 6.0

struct _MyakuDevice {
  MyakuSensor parent_instance;

  MyakuDeviceAddress *address;
  MyakuTraffic *traffic;
  MyakuDecoder *decoder;
  MyakuTimeline *timeline;
  GSource *ticker;
  double now_s;

  MyakuLink *link; /* NULL while waiting to open it again */
  double opening_s;
  double retry_s; /* how long to wait after the next failure */
  gboolean has_opened;

  /* A try is one start of the device, in one serial mode. */
  guint mode;
  double try_began_s;
  MyakuCounts counts_before_try;
  guint n_silent_tries;
  guint n_junk_tries;

  gboolean is_connected;
  gboolean has_connected;
  double heard_s;
};

G_DEFINE_FINAL_TYPE(MyakuDevice, myaku_device, MYAKU_TYPE_SENSOR)

static double
read_clock(MyakuDevice *self)
{
  return self->now_s = (double)g_get_monotonic_time() / G_USEC_PER_SEC;
}

static void
complain(MyakuDevice *self, const char *message)
{
  self->is_connected = FALSE;
  myaku_sensor_report(MYAKU_SENSOR(self), MYAKU_SENSOR_RECONNECTING, message);
}

static void
hear(MyakuDevice *self)
{
  self->heard_s = self->now_s;
  if (self->is_connected)
    return;
  self->is_connected = self->has_connected = TRUE;
  self->retry_s = FIRST_RETRY_S;
  self->n_silent_tries = self->n_junk_tries = 0;
  myaku_sensor_report(MYAKU_SENSOR(self), MYAKU_SENSOR_CONNECTED, NULL);
}

static void
on_described(MyakuSetup *setup, gpointer user_data)
{
  MyakuDevice *self = user_data;
  const MyakuSetup *first = myaku_timeline_get_setup(self->timeline);

  if (!first) {
    myaku_sensor_describe(MYAKU_SENSOR(self), setup);
    myaku_timeline_begin(self->timeline, setup, self->now_s);
  } else if (!myaku_setups_match(first, setup) && !self->decoder->error) {
    g_set_error_literal(&self->decoder->error, MYAKU_ERROR, MYAKU_ERROR_UNSUPPORTED,
                        _("Another sensor, or one with other signals, now answers at this address. "
                          "Start a new measurement with it."));
  }
}

/* A device that sends only numbers may have nothing to tell but that it is off the patient. */
static gboolean
is_data(MyakuDevice *self, const MyakuPacket *packet)
{
  const MyakuSetup *setup = self->decoder->setup;

  if (packet->kind == MYAKU_PACKET_STATE && g_str_equal(packet->name, MYAKU_STATE_BATTERY))
    return FALSE;
  return packet->kind == MYAKU_PACKET_SAMPLES || (setup && setup->n_channels == 0);
}

static void
on_packet(const MyakuPacket *packet, gpointer user_data)
{
  MyakuDevice *self = user_data;

  if (self->decoder->error)
    return;
  if (packet->kind == MYAKU_PACKET_STATE && g_str_equal(packet->name, MYAKU_STATE_BATTERY))
    myaku_traffic_set_battery(self->traffic, (int)packet->value);
  if (is_data(self, packet))
    hear(self);
  myaku_timeline_push(self->timeline, packet, self->now_s);
}

static void
on_restarted(gpointer user_data)
{
  myaku_timeline_restart(MYAKU_DEVICE(user_data)->timeline);
}

static void
on_write(const guint8 *bytes, gsize size, gpointer user_data)
{
  MyakuDevice *self = user_data;

  if (!self->link || !myaku_link_is_open(self->link))
    return;
  myaku_traffic_add(self->traffic, &(MyakuChunk){bytes, size}, TRUE);
  myaku_link_write(self->link, bytes, size);
}

static void
shut_down(MyakuDevice *self)
{
  if (self->ticker)
    g_source_destroy(self->ticker);
  g_clear_pointer(&self->ticker, g_source_unref);
  myaku_decoder_stop(self->decoder);
  g_clear_pointer(&self->link, myaku_link_close);
}

static void
give_up(MyakuDevice *self, const GError *error)
{
  g_autofree char *message = g_strdup(error->message);

  shut_down(self);
  myaku_sensor_report(MYAKU_SENSOR(self), MYAKU_SENSOR_FAILED, message);
}

static void
close_and_wait(MyakuDevice *self)
{
  g_clear_pointer(&self->link, myaku_link_close);
  self->opening_s = read_clock(self) + self->retry_s;
  self->retry_s = MIN(2 * self->retry_s, LONGEST_RETRY_S);
}

static void
begin_try(MyakuDevice *self)
{
  self->try_began_s = self->now_s;
  self->counts_before_try = self->decoder->counts;
}

static void
restart_device(MyakuDevice *self)
{
  begin_try(self);
  if (self->address->driver->restarts_itself)
    return;
  myaku_decoder_reset(self->decoder);
  myaku_decoder_start(self->decoder, self->now_s);
}

static void
wait_for_reading(MyakuDevice *self)
{
  self->is_connected = FALSE;
  myaku_sensor_report(MYAKU_SENSOR(self), MYAKU_SENSOR_CONNECTING,
                      _(self->address->driver->waiting_hint));
}

static void
on_link_opened(gpointer user_data)
{
  MyakuDevice *self = user_data;

  self->has_opened = TRUE;
  myaku_traffic_add_link(self->traffic);
  myaku_decoder_identify(self->decoder, myaku_link_get_identity(self->link));
  myaku_decoder_start(self->decoder, read_clock(self));
  begin_try(self);
  if (self->address->driver->waiting_hint && !self->is_connected)
    wait_for_reading(self);
}

/* It ticks too, as a device that floods the link would keep the ticker waiting. */
static void
on_link_received(const MyakuChunk *chunk, gpointer user_data)
{
  MyakuDevice *self = user_data;

  myaku_decoder_identify(self->decoder, myaku_link_get_identity(self->link));
  myaku_traffic_add(self->traffic, chunk, FALSE);
  myaku_decoder_decode(self->decoder, chunk, read_clock(self));
  myaku_traffic_set_counts(self->traffic, &self->decoder->counts);
  if (self->decoder->error)
    give_up(self, self->decoder->error);
  else if (self->link && myaku_link_is_open(self->link))
    myaku_decoder_tick(self->decoder, self->now_s);
}

/* Just after a replug, a port may lack its permissions for a moment. */
static void
on_link_failed(const GError *error, gpointer user_data)
{
  MyakuDevice *self = user_data;

  if (!self->has_opened && g_error_matches(error, MYAKU_ERROR, MYAKU_ERROR_UNSUPPORTED)) {
    give_up(self, error);
    return;
  }
  complain(self, error->message);
  close_and_wait(self);
}

static void
open_link(MyakuDevice *self)
{
  myaku_decoder_reset(self->decoder);
  self->opening_s = self->now_s;
  self->link = myaku_device_address_new_link(self->address, self->mode);
  myaku_link_open(self->link,
                  &(MyakuLinkListener){on_link_opened, on_link_received, on_link_failed, self});
}

static void
change_mode(MyakuDevice *self)
{
  if (self->address->link != MYAKU_LINK_SERIAL || self->address->n_modes == 1)
    return;
  self->mode = (self->mode + 1) % self->address->n_modes;
  myaku_serial_link_set_mode(MYAKU_SERIAL_LINK(self->link), self->address->modes[self->mode]);
}

static char *
explain_junk(MyakuDevice *self)
{
  const char *label = _(self->address->driver->label);
  g_autoptr(GString) bauds = g_string_new(NULL);

  if (self->address->link != MYAKU_LINK_SERIAL)
    return g_strdup_printf(
        _("Data arrives, but not in the protocol “%s”. Choose the sensor’s own protocol."), label);
  for (guint i = 0; i < self->address->n_modes; i++)
    g_string_append_printf(bauds, "%s%u", i ? ", " : "", self->address->modes[i].baud);
  return g_strdup_printf(
      _("Data arrives but cannot be read: the baud rate or the protocol is wrong. Set the sensor "
        "to %s baud, or choose a protocol other than “%s”."),
      bauds->str, label);
}

static void
end_junk_try(MyakuDevice *self)
{
  g_autofree char *message = explain_junk(self);

  self->n_silent_tries = 0;
  if (++self->n_junk_tries > self->address->n_modes)
    complain(self, message);
  change_mode(self);
  restart_device(self);
}

static void
end_silent_try(MyakuDevice *self)
{
  guint n_modes = self->address->link == MYAKU_LINK_SERIAL ? self->address->n_modes : 1;

  if (self->decoder->advice)
    complain(self, self->decoder->advice);
  else if (self->n_junk_tries <= self->address->n_modes)
    complain(self, _("The sensor sends no data. Check that it is switched on, and that the "
                     "protocol and baud rate are its own."));
  if (!self->has_connected)
    change_mode(self);
  if (++self->n_silent_tries % (SILENT_TRIES_TO_REOPEN * n_modes) == 0)
    close_and_wait(self);
  else
    restart_device(self);
}

static void
judge_try(MyakuDevice *self)
{
  const MyakuCounts *now = &self->decoder->counts;
  const MyakuCounts *before = &self->counts_before_try;
  guint64 junk = now->junk_bytes - before->junk_bytes;
  double elapsed_s = self->now_s - self->try_began_s;

  if (elapsed_s > JUNK_PATIENCE_S && junk >= MIN_JUNK_BYTES &&
      junk > (now->bytes - before->bytes) / 2)
    end_junk_try(self);
  else if (elapsed_s > (now->frames > before->frames ? TALKING_PATIENCE_S : SILENT_PATIENCE_S))
    end_silent_try(self);
}

static void
watch_open_link(MyakuDevice *self)
{
  gboolean has_stopped = self->is_connected && self->now_s - self->heard_s > SILENCE_S;

  myaku_decoder_tick(self->decoder, self->now_s);
  if (self->address->driver->waiting_hint) {
    if (has_stopped)
      wait_for_reading(self);
  } else if (has_stopped) {
    complain(self, _("The sensor stopped sending data. Check that it is switched on."));
    restart_device(self);
  } else if (!self->is_connected) {
    judge_try(self);
  }
}

static gboolean
on_tick(gpointer user_data)
{
  MyakuDevice *self = user_data;
  double now_s = read_clock(self);

  if (!self->link && now_s >= self->opening_s)
    open_link(self);
  else if (self->link && myaku_link_is_open(self->link))
    watch_open_link(self);
  else if (self->link && !self->is_connected && now_s - self->opening_s > SLOW_OPEN_S)
    complain(self, _("The sensor does not answer yet. Check that it is on and in reach."));
  return G_SOURCE_CONTINUE;
}

static void
myaku_device_start(MyakuSensor *sensor)
{
  MyakuDevice *self = MYAKU_DEVICE(sensor);

  g_return_if_fail(!self->timeline);

  self->timeline = myaku_timeline_new(myaku_sensor_get_sink(sensor));
  self->ticker = g_timeout_source_new(TICK_MS);
  /* After the link's reads, so that data which waited for us is not taken for silence. */
  g_source_set_priority(self->ticker, G_PRIORITY_DEFAULT + 1);
  g_source_set_callback(self->ticker, on_tick, self, NULL);
  g_source_attach(self->ticker, g_main_context_get_thread_default());
  read_clock(self);
  open_link(self);
}

static void
myaku_device_stop(MyakuSensor *sensor)
{
  shut_down(MYAKU_DEVICE(sensor));
}

static void
myaku_device_set_control(MyakuSensor *sensor, const char *name, gint32 value)
{
  myaku_decoder_set_control(MYAKU_DEVICE(sensor)->decoder, name, value);
}

static void
myaku_device_finalize(GObject *object)
{
  MyakuDevice *self = MYAKU_DEVICE(object);

  g_clear_pointer(&self->timeline, myaku_timeline_free);
  g_clear_pointer(&self->decoder, myaku_decoder_free);
  g_clear_pointer(&self->address, myaku_device_address_free);
  myaku_traffic_free(self->traffic);
  G_OBJECT_CLASS(myaku_device_parent_class)->finalize(object);
}

static void
myaku_device_class_init(MyakuDeviceClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = myaku_device_finalize;
  MYAKU_SENSOR_CLASS(klass)->start = myaku_device_start;
  MYAKU_SENSOR_CLASS(klass)->stop = myaku_device_stop;
  MYAKU_SENSOR_CLASS(klass)->set_control = myaku_device_set_control;
}

static void
myaku_device_init(MyakuDevice *self)
{
  self->retry_s = FIRST_RETRY_S;
}

MyakuSensor *
myaku_device_new(const char *address, GError **error)
{
  g_autoptr(MyakuDevice) self = g_object_new(MYAKU_TYPE_DEVICE, "address", address, NULL);
  MyakuDecoderHost host = {on_described, on_packet, on_restarted, on_write, self};

  self->traffic = myaku_traffic_new(address);
  self->address = myaku_device_address_parse(address, error);
  if (self->address)
    self->decoder = myaku_decoder_new(self->address->driver, self->address->options, &host, error);
  return self->decoder ? MYAKU_SENSOR(g_steal_pointer(&self)) : NULL;
}

const MyakuDriver *
myaku_device_get_driver(MyakuDevice *self)
{
  return self->address->driver;
}

MyakuTraffic *
myaku_device_get_traffic(MyakuDevice *self)
{
  return self->traffic;
}
