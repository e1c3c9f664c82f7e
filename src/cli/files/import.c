#include <glib-unix.h>
#include <glib/gi18n-lib.h>
#include <unistd.h>

#include "cli/clinic/lookup.h"
#include "cli/commands.h"
#include "cli/files/input.h"
#include "formats/dates.h"
#include "monitor/import/recording.h"

typedef struct {
  GCancellable *cancellable;
  guint handlers[2];
  gboolean on_terminal;
  int per_cent;
} Watch;

static gboolean
on_signal(gpointer cancellable)
{
  g_cancellable_cancel(cancellable);
  return G_SOURCE_CONTINUE;
}

static void
report(double fraction, gpointer user_data)
{
  Watch *watch = user_data;
  int per_cent = (int)(fraction * 100);

  g_main_context_iteration(NULL, FALSE);
  if (watch->on_terminal && per_cent != watch->per_cent)
    g_printerr("\r%3d%%", per_cent);
  watch->per_cent = per_cent;
}

/* Ctrl+C cancels the import, which then leaves nothing behind. */
static void
watch_start(Watch *watch)
{
  watch->cancellable = g_cancellable_new();
  watch->handlers[0] = g_unix_signal_add(SIGINT, on_signal, watch->cancellable);
  watch->handlers[1] = g_unix_signal_add(SIGTERM, on_signal, watch->cancellable);
  watch->on_terminal = isatty(STDERR_FILENO);
}

static void
watch_stop(Watch *watch)
{
  if (watch->on_terminal)
    g_printerr("\r    \r");
  g_source_remove(watch->handlers[0]);
  g_source_remove(watch->handlers[1]);
  g_object_unref(watch->cancellable);
}

static gint64
import_file(MyakuStore *store, MyakuCliInput *input, const char *path, gint64 patient_key,
            gint64 start_unix_s, GError **error)
{
  Watch watch = {0};

  watch_start(&watch);

  MyakuProgress progress = {watch.cancellable, report, &watch};

  input->options.progress = &progress;

  g_autoptr(MyakuSource) source = myaku_cli_input_open(input, path, error);
  gint64 id = source ? myaku_import_recording(store, source, path, patient_key, start_unix_s,
                                              &progress, error)
                     : 0;

  input->options.progress = NULL;
  watch_stop(&watch);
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
