#include "cli/pressure/inbox.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/pressure/reading.h"
#include "cli/clinic/lookup.h"
#include "core/calendar.h"
#include "monitor/pressure/cuff-log.h"

static void
add_object(JsonBuilder *builder, const MyakuInboxReading *waiting)
{
  MyakuCuffReading reading = myaku_inbox_reading_to_entry(waiting, 0).reading;

  json_builder_begin_object(builder);
  myaku_cli_add_integer(builder, "id", waiting->key);
  myaku_cli_add_number(builder, "systolic", reading.systolic_mmhg);
  myaku_cli_add_number(builder, "diastolic", reading.diastolic_mmhg);
  myaku_cli_add_time(builder, "time", reading.taken_unix_s);
  myaku_cli_add_string(builder, "device", waiting->device);
  myaku_cli_add_number(builder, "user", reading.has_user ? (double)reading.user : NAN);
  json_builder_end_object(builder);
}

static void
add_row(MyakuTable *table, const MyakuInboxReading *waiting)
{
  MyakuCuffReading reading = myaku_inbox_reading_to_entry(waiting, 0).reading;
  g_autofree char *key = g_strdup_printf("%" G_GINT64_FORMAT, waiting->key);
  g_autofree char *time = myaku_format_moment(reading.taken_unix_s);
  g_autofree char *pressure = myaku_reading_format(reading.systolic_mmhg, reading.diastolic_mmhg);
  g_autofree char *details = myaku_inbox_reading_describe_source(waiting);

  myaku_table_add_row(table, key, time, pressure, details, NULL);
}

static gboolean
print_inbox(const MyakuCli *cli, MyakuStore *store, GError **error)
{
  g_autoptr(GArray) inbox = myaku_store_list_inbox(store, error);
  g_autoptr(JsonBuilder) builder = json_builder_begin_array(json_builder_new());
  g_autoptr(MyakuTable) table = myaku_table_new();

  if (!inbox)
    return FALSE;
  myaku_table_add_row(table, _("Reading"), _("Time"), _("mmHg"), _("Details"), NULL);
  for (guint i = 0; i < inbox->len; i++) {
    add_object(builder, &g_array_index(inbox, MyakuInboxReading, i));
    add_row(table, &g_array_index(inbox, MyakuInboxReading, i));
  }
  if (cli->json)
    myaku_cli_print_json(json_builder_end_array(builder));
  else
    myaku_table_print(table);
  return TRUE;
}

gboolean
myaku_cli_cuff_waiting(MyakuCli *cli, GError **error)
{
  if (!myaku_cli_parse(cli, NULL, NULL, 0, 0, error))
    return FALSE;

  g_autoptr(MyakuStore) store = myaku_cli_open_store(cli, error);

  return store && print_inbox(cli, store, error);
}

gboolean
myaku_cli_find_waiting(MyakuStore *store, const char *number, MyakuInboxReading *found,
                       GError **error)
{
  g_autoptr(GArray) inbox = myaku_store_list_inbox(store, error);
  gint64 key = 0;

  if (!inbox)
    return FALSE;
  g_ascii_string_to_signed(number, 10, 1, G_MAXINT64, &key, NULL);
  for (guint i = 0; i < inbox->len; i++) {
    *found = g_array_index(inbox, MyakuInboxReading, i);
    if (found->key == key)
      return TRUE;
  }
  g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_NOT_FOUND,
              _("No reading waits under the number “%s”. See “cuff waiting”"), number);
  return FALSE;
}

gboolean
myaku_cli_cuff_discard(MyakuCli *cli, GError **error)
{
  MyakuInboxReading waiting;

  if (!myaku_cli_parse(cli, NULL, _("READING"), 1, 1, error))
    return FALSE;

  g_autoptr(MyakuStore) store = myaku_cli_open_store(cli, error);

  return store && myaku_cli_find_waiting(store, cli->words[0], &waiting, error) &&
         myaku_store_remove_from_inbox(store, waiting.key, error) && print_inbox(cli, store, error);
}
