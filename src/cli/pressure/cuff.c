#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/pressure/reading.h"
#include "cli/clinic/lookup.h"
#include "cli/commands.h"
#include "cli/files/tables.h"
#include "cli/pressure/inbox.h"
#include "core/calendar.h"
#include "monitor/pressure/cuff-log.h"
#include "monitor/pressure/pairing.h"
#include "monitor/pressure/reading-time.h"

/* What `add` and `edit` may say of a reading, as typed. */
typedef struct {
  char *arm;
  char *posture;
  char *time;
  char *note;
  gboolean after_exercise;
  gboolean at_rest;
} Details;

static void
details_clear(Details *self)
{
  g_free(self->arm);
  g_free(self->posture);
  g_free(self->time);
  g_free(self->note);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Details, details_clear)

/* myaku_cli_parse() with the details after the command's own options, which may be NULL. */
static gboolean
parse_with_details(MyakuCli *cli, const GOptionEntry *own, Details *details, const char *operands,
                   guint max_operands, GError **error)
{
  const GOptionEntry common[] = {
      {"arm", 0, 0, G_OPTION_ARG_STRING, &details->arm, N_("The cuff’s arm"), "left|right"},
      {"posture", 0, 0, G_OPTION_ARG_STRING, &details->posture, N_("The patient’s posture"),
       "sitting|lying|standing"},
      {"time", 0, 0, G_OPTION_ARG_STRING, &details->time,
       N_("When it was taken, such as 14:05 or 2026-03-04 14:05"), N_("TIME")},
      {"after-exercise", 0, 0, G_OPTION_ARG_NONE, &details->after_exercise,
       N_("It was taken after exercise"), NULL},
      {"at-rest", 0, 0, G_OPTION_ARG_NONE, &details->at_rest, N_("It was taken at rest"), NULL},
      {"note", 0, 0, G_OPTION_ARG_STRING, &details->note, N_("A note"), N_("TEXT")},
  };
  g_autoptr(GArray) entries = g_array_new(TRUE, TRUE, sizeof(GOptionEntry));

  for (; own && own->long_name; own++)
    g_array_append_vals(entries, own, 1);
  g_array_append_vals(entries, common, G_N_ELEMENTS(common));
  return myaku_cli_parse(cli, (GOptionEntry *)entries->data, operands, 1, max_operands, error);
}

/* The entry borrows the note. */
static gboolean
apply_details(const Details *details, MyakuCuffEntry *entry, GError **error)
{
  if (details->arm && !myaku_arm_from_name(details->arm, &entry->arm))
    return myaku_cli_usage_error(error, _("--arm takes left or right, not “%s”"), details->arm);
  if (details->posture && !myaku_posture_from_name(details->posture, &entry->posture))
    return myaku_cli_usage_error(error, _("--posture takes sitting, lying or standing, not “%s”"),
                                 details->posture);
  if (details->after_exercise && details->at_rest)
    return myaku_cli_usage_error(error, _("Give either --after-exercise or --at-rest"));
  if (details->after_exercise || details->at_rest)
    entry->after_exercise = details->after_exercise;
  if (details->note)
    entry->note = details->note;
  return !details->time ||
         myaku_reading_time_parse(details->time, &entry->reading.taken_unix_s, error);
}

/* The shell splits "17.1/10.9 kPa". */
static gboolean
parse_reading(char **words, MyakuCuffReading *reading, GError **error)
{
  g_autofree char *text = g_strjoinv(" ", words);

  return myaku_reading_parse(text, reading, error);
}

static void
add_entry(JsonBuilder *builder, const MyakuCuffEntry *entry)
{
  static const char *const sources[] = {"typed", "device", "imported"};
  const MyakuCuffReading *reading = &entry->reading;
  MyakuPairing pairing = myaku_cuff_get_pairing(entry);
  g_autofree char *status = myaku_cuff_describe_use(entry);

  json_builder_begin_object(builder);
  myaku_cli_add_integer(builder, "id", entry->key);
  myaku_cli_add_number(builder, "systolic", reading->systolic_mmhg);
  myaku_cli_add_number(builder, "diastolic", reading->diastolic_mmhg);
  myaku_cli_add_time(builder, "time", reading->taken_unix_s);
  myaku_cli_add_number(builder, "pulse", reading->pulse_bpm > 0 ? reading->pulse_bpm : NAN);
  myaku_cli_add_string(builder, "arm", myaku_arm_to_name(entry->arm));
  myaku_cli_add_string(builder, "posture", myaku_posture_to_name(entry->posture));
  myaku_cli_add_boolean(builder, "after_exercise", entry->after_exercise);
  myaku_cli_add_string(builder, "source",
                       entry->source < G_N_ELEMENTS(sources) ? sources[entry->source] : NULL);
  myaku_cli_add_string(builder, "note", entry->note);
  myaku_cli_add_boolean(builder, "excluded", entry->excluded);
  myaku_cli_add_key(builder, "recording", entry->recording_id);
  myaku_cli_add_number(builder, "at_s", entry->recording_id != 0 ? entry->at_s : NAN);
  myaku_cli_add_string(builder, "sensor", entry->sensor);
  myaku_cli_add_string(builder, "origin", myaku_origin_to_name(entry->origin));
  myaku_cli_add_number(builder, "pat", pairing.has_arrival ? 1000 * pairing.arrival_s : NAN);
  myaku_cli_add_string(builder, "use", myaku_cuff_use_to_name(myaku_cuff_get_use(entry)));
  myaku_cli_add_string(builder, "status", status);
  json_builder_end_object(builder);
}

