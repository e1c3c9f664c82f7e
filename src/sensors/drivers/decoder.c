#include "sensors/drivers/decoder.h"

#include <math.h>

/* Wide enough for any patient, and narrow enough to exclude 0, 127 for SpO2 and 255 for a rate. */
static const struct {
  MyakuMeasureId id;
  double min;
  double max;
} plausible_ranges[] = {
    {MYAKU_MEASURE_HEART_RATE, 1, 350},        {MYAKU_MEASURE_PULSE_RATE, 1, 350},
    {MYAKU_MEASURE_RESPIRATION_RATE, 1, 150},  {MYAKU_MEASURE_SPO2, 1, 100},
    {MYAKU_MEASURE_PERFUSION_INDEX, 0.01, 30}, {MYAKU_MEASURE_TEMPERATURE, 5, 50},
};

#define CALL_DRIVER(self, function, ...)                                                           \
  G_STMT_START                                                                                     \
  {                                                                                                \
    if ((self)->driver->function)                                                                  \
      (self)->driver->function((self), ##__VA_ARGS__);                                             \
  }                                                                                                \
  G_STMT_END

MyakuDecoder *
myaku_decoder_new(const MyakuDriver *driver, GHashTable *options, const MyakuDecoderHost *host,
                  GError **error)
{
  g_autoptr(MyakuDecoder) self = g_new0(MyakuDecoder, 1);

  self->driver = driver;
  self->state = g_malloc0(driver->state_size);
  self->host = *host;
  self->options = options ? g_hash_table_ref(options) : NULL;
  self->pending = g_byte_array_new();
  return !driver->init || driver->init(self, error) ? g_steal_pointer(&self) : NULL;
}

void
myaku_decoder_free(MyakuDecoder *self)
{
  CALL_DRIVER(self, clear);
  g_clear_pointer(&self->options, g_hash_table_unref);
  g_clear_pointer(&self->setup, myaku_setup_unref);
  g_clear_error(&self->error);
  g_byte_array_unref(self->pending);
  g_free(self->state);
  g_free(self->identity);
  g_free(self->advice);
  g_free(self);
}

void
myaku_decoder_reset(MyakuDecoder *self)
{
  g_byte_array_set_size(self->pending, 0);
  self->junk_run = 0;
  self->in_step = FALSE;
  myaku_decoder_restart_clock(self);
  CALL_DRIVER(self, reset);
}

void
myaku_decoder_identify(MyakuDecoder *self, const char *identity)
{
  if (!self->identity)
    self->identity = g_strdup(identity);
}

void
myaku_decoder_start(MyakuDecoder *self, double now_s)
{
  self->now_s = now_s;
  CALL_DRIVER(self, start);
}

void
myaku_decoder_decode(MyakuDecoder *self, const MyakuChunk *chunk, double now_s)
{
  if (self->error || chunk->size == 0)
    return;
  self->now_s = now_s;
  self->counts.bytes += chunk->size;
  if (g_strcmp0(chunk->uuid, MYAKU_UUID_BATTERY) != 0)
    self->driver->decode(self, chunk);
  else if (chunk->bytes[0] <= 100)
    myaku_decoder_put_state(self, MYAKU_STATE_BATTERY, chunk->bytes[0]);
}

void
myaku_decoder_tick(MyakuDecoder *self, double now_s)
{
  self->now_s = now_s;
  CALL_DRIVER(self, tick);
}

void
myaku_decoder_stop(MyakuDecoder *self)
{
  CALL_DRIVER(self, stop);
}

void
myaku_decoder_finish(MyakuDecoder *self)
{
  CALL_DRIVER(self, finish);
  if (self->pending->len > 0)
    myaku_decoder_count_error(self, self->pending->len);
  g_byte_array_set_size(self->pending, 0);
}

void
myaku_decoder_set_control(MyakuDecoder *self, const char *name, gint32 value)
{
  CALL_DRIVER(self, set_control, name, value);
}

gboolean
myaku_decoder_is_live(const MyakuDecoder *self)
{
  return self->host.write != NULL;
}

const char *
myaku_decoder_get_option(const MyakuDecoder *self, const char *key)
{
  return self->options ? g_hash_table_lookup(self->options, key) : NULL;
}

void
myaku_decoder_write(MyakuDecoder *self, const void *bytes, gsize size)
{
  if (self->host.write)
    self->host.write(bytes, size, self->host.user_data);
}

MyakuSetup *
myaku_decoder_new_setup(MyakuDecoder *self)
{
  g_autofree char *name = g_strjoin("-", self->driver->name, self->identity, NULL);

  return myaku_setup_new(name, MYAKU_ORIGIN_LIVE);
}

void
myaku_decoder_describe(MyakuDecoder *self, MyakuSetup *setup)
{
  g_assert(setup->n_channels <= MYAKU_MAX_CHANNELS);

  g_clear_pointer(&self->setup, myaku_setup_unref);
  self->setup = setup;
  self->host.described(setup, self->host.user_data);
}

void
myaku_decoder_describe_channels(MyakuDecoder *self, const MyakuChannel *channels, guint count)
{
  MyakuSetup *setup = myaku_decoder_new_setup(self);

  for (guint i = 0; i < count; i++)
    myaku_setup_add_channel(setup, &channels[i]);
  myaku_decoder_describe(self, setup);
}

void
myaku_decoder_restart_clock(MyakuDecoder *self)
{
  memset(self->next_index, 0, sizeof self->next_index);
  self->time_s = 0;
  if (self->host.restarted)
    self->host.restarted(self->host.user_data);
}

void
myaku_decoder_put(MyakuDecoder *self, guint channel, const gint32 *values, gsize count)
{
  gint64 index = self->next_index[channel];
  MyakuPacket packet = {.kind = MYAKU_PACKET_SAMPLES, .samples = {channel, index, count, values}};

  self->next_index[channel] += (gint64)count;
  self->time_s = fmax(self->time_s, myaku_channel_time_s(&self->setup->channels[channel],
                                                         self->next_index[channel] - 1));
  self->host.received(&packet, self->host.user_data);
}

void
myaku_decoder_put_invalid(MyakuDecoder *self, guint channel, gint64 count)
{
  self->next_index[channel] += count;
  myaku_decoder_put(self, channel, NULL, 0);
}

void
myaku_decoder_lose(MyakuDecoder *self, guint channel, gint64 count)
{
  self->next_index[channel] += count;
  self->counts.lost_samples += count;
}

void
myaku_decoder_lose_all(MyakuDecoder *self, gint64 count)
{
  for (guint i = 0; self->setup && i < self->setup->n_channels; i++)
    myaku_decoder_lose(self, i, count);
}

void
myaku_decoder_put_value(MyakuDecoder *self, MyakuPacketKind kind, const char *name, double value)
{
  myaku_sink_send_value(&(MyakuSink){self->host.received, self->host.user_data}, kind, self->time_s,
                        name, value);
}

void
myaku_decoder_put_reading(MyakuDecoder *self, MyakuMeasureId id, double value)
{
  for (gsize i = 0; i < G_N_ELEMENTS(plausible_ranges); i++)
    if (plausible_ranges[i].id == id && value >= plausible_ranges[i].min &&
        value <= plausible_ranges[i].max)
      myaku_decoder_put_value(self, MYAKU_PACKET_READING, myaku_measure_id_to_key(id), value);
}

void
myaku_decoder_put_state(MyakuDecoder *self, const char *name, double value)
{
  myaku_decoder_put_value(self, MYAKU_PACKET_STATE, name, value);
}

void
myaku_decoder_put_notice(MyakuDecoder *self, MyakuPhrase phrase, const char *text)
{
  MyakuPacket notice = {
      .kind = MYAKU_PACKET_EVENT,
      .time_s = self->time_s,
      .name = MYAKU_EVENT_NOTICE,
      .phrase = phrase,
      .text = text,
  };

  self->host.received(&notice, self->host.user_data);
}

void
myaku_decoder_count_frame(MyakuDecoder *self)
{
  self->counts.frames++;
}

void
myaku_decoder_count_error(MyakuDecoder *self, gsize size)
{
  self->counts.errors++;
  self->counts.junk_bytes += size;
}

void
myaku_decoder_advise(MyakuDecoder *self, char *advice)
{
  g_free(self->advice);
  self->advice = advice;
}
