#include <glib/gi18n-lib.h>

#include "cli/clinic/lookup.h"
#include "cli/commands.h"
#include "core/calendar.h"
#include "monitor/review.h"
#include "store/findings.h"

static const char *const state_names[] = {
    [MYAKU_RECORDING_RUNNING] = N_("running"),
    [MYAKU_RECORDING_COMPLETE] = N_("complete"),
    [MYAKU_RECORDING_INTERRUPTED] = N_("interrupted"),
};

static char *
format_duration(double duration_s)
{
  gint64 seconds = (gint64)duration_s;

  return g_strdup_printf("%d:%02d:%02d", (int)(seconds / 3600), (int)(seconds / 60 % 60),
                         (int)(seconds % 60));
}

static void
add_members(JsonBuilder *builder, const MyakuRecording *recording)
{
  myaku_cli_add_integer(builder, "id", recording->id);
  myaku_cli_add_string(builder, "patient", recording->patient_id);
  myaku_cli_add_time(builder, "started", recording->started_unix_s);
  myaku_cli_add_number(builder, "duration_s", recording->duration_s);
  myaku_cli_add_boolean(builder, "complete", recording->state == MYAKU_RECORDING_COMPLETE);
  myaku_cli_add_string(builder, "state", state_names[recording->state]);
  myaku_cli_add_string(builder, "origin", myaku_origin_to_name(recording->origin));
  myaku_cli_add_string(builder, "sensor", recording->sensor);
  myaku_cli_add_string(builder, "address", recording->address);
  myaku_cli_add_string(builder, "notes", recording->notes);
  myaku_cli_add_string(builder, "results_version", recording->results_version);
}

static void
print_json_list(const GPtrArray *recordings)
{
  g_autoptr(JsonBuilder) builder = json_builder_new();

  json_builder_begin_array(builder);
  for (guint i = 0; i < recordings->len; i++) {
    json_builder_begin_object(builder);
    add_members(builder, g_ptr_array_index(recordings, i));
    json_builder_end_object(builder);
  }
  json_builder_end_array(builder);
  myaku_cli_print_json(builder);
}

static void
print_table(const MyakuRecording *const *recordings, guint count)
{
  g_autoptr(MyakuTable) table = myaku_table_new();

  myaku_table_add_row(table, _("Recording"), _("Patient"), _("Started"), _("Duration"), _("State"),
                      _("Sensor"), NULL);
  for (guint i = 0; i < count; i++) {
    const MyakuRecording *recording = recordings[i];
    g_autofree char *id = g_strdup_printf("%" G_GINT64_FORMAT, recording->id);
    g_autofree char *started = myaku_format_moment(recording->started_unix_s);
    g_autofree char *duration = format_duration(recording->duration_s);

    myaku_table_add_row(table, id, recording->patient_id ? recording->patient_id : "—", started,
                        duration, _(state_names[recording->state]), recording->sensor,
                        myaku_origin_get_label(recording->origin), NULL);
  }
  myaku_table_print(table);
}

static gboolean
list(MyakuCli *cli, GError **error)
{
  g_autofree char *id = NULL;
  gboolean unassigned = FALSE;
  const GOptionEntry entries[] = {
      {"patient", 0, 0, G_OPTION_ARG_STRING, &id, N_("Only this patient’s"), N_("ID")},
      {"unassigned", 0, 0, G_OPTION_ARG_NONE, &unassigned, N_("Only those of no patient"), NULL},
      {NULL},
  };

  if (!myaku_cli_parse(cli, entries, NULL, 0, 0, error))
    return FALSE;

  g_autoptr(MyakuStore) store = myaku_cli_open_store(cli, error);
  gint64 key = unassigned ? 0 : MYAKU_ANY_PATIENT;

  if (!store || (id && !myaku_cli_find_patient_key(store, id, &key, error)))
    return FALSE;

  g_autoptr(GPtrArray) recordings = myaku_store_list_recordings(store, key, error);

  if (!recordings)
    return FALSE;
  if (cli->json)
    print_json_list(recordings);
  else
    print_table((const MyakuRecording *const *)recordings->pdata, recordings->len);
  return TRUE;
}

static void
print_json_details(const MyakuRecording *recording, const MyakuMeasures *measures,
                   const GArray *events)
{
  g_autoptr(JsonBuilder) builder = json_builder_new();

  json_builder_begin_object(builder);
  add_members(builder, recording);
  myaku_cli_add_measures(builder, measures);
  json_builder_set_member_name(builder, "events");
  json_builder_begin_array(builder);
  for (guint i = 0; i < events->len; i++) {
    const MyakuEvent *event = &g_array_index(events, MyakuEvent, i);
    g_autofree char *phrase = myaku_phrase_to_english(&event->phrase);

    json_builder_begin_object(builder);
    myaku_cli_add_number(builder, "time_s", event->time_s);
    myaku_cli_add_string(builder, "category", event->category);
    myaku_cli_add_string(builder, "text", event->text ? event->text : phrase);
    json_builder_end_object(builder);
  }
  json_builder_end_array(builder);
  json_builder_end_object(builder);
  myaku_cli_print_json(builder);
}

static void
print_details(const MyakuRecording *recording, const MyakuMeasures *measures, const GArray *events)
{
  g_autoptr(MyakuTable) table = myaku_table_new();

  print_table(&recording, 1);
  g_print("\n");
  myaku_cli_print_measures(measures);
  if (*recording->notes)
    myaku_table_add_row(table, _("Notes"), "", recording->notes, NULL);
  for (guint i = 0; i < events->len; i++) {
    const MyakuEvent *event = &g_array_index(events, MyakuEvent, i);
    g_autofree char *time = format_duration(event->time_s);
    g_autofree char *phrase = myaku_phrase_translate(&event->phrase);

    myaku_table_add_row(table, time, event->category, event->text ? event->text : phrase, NULL);
  }
  g_print("\n");
  myaku_table_print(table);
}