static void
print_table(MyakuCuffEntry *const *entries, guint count)
{
  g_autoptr(MyakuTable) table = myaku_table_new();

  myaku_table_add_row(table, _("Reading"), _("Time"), _("mmHg"), _("Details"), _("Use"), NULL);
  for (guint i = 0; i < count; i++) {
    const MyakuCuffReading *reading = &entries[i]->reading;
    g_autofree char *key = g_strdup_printf("%" G_GINT64_FORMAT, entries[i]->key);
    g_autofree char *time = myaku_format_moment(reading->taken_unix_s);
    g_autofree char *pressure =
        myaku_reading_format(reading->systolic_mmhg, reading->diastolic_mmhg);
    g_autofree char *circumstances = myaku_cuff_describe_circumstances(entries[i]);
    g_autofree char *use = myaku_cuff_describe_use(entries[i]);

    myaku_table_add_row(table, key, time, pressure, circumstances, use, NULL);
  }
  myaku_table_print(table);
}

/* Takes the entry, and fails for NULL. */
static gboolean
print_stored(const MyakuCli *cli, MyakuCuffEntry *stored)
{
  g_autoptr(MyakuCuffEntry) entry = stored;
  g_autoptr(JsonBuilder) builder = json_builder_new();

  if (!entry)
    return FALSE;
  if (cli->json) {
    add_entry(builder, entry);
    myaku_cli_print_json(builder);
  } else {
    print_table(&entry, 1);
  }
  return TRUE;
}

static gboolean
place_in_recording(MyakuStore *store, const char *id, const char *at, MyakuCuffEntry *entry,
                   GError **error)
{
  char *end;

  entry->at_s = g_ascii_strtod(at, &end);
  if (end == at || *end || !isfinite(entry->at_s))
    return myaku_cli_usage_error(error, _("--at takes seconds, not “%s”"), at);

  g_autoptr(MyakuRecording) recording = myaku_cli_find_recording(store, id, error);

  entry->recording_id = recording ? recording->id : 0;
  return recording != NULL;
}

static gboolean
add(MyakuCli *cli, GError **error)
{
  g_autofree char *patient = NULL;
  g_autofree char *recording = NULL;
  g_autofree char *at = NULL;
  g_auto(Details) details = {0};
  const GOptionEntry entries[] = {
      {"patient", 0, 0, G_OPTION_ARG_STRING, &patient, N_("Whose it is"), N_("ID")},
      {"recording", 0, 0, G_OPTION_ARG_STRING, &recording, N_("The recording to pair it with"),
       N_("ID")},
      {"at", 0, 0, G_OPTION_ARG_STRING, &at, N_("When, in that recording"), N_("SECONDS")},
      {NULL},
  };
  MyakuCuffEntry entry = {0};

  if (!parse_with_details(cli, entries, &details, _("SYSTOLIC/DIASTOLIC"), 4, error))
    return FALSE;
  if ((recording != NULL) != (at != NULL))
    return myaku_cli_usage_error(error, _("--recording and --at go together"));
  if (!apply_details(&details, &entry, error) || !parse_reading(cli->words, &entry.reading, error))
    return FALSE;

  g_autoptr(MyakuStore) store = myaku_cli_open_store(cli, error);

  return store && myaku_cli_find_patient_key(store, patient, &entry.patient_key, error) &&
         (!at || place_in_recording(store, recording, at, &entry, error)) &&
         print_stored(cli, myaku_cuff_log_add(store, &entry, error));
}

