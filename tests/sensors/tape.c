#include "sensors/tape.h"

#include "sensors/address.h"
#include "sensors/drivers/myaku-line.h"

#define PATIENCE_US (60 * G_TIME_SPAN_SECOND)
#define NAP_US 2000

static void
on_described(MyakuSetup *setup, gpointer user_data)
{
  Tape *self = user_data;

  g_assert_true(!self->sensor || !self->setup);
  g_clear_pointer(&self->setup, myaku_setup_unref);
  self->setup = myaku_setup_ref(setup);
}

static void
on_received(const MyakuPacket *packet, gpointer user_data)
{
  Tape *self = user_data;
  const MyakuSamples *samples = &packet->samples;

  g_assert_true(self->setup || !self->sensor);
  if (packet->kind != MYAKU_PACKET_SAMPLES) {
    g_ptr_array_add(self->others, myaku_packet_copy(packet));
    return;
  }

  guint count = tape_count(self, samples->channel);

  g_assert_cmpuint(samples->channel, <, self->setup->n_channels);
  if (self->sensor && count > 0)
    g_assert_cmpint(samples->index, >, tape_index(self, samples->channel, count - 1));
  g_array_append_vals(self->values[samples->channel], samples->values, samples->count);
  for (gint64 index = samples->index; index < samples->index + (gint64)samples->count; index++)
    g_array_append_val(self->indexes[samples->channel], index);
}

static void
on_restarted(gpointer user_data)
{
  ((Tape *)user_data)->n_restarts++;
}

static void
on_write(const guint8 *bytes, gsize size, gpointer user_data)
{
  g_string_append_len(((Tape *)user_data)->written, (const char *)bytes, (gssize)size);
}

static void
on_changed(MyakuSensorState state, const char *message, gpointer user_data)
{
  Tape *self = user_data;

  g_test_message("%s: %s", myaku_sensor_state_get_label(state), message ? message : "");
  self->state = state;
  g_free(self->message);
  self->message = g_strdup(message);
}

static Tape *
tape_new(void)
{
  Tape *self = g_new0(Tape, 1);

  for (guint i = 0; i < MYAKU_MAX_CHANNELS; i++) {
    self->values[i] = g_array_new(FALSE, FALSE, sizeof(gint32));
    self->indexes[i] = g_array_new(FALSE, FALSE, sizeof(gint64));
  }
  self->others = g_ptr_array_new_with_free_func((GDestroyNotify)myaku_packet_free);
  self->written = g_string_new(NULL);
  return self;
}

Tape *
tape_new_capture(const char *driver)
{
  Tape *self = tape_new();
  MyakuDecoderHost host = {on_described, on_received, on_restarted, NULL, self};

  self->decoder = myaku_decoder_new(myaku_driver_find(driver, NULL), NULL, &host, NULL);
  return self;
}

Tape *
tape_new_live(const char *driver, const char *options)
{
  Tape *self = tape_new();
  MyakuDecoderHost host = {on_described, on_received, on_restarted, on_write, self};
  g_autoptr(GHashTable) table = g_uri_parse_params(options ? options : "", -1, "&", 0, NULL);

  self->decoder = myaku_decoder_new(myaku_driver_find(driver, NULL), table, &host, NULL);
  myaku_decoder_start(self->decoder, 0);
  return self;
}

Tape *
tape_new_sensor(const char *address_format, ...)
{
  Tape *self = tape_new();
  g_autoptr(GError) error = NULL;
  va_list arguments;

  va_start(arguments, address_format);
  g_autofree char *address = g_strdup_vprintf(address_format, arguments);
  va_end(arguments);

  self->sensor = myaku_sensor_new(address, MYAKU_PACE_REAL_TIME, &error);
  g_assert_no_error(error);
  myaku_sensor_start(self->sensor,
                     &(MyakuSensorListener){on_described, on_received, on_changed, NULL, self});
  return self;
}

void
tape_free(Tape *self)
{
  if (self->sensor)
    myaku_sensor_stop(self->sensor);
  g_clear_object(&self->sensor);
  g_clear_pointer(&self->decoder, myaku_decoder_free);
  g_clear_pointer(&self->setup, myaku_setup_unref);
  for (guint i = 0; i < MYAKU_MAX_CHANNELS; i++) {
    g_array_unref(self->values[i]);
    g_array_unref(self->indexes[i]);
  }
  g_ptr_array_unref(self->others);
  g_string_free(self->written, TRUE);
  g_free(self->message);
  g_free(self);
}

GByteArray *
bytes_from_hex(const char *hex)
{
  GByteArray *bytes = g_byte_array_new();

  for (char *end; *hex; hex = end) {
    g_byte_array_append(bytes, &(guint8){g_ascii_strtoull(hex, &end, 16)}, 1);
    g_assert_true(end > hex);
  }
  return bytes;
}

