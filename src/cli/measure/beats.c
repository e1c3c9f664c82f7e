#include <glib/gi18n-lib.h>
#include <math.h>
#include <stdio.h>

#include "cli/commands.h"
#include "cli/measure/file-analysis.h"

/* Whole numbers print several times faster than doubles, and the same in every locale. */
static void
print_lines(const GArray *beats)
{
  for (guint i = 0; i < beats->len; i++) {
    const MyakuBeat *beat = myaku_beats_at(beats, i);
    long ticks = lround(fmax(0, beat->time_s) * 10000);

    printf("%ld.%04ld\t%s\n", ticks / 10000, ticks % 10000, myaku_beat_kind_to_name(beat->kind));
  }
}

static void
print_json(const GArray *beats, MyakuSignal signal, const char *reason)
{
  g_autoptr(JsonBuilder) builder = json_builder_begin_object(json_builder_new());

  myaku_cli_add_string(builder, "signal", signal == MYAKU_SIGNAL_ECG ? "ecg" : "ppg");
  if (reason)
    myaku_cli_add_string(builder, "reason", reason);
  json_builder_begin_array(json_builder_set_member_name(builder, "beats"));
  for (guint i = 0; i < beats->len; i++) {
    const MyakuBeat *beat = myaku_beats_at(beats, i);
    double interval_s = NAN;

    json_builder_begin_object(builder);
    myaku_cli_add_number(builder, "time_s", round(beat->time_s * 1e5) / 1e5);
    myaku_cli_add_number(
        builder, "interval_ms",
        myaku_beats_get_interval(beats, i, &interval_s) ? round(interval_s * 1e5) / 100 : NAN);
    myaku_cli_add_string(builder, "kind", myaku_beat_kind_to_name(beat->kind));
    myaku_cli_add_number(builder, "quality", round(beat->quality * 100.0) / 100);
    json_builder_end_object(builder);
  }
  myaku_cli_print_json(json_builder_end_object(json_builder_end_array(builder)));
}

static char *
explain_absence(MyakuAnalyzer *analyzer, MyakuSignal signal)
{
  g_autoptr(MyakuResults) results = myaku_analyzer_describe(analyzer, MYAKU_SCOPE_WHOLE);
  const MyakuPhrase *reason =
      &results->measures
           .of[signal == MYAKU_SIGNAL_ECG ? MYAKU_MEASURE_HEART_RATE : MYAKU_MEASURE_PULSE_RATE]
           .reason;

  return reason->text ? myaku_phrase_translate(reason) : g_strdup(_("No beats were found"));
}

gboolean
myaku_cli_beats(MyakuCli *cli, GError **error)
{
  g_auto(MyakuCliInput) input = {0};
  g_autoptr(MyakuAnalyzer) analyzer = NULL;
  MyakuSignal signal;

  if (!myaku_cli_input_parse(&input, cli, NULL, error) ||
      !(analyzer = myaku_cli_analyze_file(
            &input, cli->words[0], (MyakuAnalyzerOptions){.beats_only = TRUE}, &signal, error)))
    return FALSE;

  const GArray *beats = myaku_analyzer_get_beats(analyzer, signal);
  g_autofree char *reason = beats->len == 0 ? explain_absence(analyzer, signal) : NULL;

  if (cli->json)
    print_json(beats, signal, reason);
  else if (reason)
    g_printerr("myaku-cli: %s\n", reason);
  else
    print_lines(beats);
  return TRUE;
}
