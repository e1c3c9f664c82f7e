#include "cli/files/tables.h"

#include <glib/gi18n-lib.h>

#include "cli/clinic/lookup.h"
#include "monitor/import/batch.h"
#include "store/cuff.h"

typedef struct {
  char *patient;
  char *encoding;
  char *date_order;
  gboolean preview;
  gboolean skip_faulty;
} Request;

static void
request_clear(Request *request)
{
  g_free(request->patient);
  g_free(request->encoding);
  g_free(request->date_order);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Request, request_clear)

static gboolean
parse_request(MyakuCli *cli, const MyakuBatchKind *kind, Request *request, GError **error)
{
  const GOptionEntry entries[] = {
      {"patient", 0, 0, G_OPTION_ARG_FILENAME, &request->patient, N_("Whose diary it is"),
       N_("ID")},
      {"preview", 0, 0, G_OPTION_ARG_NONE, &request->preview,
       N_("Show how each row is understood, and import nothing"), NULL},
      {"skip-faulty", 0, 0, G_OPTION_ARG_NONE, &request->skip_faulty,
       N_("Leave out faulty rows and import the rest"), NULL},
      {"date-order", 0, 0, G_OPTION_ARG_STRING, &request->date_order,
       N_("How to read dates such as 03/04/2024"), "dmy|mdy|ymd"},
      {"encoding", 0, 0, G_OPTION_ARG_STRING, &request->encoding,
       N_("The encoding of a text file, if it is not recognised"), N_("NAME")},
      {NULL},
  };

  return myaku_cli_parse(cli, kind == &myaku_cuff_diary ? entries : entries + 1, _("FILE"), 1, 1,
                         error);
}

static void
add_item(JsonBuilder *builder, const MyakuBatch *batch, const MyakuBatchRow *row)
{
  if (batch->kind == &myaku_cuff_diary) {
    const MyakuCuffReading *reading = &((const MyakuCuffEntry *)row->item)->reading;

    myaku_cli_add_number(builder, "systolic", reading->systolic_mmhg);
    myaku_cli_add_number(builder, "diastolic", reading->diastolic_mmhg);
    myaku_cli_add_time(builder, "time", reading->taken_unix_s);
  } else {
    const MyakuPatient *patient = row->item;
    g_autofree char *born = myaku_patient_format_born(patient);

    myaku_cli_add_string(builder, "id", patient->id);
    myaku_cli_add_string(builder, "name", patient->name);
    myaku_cli_add_string(builder, "born", born);
  }
}

/* An import lists the new rows; a preview lists all. */
static void
print_json(const MyakuBatch *batch, gboolean preview)
{
  g_autoptr(JsonBuilder) builder = json_builder_begin_array(json_builder_new());

  for (guint i = 0; i < batch->rows->len; i++) {
    const MyakuBatchRow *row = &g_array_index(batch->rows, MyakuBatchRow, i);

    if (row->state != MYAKU_ROW_NEW && !preview)
      continue;
    json_builder_begin_object(builder);
    if (row->state == MYAKU_ROW_NEW || row->state == MYAKU_ROW_DUPLICATE)
      add_item(builder, batch, row);
    myaku_cli_add_integer(builder, "line", row->line);
    myaku_cli_add_string(builder, "state", myaku_row_state_to_name(row->state));
    myaku_cli_add_string(builder, "remark", row->remark);
    json_builder_end_object(builder);
  }
  myaku_cli_print_json(json_builder_end_array(builder));
}

static void
print_preview(const MyakuBatch *batch)
{
  g_autoptr(MyakuTable) table = myaku_table_new();
  const char *const *headings = batch->kind->headings;

  myaku_table_add_row(table, _("Line"), _(headings[0]), _(headings[1]), _(headings[2]),
                      _(headings[3]), _("State"), "", NULL);
  for (guint i = 0; i < batch->rows->len; i++) {
    const MyakuBatchRow *row = &g_array_index(batch->rows, MyakuBatchRow, i);
    g_autofree char *line = g_strdup_printf("%u", row->line);

    myaku_table_add_row(table, line, row->cells[0], row->cells[1], row->cells[2], row->cells[3],
                        myaku_row_state_get_label(row->state), row->remark ? row->remark : "",
                        NULL);
  }
  myaku_table_print(table);
}

static void
warn_of_rows(const MyakuBatch *batch)
{
  for (guint i = 0; i < batch->rows->len; i++) {
    const MyakuBatchRow *row = &g_array_index(batch->rows, MyakuBatchRow, i);

    if (row->remark && (row->state == MYAKU_ROW_NEW || row->state == MYAKU_ROW_FAULTY))
      g_printerr(_("myaku-cli: warning: line %u: %s\n"), row->line, row->remark);
  }
}

static gboolean
import_table(MyakuCli *cli, const MyakuBatchKind *kind, GError **error)
{
  g_auto(Request) request = {0};
  MyakuBatchOptions options = {0};
  guint n_added = 0;

  if (!parse_request(cli, kind, &request, error))
    return FALSE;
  if (request.date_order && !myaku_date_order_from_name(request.date_order, &options.date_order))
    return myaku_cli_usage_error(error, _("--date-order takes dmy, mdy or ymd"));
  options.encoding = request.encoding;

  g_autoptr(MyakuStore) store = myaku_cli_open_store(cli, error);

  if (!store || (kind == &myaku_cuff_diary &&
                 !myaku_cli_find_patient_key(store, request.patient, &options.patient_key, error)))
    return FALSE;

  g_autoptr(MyakuBatch) batch = myaku_batch_read(kind, store, cli->words[0], &options, error);

  if (!batch ||
      (!request.preview && !myaku_batch_commit(batch, request.skip_faulty, &n_added, NULL, error)))
    return FALSE;
  if (!request.preview)
    warn_of_rows(batch);
  if (cli->json)
    print_json(batch, request.preview);
  else if (request.preview)
    print_preview(batch);
  else
    g_print(_("Imported: %u. Duplicates: %u. Other rows left out: %u.\n"), n_added,
            batch->counts[MYAKU_ROW_DUPLICATE],
            batch->counts[MYAKU_ROW_EMPTY] + batch->counts[MYAKU_ROW_FAULTY]);
  return TRUE;
}

gboolean
myaku_cli_cuff_import(MyakuCli *cli, GError **error)
{
  return import_table(cli, &myaku_cuff_diary, error);
}

gboolean
myaku_cli_patient_import(MyakuCli *cli, GError **error)
{
  return import_table(cli, &myaku_patient_roster, error);
}
