#include "store/audit.h"

#include <glib/gi18n-lib.h>

#include "cli/clinic/lookup.h"
#include "cli/commands.h"
#include "core/calendar.h"

/* Both print the oldest first, so that the latest ends up beside the prompt. */

static void
print_json(const GPtrArray *entries)
{
  g_autoptr(JsonBuilder) builder = json_builder_new();

  json_builder_begin_array(builder);
  for (guint i = entries->len; i-- > 0;) {
    const MyakuAuditEntry *entry = g_ptr_array_index(entries, i);

    json_builder_begin_object(builder);
    myaku_cli_add_time(builder, "time", entry->unix_s);
    myaku_cli_add_string(builder, "user", entry->user);
    myaku_cli_add_string(builder, "action", entry->action);
    myaku_cli_add_string(builder, "patient", entry->patient_id);
    myaku_cli_add_key(builder, "patient_number", entry->patient_key);
    myaku_cli_add_key(builder, "recording", entry->recording_id);
    myaku_cli_add_string(builder, "detail", entry->detail);
    json_builder_end_object(builder);
  }
  json_builder_end_array(builder);
  myaku_cli_print_json(builder);
}

static void
print_table(const GPtrArray *entries)
{
  g_autoptr(MyakuTable) table = myaku_table_new();

  myaku_table_add_row(table, _("Time"), _("User"), _("Action"), _("Subject"), _("Detail"), NULL);
  for (guint i = entries->len; i-- > 0;) {
    const MyakuAuditEntry *entry = g_ptr_array_index(entries, i);
    g_autofree char *time = myaku_format_moment(entry->unix_s);
    g_autofree char *subject = myaku_audit_entry_describe_subject(entry);

    myaku_table_add_row(table, time, entry->user, myaku_audit_entry_get_label(entry), subject,
                        entry->detail, NULL);
  }
  myaku_table_print(table);
}

gboolean
myaku_cli_audit(MyakuCli *cli, GError **error)
{
  g_autofree char *id = NULL;
  int last = 0;
  const GOptionEntry options[] = {
      {"patient", 0, 0, G_OPTION_ARG_STRING, &id, N_("Only what concerns this patient"), N_("ID")},
      {"last", 0, 0, G_OPTION_ARG_INT, &last, N_("Only the latest entries"), N_("COUNT")},
      {NULL},
  };
  gint64 key = MYAKU_ANY_PATIENT;

  if (!myaku_cli_parse(cli, options, NULL, 0, 0, error))
    return FALSE;
  if (last < 0)
    return myaku_cli_usage_error(error, _("--last cannot be negative"));

  g_autoptr(MyakuStore) store = myaku_cli_open_store(cli, error);

  if (!store || (id && !myaku_cli_find_patient_key(store, id, &key, error)))
    return FALSE;

  g_autoptr(GPtrArray) entries = myaku_store_list_audit(store, key, (guint)last, error);

  if (entries)
    (cli->json ? print_json : print_table)(entries);
  return entries != NULL;
}