void
tape_feed(Tape *self, const void *bytes, gsize size, double now_s)
{
  myaku_decoder_decode(self->decoder, &(MyakuChunk){bytes, size}, now_s);
}

void
tape_feed_hex(Tape *self, const char *hex, double now_s)
{
  g_autoptr(GByteArray) bytes = bytes_from_hex(hex);

  tape_feed(self, bytes->data, bytes->len, now_s);
}

void
tape_feed_lines(Tape *self, const char *lines, double now_s)
{
  g_auto(GStrv) texts = g_strsplit(lines, "|", -1);

  for (char **text = texts; *text; text++) {
    g_autofree char *line = myaku_line_seal(*text);

    tape_feed(self, line, strlen(line), now_s);
  }
}

static void
begin_part(GString *text, const char *name)
{
  g_string_append_printf(text, "%s%s", text->len ? "; " : "", name);
}

static const char *
name_of(const MyakuPacket *packet)
{
  if (packet->kind == MYAKU_PACKET_STATE && packet->value == 0)
    return NULL;
  return packet->kind == MYAKU_PACKET_INTERVAL ? "intervals" : packet->name;
}

static void
summarise_cuff(GString *text, const MyakuCuffReading *cuff)
{
  g_autoptr(GDateTime) taken = g_date_time_new_from_unix_local(cuff->taken_unix_s);
  g_autofree char *time = g_date_time_format(taken, " at %F %T");

  begin_part(text, "cuff");
  g_string_append_printf(text, " %.4g/%.4g mean %.4g pulse %g%s", cuff->systolic_mmhg,
                         cuff->diastolic_mmhg, cuff->mean_mmhg, cuff->pulse_bpm,
                         cuff->taken_unix_s ? time : "");
  if (cuff->has_user)
    g_string_append_printf(text, " user %u", cuff->user);
  g_string_append_printf(text, "%s%s%s", cuff->moved ? " moved" : "",
                         cuff->loose_cuff ? " loose" : "",
                         cuff->irregular_pulse ? " irregular" : "");
}

char *
tape_summarise(const Tape *self)
{
  GString *text = g_string_new(NULL);
  g_autoptr(GHashTable) told = g_hash_table_new(g_str_hash, g_str_equal);
  MyakuPacket **others = (MyakuPacket **)self->others->pdata;

  for (guint channel = 0; self->setup && channel < self->setup->n_channels; channel++) {
    if (tape_count(self, channel) > 0)
      begin_part(text, myaku_role_to_name(self->setup->channels[channel].role));
    for (guint i = 0; i < tape_count(self, channel); i++)
      g_string_append_printf(text, " %d", tape_value(self, channel, i));
  }
  for (guint i = 0; i < self->others->len; i++) {
    const char *name = name_of(others[i]);

    if (others[i]->cuff)
      summarise_cuff(text, others[i]->cuff);
    if (!name || !g_hash_table_add(told, (gpointer)name))
      continue;
    begin_part(text, name);
    for (guint j = i; j < self->others->len; j++)
      if (g_strcmp0(name_of(others[j]), name) == 0)
        g_string_append_printf(text, " %.4g", others[j]->value);
  }
  return g_string_free(text, FALSE);
}

guint
tape_count(const Tape *self, guint channel)
{
  return self->values[channel]->len;
}

gint32
tape_value(const Tape *self, guint channel, guint at)
{
  g_assert_cmpuint(at, <, tape_count(self, channel));
  return g_array_index(self->values[channel], gint32, at);
}

gint64
tape_index(const Tape *self, guint channel, guint at)
{
  g_assert_cmpuint(at, <, tape_count(self, channel));
  return g_array_index(self->indexes[channel], gint64, at);
}

guint
tape_count_gaps(const Tape *self, guint channel)
{
  guint n_gaps = 0;

  for (guint i = 1; i < tape_count(self, channel); i++)
    n_gaps += tape_index(self, channel, i) != tape_index(self, channel, i - 1) + 1;
  return n_gaps;
}

const MyakuPacket *
tape_find(const Tape *self, MyakuPacketKind kind, const char *name)
{
  for (guint i = self->others->len; i-- > 0;) {
    const MyakuPacket *packet = self->others->pdata[i];

    if (packet->kind == kind && (!name || g_strcmp0(packet->name, name) == 0))
      return packet;
  }
  return NULL;
}

gboolean
tape_says(const Tape *self, const char *words)
{
  return self->message && strstr(self->message, words);
}

void
tape_iterate(gint64 since_us, const char *condition)
{
  if (g_get_monotonic_time() - since_us > PATIENCE_US)
    g_error("Waited in vain for: %s", condition);
  if (!g_main_context_iteration(NULL, FALSE))
    g_usleep(NAP_US);
}
