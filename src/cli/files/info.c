#include <glib/gi18n-lib.h>
#include <math.h>

#include "cli/commands.h"
#include "cli/files/input.h"
#include "core/calendar.h"

typedef struct {
  gint64 n_intervals;
  gint64 n_doubtful;
  gint64 n_notes;
} Counts;

static void
count_packet(const MyakuPacket *packet, gpointer user_data)
{
  Counts *counts = user_data;

  counts->n_intervals += packet->kind == MYAKU_PACKET_INTERVAL;
  counts->n_doubtful += packet->kind == MYAKU_PACKET_INTERVAL && packet->name;
  counts->n_notes += packet->kind == MYAKU_PACKET_EVENT;
}

static char *
format_start(MyakuSource *source)
{
  gint64 start_unix_s = myaku_file_get_start_unix_s(source);
  g_autoptr(GDateTime) start = start_unix_s ? g_date_time_new_from_unix_local(start_unix_s) : NULL;

  return start ? g_date_time_format_iso8601(start) : NULL;
}

static void
add_channel(JsonBuilder *builder, const MyakuChannel *channel)
{
  json_builder_begin_object(builder);
  myaku_cli_add_string(builder, "name", channel->name);
  myaku_cli_add_string(builder, "role", myaku_role_to_name(channel->role));
  myaku_cli_add_number(builder, "rate_hz", channel->rate_hz);
  myaku_cli_add_integer(builder, "samples", channel->n_samples);
  myaku_cli_add_string(builder, "unit", channel->unit);
  json_builder_end_object(builder);
}

static void
print_json(MyakuSource *source, const Counts *counts)
{
  const MyakuSetup *setup = myaku_source_get_setup(source);
  g_autoptr(JsonBuilder) builder = json_builder_new();
  g_autofree char *start = format_start(source);

  json_builder_begin_object(builder);
  myaku_cli_add_number(builder, "duration_s", myaku_source_get_duration_s(source));
  json_builder_begin_array(json_builder_set_member_name(builder, "channels"));
  for (guint i = 0; i < setup->n_channels; i++)
    add_channel(builder, &setup->channels[i]);
  json_builder_end_array(builder);
  myaku_cli_add_integer(builder, "intervals", counts->n_intervals);
  myaku_cli_add_integer(builder, "doubtful_intervals", counts->n_doubtful);
  myaku_cli_add_integer(builder, "annotations", counts->n_notes);
  myaku_cli_add_string(builder, "start", start);
  myaku_cli_add_string(builder, "origin", myaku_origin_to_name(setup->origin));
  json_builder_begin_array(json_builder_set_member_name(builder, "warnings"));
  for (const char *const *warning = myaku_source_get_warnings(source); *warning; warning++)
    json_builder_add_string_value(builder, *warning);
  json_builder_end_array(builder);
  json_builder_end_object(builder);
  myaku_cli_print_json(builder);
}

static void
print_channels(const MyakuSetup *setup)
{
  g_autoptr(MyakuTable) table = myaku_table_new();

  myaku_table_add_row(table, _("Channel"), _("Role"), _("Rate (Hz)"), _("Samples"), _("Unit"),
                      NULL);
  for (guint i = 0; i < setup->n_channels; i++) {
    const MyakuChannel *channel = &setup->channels[i];
    g_autofree char *rate = g_strdup_printf("%g", channel->rate_hz);
    g_autofree char *samples = g_strdup_printf("%" G_GINT64_FORMAT, channel->n_samples);

    myaku_table_add_row(table, channel->name, myaku_role_to_name(channel->role), rate, samples,
                        channel->unit, NULL);
  }
  g_print("\n");
  myaku_table_print(table);
}

static void
add_count(MyakuTable *table, const char *label, gint64 count)
{
  g_autofree char *text = g_strdup_printf("%" G_GINT64_FORMAT, count);

  if (count > 0)
    myaku_table_add_row(table, label, text, NULL);
}

static void
print_text(MyakuSource *source, const Counts *counts)
{
  const MyakuSetup *setup = myaku_source_get_setup(source);
  g_autoptr(MyakuTable) table = myaku_table_new();
  g_autofree char *duration = g_strdup_printf(_("%.2f s"), myaku_source_get_duration_s(source));
  gint64 start_unix_s = myaku_file_get_start_unix_s(source);
  g_autofree char *start = myaku_format_moment(start_unix_s);

  myaku_table_add_row(table, _("Duration"), duration, NULL);
  if (start_unix_s)
    myaku_table_add_row(table, _("Started"), start, NULL);
  if (setup->origin == MYAKU_ORIGIN_SIMULATED)
    myaku_table_add_row(table, _("Origin"), myaku_origin_get_label(setup->origin), NULL);
  add_count(table, _("Beat intervals"), counts->n_intervals);
  add_count(table, _("Marked as doubtful"), counts->n_doubtful);
  add_count(table, _("Annotations"), counts->n_notes);
  myaku_table_print(table);
  if (setup->n_channels > 0)
    print_channels(setup);
}

gboolean
myaku_cli_info(MyakuCli *cli, GError **error)
{
  g_auto(MyakuCliInput) input = {.options.any_content = TRUE};
  Counts counts = {0};

  if (!myaku_cli_input_parse(&input, cli, NULL, error))
    return FALSE;

  g_autoptr(MyakuSource) source = myaku_cli_input_open(&input, cli->words[0], error);

  /* Reading it all also verifies its checksums. */
  if (!source || !myaku_source_read(source, INFINITY, &(MyakuSink){count_packet, &counts}, error))
    return FALSE;
  if (cli->json)
    print_json(source, &counts);
  else
    print_text(source, &counts);
  myaku_cli_input_print_warnings(source);
  return TRUE;
}