static gboolean
confirm(MyakuCli *cli, GError **error)
{
  g_autofree char *patient = NULL;
  g_auto(Details) details = {0};
  const GOptionEntry entries[] = {
      {"patient", 0, 0, G_OPTION_ARG_STRING, &patient, N_("Whose it is"), N_("ID")},
      {NULL},
  };
  MyakuInboxReading waiting;
  gint64 key;

  if (!parse_with_details(cli, entries, &details, _("READING"), 1, error))
    return FALSE;

  g_autoptr(MyakuStore) store = myaku_cli_open_store(cli, error);

  if (!store || !myaku_cli_find_patient_key(store, patient, &key, error) ||
      !myaku_cli_find_waiting(store, cli->words[0], &waiting, error))
    return FALSE;

  MyakuCuffEntry entry = myaku_inbox_reading_to_entry(&waiting, key);

  return apply_details(&details, &entry, error) &&
         print_stored(cli, myaku_cuff_log_confirm(store, waiting.key, &entry, error));
}

static gboolean
list(MyakuCli *cli, GError **error)
{
  g_autofree char *patient = NULL;
  const GOptionEntry options[] = {
      {"patient", 0, 0, G_OPTION_ARG_STRING, &patient, N_("Whose readings"), N_("ID")},
      {NULL},
  };
  gint64 key;

  if (!myaku_cli_parse(cli, options, NULL, 0, 0, error))
    return FALSE;

  g_autoptr(MyakuStore) store = myaku_cli_open_store(cli, error);

  if (!store || !myaku_cli_find_patient_key(store, patient, &key, error))
    return FALSE;
  /* What cannot be paired now is listed as waiting. */
  myaku_cuff_log_catch_up(store, key, NULL);

  g_autoptr(GPtrArray) entries = myaku_store_list_cuffs(store, key, error);
  g_autoptr(JsonBuilder) builder = json_builder_begin_array(json_builder_new());

  if (!entries)
    return FALSE;
  if (!cli->json) {
    print_table((MyakuCuffEntry **)entries->pdata, entries->len);
    return TRUE;
  }
  for (guint i = 0; i < entries->len; i++)
    add_entry(builder, entries->pdata[i]);
  myaku_cli_print_json(json_builder_end_array(builder));
  return TRUE;
}

static MyakuCuffEntry *
find_entry(MyakuStore *store, const char *id, GError **error)
{
  gint64 key;

  if (g_ascii_string_to_signed(id, 10, 1, G_MAXINT64, &key, NULL))
    return myaku_store_get_cuff(store, key, error);
  myaku_cli_usage_error(error, _("“%s” is not a reading’s number, as “cuff list” shows it"), id);
  return NULL;
}

static gboolean
edit(MyakuCli *cli, GError **error)
{
  g_auto(Details) details = {0};

  if (!parse_with_details(cli, NULL, &details, _("READING [SYSTOLIC/DIASTOLIC]"), 5, error))
    return FALSE;

  g_autoptr(MyakuStore) store = myaku_cli_open_store(cli, error);
  g_autoptr(MyakuCuffEntry) stored = store ? find_entry(store, cli->words[0], error) : NULL;

  if (!stored)
    return FALSE;

  MyakuCuffEntry entry = *stored;

  return apply_details(&details, &entry, error) &&
         (!cli->words[1] || parse_reading(cli->words + 1, &entry.reading, error)) &&
         print_stored(cli, myaku_cuff_log_correct(store, &entry, error));
}

static gboolean
set_excluded(MyakuCli *cli, gboolean excluded, GError **error)
{
  if (!myaku_cli_parse(cli, NULL, _("READING"), 1, 1, error))
    return FALSE;

  g_autoptr(MyakuStore) store = myaku_cli_open_store(cli, error);
  g_autoptr(MyakuCuffEntry) entry = store ? find_entry(store, cli->words[0], error) : NULL;

  if (!entry)
    return FALSE;
  entry->excluded = excluded;
  return print_stored(cli, myaku_cuff_log_correct(store, entry, error));
}

static gboolean
exclude(MyakuCli *cli, GError **error)
{
  return set_excluded(cli, TRUE, error);
}

static gboolean
include(MyakuCli *cli, GError **error)
{
  return set_excluded(cli, FALSE, error);
}

gboolean
myaku_cli_cuff(MyakuCli *cli, GError **error)
{
  static const MyakuCommand commands[] = {
      {"add", add, N_("Record a reading, and pair it with the beats around it")},
      {"list", list, N_("List a patient’s readings")},
      {"import", myaku_cli_cuff_import, N_("Import a diary of readings")},
      {"edit", edit, N_("Correct a reading")},
      {"exclude", exclude, N_("Keep a reading, but leave it out of every calibration")},
      {"include", include, N_("Use an excluded reading again")},
      {"waiting", myaku_cli_cuff_waiting, N_("List what Bluetooth cuffs have sent")},
      {"confirm", confirm, N_("Give a waiting reading to a patient")},
      {"discard", myaku_cli_cuff_discard, N_("Discard a waiting reading")},
      {NULL},
  };

  return myaku_cli_dispatch(cli, commands, error);
}
