#include "monitor/upload.h"

#include <glib/gi18n-lib.h>

#include "cli/clinic/lookup.h"
#include "cli/commands.h"
#include "core/calendar.h"

typedef struct {
  char *address;
  char *patient_id;
  char *memory_id;
  gboolean only_lists;
  gboolean force;
} Options;

typedef struct {
  const Options *options;
  MyakuStore *store;
  MyakuSensorMemory *sensor;
  gint64 patient_key;
  MyakuTable *table;
  JsonBuilder *builder;
} Errand;

static void
options_clear(Options *options)
{
  g_free(options->address);
  g_free(options->patient_id);
  g_free(options->memory_id);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Options, options_clear)

static gboolean
parse_options(MyakuCli *cli, Options *options, GError **error)
{
  const GOptionEntry entries[] = {
      {"sensor", 0, 0, G_OPTION_ARG_FILENAME, &options->address,
       N_("A sensor that speaks the Myaku protocol"), N_("ADDRESS")},
      {"patient", 0, 0, G_OPTION_ARG_FILENAME, &options->patient_id,
       N_("Whose measurements they are; without it, assign the recordings later"), N_("ID")},
      {"memory", 0, 0, G_OPTION_ARG_FILENAME, &options->memory_id,
       N_("Only this stored measurement"), N_("ID")},
      {"list", 0, 0, G_OPTION_ARG_NONE, &options->only_lists,
       N_("List what the sensor has stored, and fetch nothing")},
      {"force", 0, 0, G_OPTION_ARG_NONE, &options->force,
       N_("Also fetch what was uploaded before")},
      {NULL},
  };

  return myaku_cli_parse(cli, entries, NULL, 0, 0, error) &&
         (options->address || myaku_cli_usage_error(error, _("%s is missing"), "--sensor"));
}

static const char *
describe_outcome(const MyakuUpload *upload, gboolean is_new)
{
  if (!is_new)
    return upload->recording_id ? _("Uploaded before") : _("Not uploaded");
  return upload->n_missing > 0 ? _("Uploaded with gaps: some lines never arrived") : _("Uploaded");
}

static void
report(const Errand *self, const MyakuMemory *memory, const MyakuUpload *upload, gboolean is_new)
{
  gint64 start_unix_s = myaku_sensor_memory_get_start(self->sensor, memory);
  g_autofree char *start = myaku_format_moment(start_unix_s);
  g_autofree char *duration = g_strdup_printf("%.0f", memory->duration_s);
  g_autofree char *id = g_strdup_printf("%" G_GINT64_FORMAT, upload->recording_id);

  myaku_table_add_row(self->table, memory->id, start, duration, upload->recording_id ? id : "–",
                      describe_outcome(upload, is_new), NULL);
  json_builder_begin_object(self->builder);
  myaku_cli_add_string(self->builder, "memory", memory->id);
  myaku_cli_add_time(self->builder, "started", start_unix_s);
  myaku_cli_add_number(self->builder, "duration_s", memory->duration_s);
  myaku_cli_add_key(self->builder, "recording", upload->recording_id);
  myaku_cli_add_boolean(self->builder, "uploaded", is_new);
  myaku_cli_add_integer(self->builder, "missing_samples", upload->n_missing);
  json_builder_end_object(self->builder);
}

static gboolean
take_one(const Errand *self, const MyakuMemory *memory, GError **error)
{
  MyakuUpload upload = {myaku_upload_find_earlier(self->store, self->sensor, memory)};
  gboolean is_new = !self->options->only_lists && (self->options->force || !upload.recording_id);

  if (is_new && !myaku_upload(self->store, self->sensor, memory, self->patient_key, &upload, error))
    return FALSE;
  report(self, memory, &upload, is_new);
  return TRUE;
}

static gboolean
take_wanted(const Errand *self, GError **error)
{
  const GArray *memories = myaku_sensor_memory_get_description(self->sensor)->memories;

  if (self->options->memory_id) {
    const MyakuMemory *memory =
        myaku_sensor_memory_find(self->sensor, self->options->memory_id, error);

    return memory && take_one(self, memory, error);
  }
  for (guint i = 0; i < memories->len; i++)
    if (!take_one(self, &g_array_index(memories, MyakuMemory, i), error))
      return FALSE;
  return TRUE;
}

gboolean
myaku_cli_upload(MyakuCli *cli, GError **error)
{
  g_auto(Options) options = {0};
  g_autoptr(MyakuStore) store = NULL;
  g_autoptr(MyakuSensorMemory) sensor = NULL;
  gint64 patient_key = 0;

  if (!parse_options(cli, &options, error) || !(store = myaku_cli_open_store(cli, error)) ||
      (options.patient_id &&
       !myaku_cli_find_patient_key(store, options.patient_id, &patient_key, error)) ||
      !(sensor = myaku_sensor_memory_open(options.address, NULL, error)))
    return FALSE;

  g_autoptr(MyakuTable) table = myaku_table_new();
  g_autoptr(JsonBuilder) builder = json_builder_begin_array(json_builder_new());

  myaku_table_add_row(table, _("Memory"), _("Started"), _("Seconds"), _("Recording"), "", NULL);

  /* What was saved before a failure is reported all the same. */
  gboolean is_done =
      take_wanted(&(Errand){&options, store, sensor, patient_key, table, builder}, error);

  if (cli->json)
    myaku_cli_print_json(json_builder_end_array(builder));
  else if (myaku_sensor_memory_get_description(sensor)->memories->len > 0)
    myaku_table_print(table);
  else
    g_print("%s\n", _("The sensor has no stored measurements."));
  return is_done;
}