static gboolean
show_recording(const MyakuCli *cli, MyakuStore *store, GError **error)
{
  g_autoptr(MyakuRecording) stored = myaku_cli_find_recording(store, cli->words[0], error);

  if (!stored ||
      (myaku_review_is_due(stored) && !myaku_review_update(store, stored->id, NULL, error)))
    return FALSE;

  g_autoptr(MyakuRecording) recording = myaku_store_get_recording(store, stored->id, error);
  g_autoptr(GArray) events =
      recording ? myaku_store_list_events(store, recording->id, NULL, error) : NULL;
  MyakuMeasures measures;

  if (!events || !myaku_store_get_results(store, recording->id, &measures, error))
    return FALSE;
  (cli->json ? print_json_details : print_details)(recording, &measures, events);
  return TRUE;
}

static gboolean
show(MyakuCli *cli, GError **error)
{
  if (!myaku_cli_parse(cli, NULL, _("RECORDING"), 1, 1, error))
    return FALSE;

  g_autoptr(MyakuStore) store = myaku_cli_open_store(cli, error);

  return store && show_recording(cli, store, error);
}

static gboolean
move(MyakuCli *cli, GError **error)
{
  g_autofree char *id = NULL;
  gboolean nobody = FALSE;
  const GOptionEntry entries[] = {
      {"patient", 0, 0, G_OPTION_ARG_STRING, &id, N_("Whose it is"), N_("ID")},
      {"nobody", 0, 0, G_OPTION_ARG_NONE, &nobody, N_("Leave it without a patient"), NULL},
      {NULL},
  };
  gint64 key = 0;

  if (!myaku_cli_parse(cli, entries, _("RECORDING"), 1, 1, error))
    return FALSE;
  if (nobody == (id != NULL))
    return myaku_cli_usage_error(error, _("Give either --patient or --nobody"));

  g_autoptr(MyakuStore) store = myaku_cli_open_store(cli, error);
  g_autoptr(MyakuRecording) recording =
      store ? myaku_cli_find_recording(store, cli->words[0], error) : NULL;

  /* Its program would go on showing the old patient, with their limits and calibration. */
  if (recording && recording->state == MYAKU_RECORDING_RUNNING) {
    g_set_error_literal(error, MYAKU_ERROR, MYAKU_ERROR_BUSY,
                        _("A recording cannot be moved while it is running. Stop it first."));
    return FALSE;
  }
  return recording && (nobody || myaku_cli_find_patient_key(store, id, &key, error)) &&
         myaku_store_move_recording(store, recording->id, key, error) &&
         show_recording(cli, store, error);
}

static gboolean
note(MyakuCli *cli, GError **error)
{
  if (!myaku_cli_parse(cli, NULL, _("RECORDING TEXT"), 2, 2, error))
    return FALSE;

  g_autofree char *text = g_utf8_make_valid(cli->words[1], -1);
  g_autoptr(MyakuStore) store = myaku_cli_open_store(cli, error);
  g_autoptr(MyakuRecording) recording =
      store ? myaku_cli_find_recording(store, cli->words[0], error) : NULL;

  return recording && myaku_store_set_recording_notes(store, recording->id, text, error) &&
         show_recording(cli, store, error);
}

static gboolean
erase(MyakuCli *cli, GError **error)
{
  gboolean yes = FALSE;
  const GOptionEntry entries[] = {
      {"yes", 'y', 0, G_OPTION_ARG_NONE, &yes, N_("Confirm that it is to be erased"), NULL},
      {NULL},
  };

  if (!myaku_cli_parse(cli, entries, _("RECORDING"), 1, 1, error))
    return FALSE;

  g_autoptr(MyakuStore) store = myaku_cli_open_store(cli, error);
  g_autoptr(MyakuRecording) recording =
      store ? myaku_cli_find_recording(store, cli->words[0], error) : NULL;

  if (!recording)
    return FALSE;
  if (!yes)
    return myaku_cli_usage_error(error, _("Erasing cannot be undone. Add --yes to confirm it."));
  if (!myaku_store_erase_recording(store, recording->id, error))
    return FALSE;
  if (cli->json)
    g_print("{\"erased\":true}\n");
  else
    g_print(_("Recording %lld was erased.\n"), (long long)recording->id);
  return TRUE;
}

static gboolean
names_a_command(char **words)
{
  for (; *words; words++) {
    if (g_str_equal(*words, "--help") || g_str_equal(*words, "-h") || **words != '-')
      return TRUE;
    if ((g_str_equal(*words, "--db") || g_str_equal(*words, "--patient")) && words[1])
      words++;
  }
  return FALSE;
}

gboolean
myaku_cli_recordings(MyakuCli *cli, GError **error)
{
  static const MyakuCommand commands[] = {
      {"list", list, N_("List recordings, also of one --patient; the default")},
      {"show", show, N_("Show a recording’s results and events")},
      {"move", move, N_("Give a recording to another patient")},
      {"note", note, N_("Replace a recording’s note")},
      {"erase", erase, N_("Erase a recording for good")},
      {NULL},
  };

  return names_a_command(cli->words) ? myaku_cli_dispatch(cli, commands, error) : list(cli, error);
}
