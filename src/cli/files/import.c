#include <glib/gi18n-lib.h>

#include "cli/clinic/lookup.h"
#include "cli/commands.h"
#include "cli/files/input.h"
#include "cli/progress.h"
#include "formats/dates.h"
#include "monitor/import/recording.h"

static gint64
import_file(MyakuStore *store, MyakuCliInput *input, const char *path, gint64 patient_key,
            gint64 start_unix_s, GError **error)
{
  MyakuCliProgress *progress = myaku_cli_progress_new();

  input->options.progress = myaku_cli_progress_get(progress);

  g_autoptr(MyakuSource) source = myaku_cli_input_open(input, path, error);
  gint64 id = source ? myaku_import_recording(store, source, path, patient_key, start_unix_s,
                                              input->options.progress, error)
                     : 0;

  input->options.progress = NULL;
  myaku_cli_progress_free(progress);
  if (id)
    myaku_cli_input_print_warnings(source);
  return id;
}

static void
print_outcome(const MyakuCli *cli, gint64 id)
{
  g_autoptr(JsonBuilder) builder = json_builder_begin_object(json_builder_new());

  myaku_cli_add_key(builder, "recording", id);
  if (cli->json)
    myaku_cli_print_json(json_builder_end_object(builder));
  else
    g_print(_("The file was imported as recording %ld.\n"), (long)id);
}

gboolean
myaku_cli_import(MyakuCli *cli, GError **error)
{
  g_auto(MyakuCliInput) input = {0};
  g_autofree char *patient = NULL;
  g_autofree char *started = NULL;
  const GOptionEntry entries[] = {
      {"patient", 0, 0, G_OPTION_ARG_FILENAME, &patient, N_("Whose recording it is"), N_("ID")},
      {"started", 0, 0, G_OPTION_ARG_FILENAME, &started,
       N_("When it was recorded, if the file does not say"), N_("DATE")},
      {NULL},
  };
  MyakuDate start;
  gint64 patient_key = 0;

  if (!myaku_cli_input_parse(&input, cli, entries, error) ||
      (started && !myaku_date_parse(started, MYAKU_DATE_ORDER_UNKNOWN, &start, error)))
    return FALSE;

  g_autoptr(MyakuStore) store = myaku_cli_open_store(cli, error);

  if (!store || !myaku_cli_find_patient_key(store, patient, &patient_key, error))
    return FALSE;

  gint64 id = import_file(store, &input, cli->words[0], patient_key,
                          started ? myaku_date_to_unix_s(&start) : 0, error);

  if (id)
    print_outcome(cli, id);
  return id != 0;
}
