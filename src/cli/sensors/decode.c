#include <glib/gi18n-lib.h>

#include "cli/commands.h"
#include "sensors/devices/capture.h"

/* Samples are gathered into long lines, so that the output does not depend on how the bytes were
 * split into reads. */
#define SAMPLES_PER_LINE 4096

typedef struct {
  gint64 index;
  GArray *values;
} Run;

typedef struct {
  gboolean shows_all;
  MyakuDecoder *decoder;
  MyakuSetup *setup;
  Run runs[MYAKU_MAX_CHANNELS];
  JsonObject *readings; /* of one frame */
  guint64 readings_frame;
} Printer;

static JsonBuilder *
begin_line(void)
{
  return json_builder_begin_object(json_builder_new());
}

static void
end_line(JsonBuilder *builder)
{
  myaku_cli_print_json(json_builder_end_object(builder));
  g_object_unref(builder);
}

static void
print_run(Printer *self, guint number)
{
  const MyakuChannel *channel = &self->setup->channels[number];
  Run *run = &self->runs[number];

  if (!run->values)
    return;

  JsonBuilder *builder = begin_line();

  myaku_cli_add_string(builder, "role", myaku_role_to_name(channel->role));
  json_builder_begin_array(json_builder_set_member_name(builder, "samples"));
  for (guint i = 0; i < run->values->len; i++)
    json_builder_add_int_value(builder, g_array_index(run->values, gint32, i));
  json_builder_end_array(builder);
  myaku_cli_add_string(builder, "name", channel->name);
  myaku_cli_add_integer(builder, "index", run->index);
  myaku_cli_add_number(builder, "scale", channel->scale);
  myaku_cli_add_string(builder, "unit", channel->unit);
  end_line(builder);
  g_clear_pointer(&run->values, g_array_unref);
}

static void
print_runs(gpointer user_data)
{
  Printer *self = user_data;

  for (guint i = 0; self->setup && i < self->setup->n_channels; i++)
    print_run(self, i);
}

static void
take_samples(Printer *self, const MyakuSamples *samples)
{
  Run *run = &self->runs[samples->channel];

  if (samples->count == 0)
    return;
  if (run->values &&
      (run->index + run->values->len != samples->index || run->values->len >= SAMPLES_PER_LINE))
    print_run(self, samples->channel);
  if (!run->values)
    *run = (Run){samples->index, g_array_new(FALSE, FALSE, sizeof(gint32))};
  g_array_append_vals(run->values, samples->values, samples->count);
}

static void
print_readings(Printer *self)
{
  if (!self->readings)
    return;

  JsonBuilder *builder = json_builder_set_member_name(begin_line(), "readings");

  end_line(
      json_builder_add_value(builder, json_node_init_object(json_node_alloc(), self->readings)));
  g_clear_pointer(&self->readings, json_object_unref);
}

static void
take_reading(Printer *self, const MyakuPacket *packet)
{
  if (self->readings_frame != self->decoder->counts.frames)
    print_readings(self);
  self->readings_frame = self->decoder->counts.frames;
  if (!self->readings)
    self->readings = json_object_new();
  if (packet->kind == MYAKU_PACKET_READING) {
    json_object_set_double_member(self->readings, packet->name, packet->value);
    return;
  }
  if (!json_object_has_member(self->readings, "intervals"))
    json_object_set_array_member(self->readings, "intervals", json_array_new());
  json_array_add_double_element(json_object_get_array_member(self->readings, "intervals"),
                                packet->value);
}

static void
add_cuff_details(JsonBuilder *builder, const MyakuCuffReading *reading)
{
  g_autoptr(GDateTime) taken = g_date_time_new_from_unix_local(reading->taken_unix_s);
  g_autofree char *time = taken ? g_date_time_format(taken, "%FT%T") : NULL;

  if (reading->mean_mmhg > 0)
    myaku_cli_add_number(builder, "mean", reading->mean_mmhg);
  if (reading->taken_unix_s != 0)
    myaku_cli_add_string(builder, "time", time);
  if (reading->has_user)
    myaku_cli_add_integer(builder, "user", reading->user);
  myaku_cli_add_boolean(builder, "moved", reading->moved);
  myaku_cli_add_boolean(builder, "loose_cuff", reading->loose_cuff);
  myaku_cli_add_boolean(builder, "irregular_pulse", reading->irregular_pulse);
}

