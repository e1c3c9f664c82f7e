#include "store/backup.h"

#include <glib/gi18n-lib.h>

#include "cli/clinic/lookup.h"
#include "cli/commands.h"
#include "cli/progress.h"
#include "core/calendar.h"

static void
print_summary(const MyakuCli *cli, const char *path, const MyakuBackupSummary *summary)
{
  g_autofree char *name = g_filename_display_name(path);

  if (cli->json) {
    g_autoptr(JsonBuilder) builder = json_builder_new();

    json_builder_begin_object(builder);
    myaku_cli_add_string(builder, "file", name);
    myaku_cli_add_integer(builder, "patients", summary->n_patients);
    myaku_cli_add_integer(builder, "recordings", summary->n_recordings);
    myaku_cli_add_time(builder, "last_change", summary->last_change_unix_s);
    json_builder_end_object(builder);
    myaku_cli_print_json(builder);
    return;
  }

  g_autoptr(MyakuTable) table = myaku_table_new();
  g_autofree char *patients = g_strdup_printf("%u", summary->n_patients);
  g_autofree char *recordings = g_strdup_printf("%u", summary->n_recordings);
  g_autofree char *last_change = myaku_format_moment(summary->last_change_unix_s);

  myaku_table_add_row(table, _("Verified backup"), name, NULL);
  myaku_table_add_row(table, _("Patients"), patients, NULL);
  myaku_table_add_row(table, _("Recordings"), recordings, NULL);
  myaku_table_add_row(table, _("Last change"), last_change, NULL);
  myaku_table_print(table);
}

/* A mistyped path must not yield the backup of a new, empty database. */
static MyakuStore *
open_existing_store(MyakuCli *cli, GError **error)
{
  g_autofree char *path = cli->db_path ? g_strdup(cli->db_path) : myaku_store_get_default_path();
  g_autofree char *name = g_filename_display_name(path);

  if (g_file_test(path, G_FILE_TEST_EXISTS))
    return myaku_store_open(path, error);
  g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_NOT_FOUND, _("There is no database at “%s”"), name);
  return NULL;
}

static gboolean
back_up(MyakuCli *cli, const char *path, gboolean force, MyakuBackupSummary *summary,
        GError **error)
{
  g_autoptr(MyakuStore) store = open_existing_store(cli, error);
  g_autoptr(MyakuCliProgress) progress = myaku_cli_progress_new();
  g_autoptr(GError) failure = NULL;

  if (!store)
    return FALSE;
  if (myaku_store_back_up(store, path, force, summary, myaku_cli_progress_get(progress), &failure))
    return TRUE;
  if (g_error_matches(failure, MYAKU_ERROR, MYAKU_ERROR_EXISTS))
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_EXISTS, _("%s. Add --force to replace it."),
                failure->message);
  else
    g_propagate_error(error, g_steal_pointer(&failure));
  return FALSE;
}

gboolean
myaku_cli_backup(MyakuCli *cli, GError **error)
{
  gboolean force = FALSE;
  gboolean check = FALSE;
  const GOptionEntry entries[] = {
      {"force", 'f', 0, G_OPTION_ARG_NONE, &force, N_("Replace the file if it exists"), NULL},
      {"check", 0, 0, G_OPTION_ARG_NONE, &check, N_("Only verify a backup that exists"), NULL},
      {NULL},
  };
  MyakuBackupSummary summary = {0};

  if (!myaku_cli_parse(cli, entries, _("FILE"), 1, 1, error))
    return FALSE;
  if (check ? !myaku_backup_verify(cli->words[0], &summary, NULL, error)
            : !back_up(cli, cli->words[0], force, &summary, error))
    return FALSE;
  print_summary(cli, cli->words[0], &summary);
  return TRUE;
}
