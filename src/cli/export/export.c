#include <glib/gi18n-lib.h>

#include "cli/clinic/lookup.h"
#include "cli/commands.h"
#include "cli/progress.h"
#include "formats/dates.h"
#include "report/export.h"
#include "report/tables/results-table.h"

typedef struct {
  char *recording;
  char *path;
  char *format;
  char *paper;
  char *patient;
  char *from;
  char *to;
  gboolean results;
  gboolean anonymous;
  gboolean force;
} Request;

static void
request_clear(Request *request)
{
  char *const texts[] = {request->recording, request->path, request->format, request->paper,
                         request->patient,   request->from, request->to};

  for (gsize i = 0; i < G_N_ELEMENTS(texts); i++)
    g_free(texts[i]);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Request, request_clear)

static gboolean
parse_request(MyakuCli *cli, Request *request, GError **error)
{
  const GOptionEntry entries[] = {
      {"recording", 0, 0, G_OPTION_ARG_STRING, &request->recording, N_("The recording to export"),
       N_("ID")},
      {"output", 'o', 0, G_OPTION_ARG_FILENAME, &request->path,
       N_("The file to write; its ending gives the format"), N_("FILE")},
      {"format", 0, 0, G_OPTION_ARG_STRING, &request->format, N_("The format, whatever the ending"),
       "pdf|edf|bdf|csv|intervals|fhir"},
      {"paper", 0, 0, G_OPTION_ARG_STRING, &request->paper,
       N_("The report’s paper, if not the locale’s"), "a4|letter"},
      {"results", 0, 0, G_OPTION_ARG_NONE, &request->results,
       N_("Write a table of all recordings’ results, as .xlsx or .csv"), NULL},
      {"patient", 0, 0, G_OPTION_ARG_FILENAME, &request->patient,
       N_("With --results: only this patient"), N_("ID")},
      {"from", 0, 0, G_OPTION_ARG_STRING, &request->from, N_("With --results: the first day"),
       N_("DATE")},
      {"to", 0, 0, G_OPTION_ARG_STRING, &request->to, N_("With --results: the last day"),
       N_("DATE")},
      {"anonymous", 0, 0, G_OPTION_ARG_NONE, &request->anonymous,
       N_("Leave out names, ids, birth dates and notes"), NULL},
      {"force", 0, 0, G_OPTION_ARG_NONE, &request->force, N_("Replace the file if it exists"),
       NULL},
      {NULL},
  };

  if (!myaku_cli_parse(cli, entries, NULL, 0, 0, error))
    return FALSE;
  if (!request->path)
    return myaku_cli_usage_error(error, _("%s is missing"), "-o");
  if (request->results ? request->recording || request->format || request->paper
                       : request->patient || request->from || request->to)
    return myaku_cli_usage_error(error, _("Options for --recording and for --results do not mix"));
  return TRUE;
}

static gboolean
choose_format(const Request *request, MyakuExportOptions *options, GError **error)
{
  if (request->format && !myaku_export_format_from_name(request->format, &options->format))
    return myaku_cli_usage_error(error, _("There is no format “%s”"), request->format);
  if (!request->format && !myaku_export_format_from_path(request->path, &options->format))
    return myaku_cli_usage_error(error, _("End the file’s name in .pdf, .edf, .bdf, .csv, "
                                          ".intervals.csv or .json, or give --format"));
  if (!request->paper)
    return TRUE;
  options->paper =
      g_ascii_strcasecmp(request->paper, "a4") == 0 ? MYAKU_PAPER_A4 : MYAKU_PAPER_LETTER;
  return options->paper == MYAKU_PAPER_A4 || g_ascii_strcasecmp(request->paper, "letter") == 0 ||
         myaku_cli_usage_error(error, _("--paper takes a4 or letter, not “%s”"), request->paper);
}

static gboolean
export_recording(MyakuCli *cli, const Request *request, const MyakuProgress *progress,
                 GPtrArray *warnings, GError **error)
{
  MyakuExportOptions options = {.anonymous = request->anonymous,
                                .replace = request->force,
                                .progress = progress,
                                .warnings = warnings};
  g_autoptr(MyakuStore) store = NULL;
  g_autoptr(MyakuRecording) recording = NULL;

  return choose_format(request, &options, error) && (store = myaku_cli_open_store(cli, error)) &&
         (recording = myaku_cli_find_recording(store, request->recording, error)) &&
         myaku_export(store, recording->id, request->path, &options, error);
}

static gboolean
export_results(MyakuCli *cli, const Request *request, const MyakuProgress *progress, GError **error)
{
  g_autofree char *lower = g_ascii_strdown(request->path, -1);
  MyakuResultsTableOptions options = {.workbook = g_str_has_suffix(lower, ".xlsx"),
                                      .anonymous = request->anonymous,
                                      .replace = request->force,
                                      .progress = progress};
  g_autoptr(MyakuStore) store = NULL;
  g_autoptr(MyakuPatient) patient = NULL;

  if (!options.workbook && !g_str_has_suffix(lower, ".csv"))
    return myaku_cli_usage_error(error, _("End the file’s name in .xlsx or .csv"));
  if ((request->from && !myaku_date_parse_day(request->from, &options.from, error)) ||
      (request->to && !myaku_date_parse_day(request->to, &options.to, error)) ||
      !(store = myaku_cli_open_store(cli, error)) ||
      (request->patient && !(patient = myaku_cli_find_patient(store, request->patient, error))))
    return FALSE;
  options.patient_key = patient ? patient->key : MYAKU_ANY_PATIENT;
  return myaku_export_results_table(store, request->path, &options, error);
}

static void
tell_success(const MyakuCli *cli, const char *path, const GPtrArray *warnings)
{
  g_autofree char *name = g_filename_display_name(path);
  g_autoptr(JsonBuilder) builder = json_builder_begin_object(json_builder_new());

  myaku_cli_add_string(builder, "file", name);
  json_builder_begin_array(json_builder_set_member_name(builder, "warnings"));
  for (guint i = 0; i < warnings->len; i++) {
    g_printerr(_("myaku-cli: warning: %s\n"), (char *)g_ptr_array_index(warnings, i));
    json_builder_add_string_value(builder, g_ptr_array_index(warnings, i));
  }
  if (cli->json)
    myaku_cli_print_json(json_builder_end_object(json_builder_end_array(builder)));
  else
    g_print(_("Wrote %s\n"), name);
}

gboolean
myaku_cli_export(MyakuCli *cli, GError **error)
{
  g_auto(Request) request = {0};
  g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GError) failure = NULL;

  if (!parse_request(cli, &request, error))
    return FALSE;

  g_autoptr(MyakuCliProgress) watch = myaku_cli_progress_new();
  const MyakuProgress *progress = myaku_cli_progress_get(watch);

  if (request.results ? export_results(cli, &request, progress, &failure)
                      : export_recording(cli, &request, progress, warnings, &failure)) {
    tell_success(cli, request.path, warnings);
    return TRUE;
  }
  if (g_error_matches(failure, MYAKU_ERROR, MYAKU_ERROR_EXISTS))
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_EXISTS, _("%s. Give --force to replace it."),
                failure->message);
  else
    g_propagate_error(error, g_steal_pointer(&failure));
  return FALSE;
}