static void
print_cuff(const MyakuCuffReading *reading)
{
  JsonBuilder *builder = begin_line();

  json_builder_begin_object(json_builder_set_member_name(builder, "readings"));
  myaku_cli_add_number(builder, "systolic", reading->systolic_mmhg);
  myaku_cli_add_number(builder, "diastolic", reading->diastolic_mmhg);
  if (reading->pulse_bpm > 0)
    myaku_cli_add_number(builder, "pulse_rate", reading->pulse_bpm);
  json_builder_end_object(builder);
  json_builder_begin_object(json_builder_set_member_name(builder, "cuff"));
  add_cuff_details(builder, reading);
  end_line(json_builder_end_object(builder));
}

static void
print_other(const MyakuPacket *packet)
{
  JsonBuilder *builder = begin_line();

  if (packet->kind == MYAKU_PACKET_EVENT) {
    myaku_cli_add_string(builder, "notice", packet->text);
  } else {
    myaku_cli_add_string(builder, packet->kind == MYAKU_PACKET_STATE ? "state" : "control",
                         packet->name);
    myaku_cli_add_number(builder, "value", packet->value);
  }
  end_line(builder);
}

static void
on_packet(const MyakuPacket *packet, gpointer user_data)
{
  Printer *self = user_data;

  if (packet->kind == MYAKU_PACKET_SAMPLES)
    take_samples(self, &packet->samples);
  else if (packet->kind == MYAKU_PACKET_READING || packet->kind == MYAKU_PACKET_INTERVAL)
    take_reading(self, packet);
  else if (packet->kind == MYAKU_PACKET_CUFF)
    print_cuff(packet->cuff);
  else if (self->shows_all)
    print_other(packet);
}

static void
on_described(MyakuSetup *setup, gpointer user_data)
{
  Printer *self = user_data;

  print_runs(self);
  g_clear_pointer(&self->setup, myaku_setup_unref);
  self->setup = myaku_setup_ref(setup);
}

static void
print_counts(const Printer *self)
{
  const MyakuCounts *counts = &self->decoder->counts;

  if (self->shows_all) {
    JsonBuilder *builder = begin_line();

    myaku_cli_add_integer(builder, "frames", (gint64)counts->frames);
    myaku_cli_add_integer(builder, "errors", (gint64)counts->errors);
    myaku_cli_add_integer(builder, "lost_samples", (gint64)counts->lost_samples);
    end_line(builder);
  } else if (counts->errors > 0) {
    g_printerr(ngettext("myaku-cli: %lu damaged frame or stretch of junk was left out\n",
                        "myaku-cli: %lu damaged frames or stretches of junk were left out\n",
                        counts->errors),
               (gulong)counts->errors);
  }
}

/* Returns the driver. A saved capture names its own. */
static const MyakuDriver *
open_capture(char **words, MyakuCapture **capture, GError **error)
{
  if (words[1]) {
    const MyakuDriver *driver = myaku_driver_find(words[0], error);

    return driver && (*capture = myaku_capture_open(words[1], error)) ? driver : NULL;
  }
  if (myaku_driver_find(words[0], NULL))
    myaku_cli_usage_error(error, _("%s is missing"), _("FILE"));
  else if ((*capture = myaku_capture_open(words[0], error)) && !myaku_capture_get_driver(*capture))
    myaku_cli_usage_error(error, _("The file does not name its driver. Give that before the file"));
  return *capture ? myaku_capture_get_driver(*capture) : NULL;
}

gboolean
myaku_cli_decode(MyakuCli *cli, GError **error)
{
  Printer printer = {0};
  const GOptionEntry entries[] = {
      {"all", 0, 0, G_OPTION_ARG_NONE, &printer.shows_all,
       N_("Also print states, controls and the count of errors")},
      {NULL},
  };

  if (!myaku_cli_parse(cli, entries, "[DRIVER] FILE", 1, 2, error))
    return FALSE;

  MyakuDecoderHost host = {on_described, on_packet, print_runs, NULL, &printer};
  g_autoptr(MyakuCapture) capture = NULL;
  const MyakuDriver *driver = open_capture(cli->words, &capture, error);
  g_autoptr(MyakuDecoder) decoder =
      driver ? myaku_decoder_new(driver, myaku_capture_get_options(capture, driver), &host, error)
             : NULL;

  if (!decoder)
    return FALSE;
  printer.decoder = decoder;

  gboolean is_read = myaku_capture_decode(capture, decoder, error);

  print_readings(&printer);
  print_runs(&printer);
  print_counts(&printer);
  g_clear_pointer(&printer.setup, myaku_setup_unref);
  return is_read;
}
