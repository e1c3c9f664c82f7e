#include <glib/gi18n-lib.h>

#include "cli/commands.h"
#include "cli/progress.h"
#include "store/backup.h"

static gboolean
restore(const char *backup_path, const char *database_path, char **kept_path, GError **error)
{
  g_autoptr(MyakuCliProgress) progress = myaku_cli_progress_new();

  return myaku_backup_restore(backup_path, database_path, kept_path,
                              myaku_cli_progress_get(progress), error);
}

gboolean
myaku_cli_restore(MyakuCli *cli, GError **error)
{
  if (!myaku_cli_parse(cli, NULL, _("FILE"), 1, 1, error))
    return FALSE;

  g_autofree char *path = cli->db_path ? g_strdup(cli->db_path) : myaku_store_get_default_path();
  g_autofree char *kept_path = NULL;

  if (!restore(cli->words[0], path, &kept_path, error))
    return FALSE;

  g_autofree char *name = g_filename_display_name(path);
  g_autofree char *kept_name = kept_path ? g_filename_display_name(kept_path) : NULL;
  g_autoptr(JsonBuilder) builder = json_builder_new();

  if (cli->json) {
    json_builder_begin_object(builder);
    myaku_cli_add_string(builder, "database", name);
    myaku_cli_add_string(builder, "previous", kept_name);
    json_builder_end_object(builder);
    myaku_cli_print_json(builder);
    return TRUE;
  }
  g_print(_("The backup was verified, and restored to “%s”.\n"), name);
  if (kept_name)
    g_print(_("The previous database is kept as “%s”.\n"), kept_name);
  return TRUE;
}
