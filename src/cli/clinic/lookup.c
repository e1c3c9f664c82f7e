#include "cli/clinic/lookup.h"

#include <glib/gi18n-lib.h>

MyakuStore *
myaku_cli_open_store(MyakuCli *cli, GError **error)
{
  if (cli->db_path && !*cli->db_path) {
    myaku_cli_usage_error(error, _("%s needs the name of a file"), "--db");
    return NULL;
  }
  return myaku_store_open(cli->db_path, error);
}

MyakuPatient *
myaku_cli_find_patient(MyakuStore *store, const char *id, GError **error)
{
  if (id)
    return myaku_store_find_patient(store, id, error);
  myaku_cli_usage_error(error, _("%s is missing"), "--patient");
  return NULL;
}

MyakuRecording *
myaku_cli_find_recording(MyakuStore *store, const char *id, GError **error)
{
  gint64 number = 0;

  if (!id)
    myaku_cli_usage_error(error, _("%s is missing"), "--recording");
  else if (!g_ascii_string_to_signed(id, 10, 1, G_MAXINT64, &number, NULL))
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_NOT_FOUND,
                _("There is no recording “%s”: recordings have numbers"), id);
  return number ? myaku_store_get_recording(store, number, error) : NULL;
}

gboolean
myaku_cli_find_patient_key(MyakuStore *store, const char *id, gint64 *key, GError **error)
{
  g_autoptr(MyakuPatient) patient = myaku_cli_find_patient(store, id, error);

  *key = patient ? patient->key : 0;
  return patient != NULL;
}

void
myaku_cli_add_key(JsonBuilder *builder, const char *name, gint64 key)
{
  if (key)
    myaku_cli_add_integer(builder, name, key);
  else
    myaku_cli_add_string(builder, name, NULL);
}

void
myaku_cli_add_time(JsonBuilder *builder, const char *name, gint64 unix_s)
{
  g_autoptr(GDateTime) time = unix_s ? g_date_time_new_from_unix_local(unix_s) : NULL;
  g_autofree char *text = time ? g_date_time_format(time, "%C%y-%m-%dT%H:%M:%S%:z") : NULL;

  myaku_cli_add_string(builder, name, text);
}
