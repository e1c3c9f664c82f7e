#include "cli/measure/record-log.h"

#include <glib/gi18n-lib.h>
#include <math.h>
#include <stdio.h>

#include "report/chart.h"
#include "report/json-text.h"
#include "sensors/playback.h"

/* A sample clock that has gained this much on the wall clock is running fast. */
#define OUTRUN_S 1.0

struct _MyakuRecordLog {
  MyakuVisit *visit;
  MyakuMonitor *monitor;
  MyakuLogStyle style;
  GPtrArray *held; /* lines that wait for "started", which comes first; NULL once it has */
  gint64 began_us;
  double flushed_s;
};

/* Those that fit on a line of the terminal. */
static const MyakuMeasureId vitals[] = {
    MYAKU_MEASURE_HEART_RATE,
    MYAKU_MEASURE_PULSE_RATE,
    MYAKU_MEASURE_SPO2,
    MYAKU_MEASURE_RESPIRATION_RATE,
};

static JsonBuilder *
begin_line(const char *event)
{
  JsonBuilder *line = json_builder_begin_object(json_builder_new());

  myaku_cli_add_string(line, "event", event);
  return line;
}

/* JSON is UTF-8 in every locale. main() checks the stream for errors. */
static void
print_line(MyakuRecordLog *self, const char *line)
{
  if (self->held)
    g_ptr_array_add(self->held, g_strdup(line));
  else if (self->style == MYAKU_LOG_JSON)
    (void)puts(line);
  else
    g_print("%s\n", line);
  (void)fflush(stdout);
}

static void
end_line(MyakuRecordLog *self, JsonBuilder *line)
{
  g_autoptr(JsonNode) root = json_builder_get_root(json_builder_end_object(line));
  g_autofree char *text = myaku_json_to_text(root, FALSE);

  if (self->style == MYAKU_LOG_JSON)
    print_line(self, text);
}

static void
print_held_lines(MyakuRecordLog *self, const GPtrArray *held)
{
  for (guint i = 0; held && i < held->len; i++)
    print_line(self, g_ptr_array_index(held, i));
}

static void
say(MyakuRecordLog *self, double time_s, const char *text)
{
  g_autofree char *time = myaku_format_duration(time_s);
  g_autofree char *line = g_strdup_printf("%7s  %s", time, text);

  if (self->style != MYAKU_LOG_JSON)
    print_line(self, line);
}

static void
on_recording(MyakuRecordLog *self)
{
  const MyakuSetup *setup = myaku_monitor_get_setup(self->monitor);
  gint64 id = myaku_visit_get_recording_id(self->visit);
  g_autoptr(GPtrArray) held = g_steal_pointer(&self->held);
  g_autoptr(JsonBuilder) line = begin_line("started");
  g_autofree char *text = g_strdup_printf(_("Recording %ld"), (long)id);

  myaku_cli_add_integer(line, "recording", id);
  myaku_cli_add_string(line, "sensor", setup->name);
  myaku_cli_add_string(line, "origin", myaku_origin_to_name(setup->origin));
  end_line(self, line);
  say(self, 0, text);
  print_held_lines(self, held);
}

static void
on_described(MyakuRecordLog *self)
{
  const char *warning = myaku_origin_get_label(myaku_monitor_get_setup(self->monitor)->origin);

  self->began_us = g_get_monotonic_time();
  if (warning)
    say(self, 0, warning);
}

static void
say_vitals(MyakuRecordLog *self, const MyakuResults *results)
{
  g_autoptr(GString) text = g_string_new(NULL);

  for (gsize i = 0; i < G_N_ELEMENTS(vitals); i++) {
    const MyakuMeasure *measure = &results->measures.of[vitals[i]];
    g_autofree char *value = myaku_measure_format(vitals[i], measure);

    if (myaku_measure_applies(measure))
      g_string_append_printf(text, "%s %s   ", myaku_measure_id_get_label(vitals[i]), value);
  }
  say(self, results->time_s, g_strchomp(text->str));
}

/* The recorder saves by the wall clock. A faster sensor must not have seconds printed that a crash
 * would take back. */
static void
save_before_telling(MyakuRecordLog *self, double time_s)
{
  double elapsed_s = (double)(g_get_monotonic_time() - self->began_us) / G_USEC_PER_SEC;
  gboolean is_fast = myaku_sensor_is_unpaced(myaku_monitor_get_sensor(self->monitor)) ||
                     time_s > elapsed_s + OUTRUN_S;

  if (!is_fast || time_s <= self->flushed_s + 1)
    return;
  self->flushed_s = myaku_monitor_get_time_s(self->monitor);
  myaku_visit_flush(self->visit);
}

static void
on_second(MyakuRecordLog *self, MyakuResults *results)
{
  if (self->style != MYAKU_LOG_SUMMARY)
    save_before_telling(self, results->time_s);
  if (self->style == MYAKU_LOG_TEXT)
    say_vitals(self, results);
  if (self->style != MYAKU_LOG_JSON)
    return;

  g_autoptr(JsonBuilder) line = begin_line("measures");

  myaku_cli_add_number(line, "time_s", results->time_s);
  myaku_cli_add_measures(line, &results->measures);
  end_line(self, line);
}

static void
on_event(MyakuRecordLog *self, const MyakuPacket *packet)
{
  gboolean is_state = packet->kind == MYAKU_PACKET_STATE;
  g_autoptr(JsonBuilder) line = begin_line(is_state ? "state" : packet->name);
  g_autofree char *text =
      packet->text ? g_strdup(packet->text) : myaku_phrase_translate(&packet->phrase);

  myaku_cli_add_number(line, "time_s", packet->time_s);
  if (is_state) {
    myaku_cli_add_string(line, "name", packet->name);
    myaku_cli_add_number(line, "value", packet->value);
  } else {
    myaku_cli_add_string(line, "text", text);
    if (g_str_equal(packet->name, MYAKU_EVENT_ALARM))
      myaku_cli_add_integer(line, "priority", (gint64)packet->value);
    say(self, packet->time_s, text);
  }
  end_line(self, line);
}

static void
on_changed(MyakuRecordLog *self)
{
  static const char *const names[] = {
      [MYAKU_SENSOR_CONNECTING] = "connecting",
      [MYAKU_SENSOR_CONNECTED] = "connected",
      [MYAKU_SENSOR_RECONNECTING] = "reconnecting",
      [MYAKU_SENSOR_ENDED] = "ended",
      [MYAKU_SENSOR_FAILED] = "failed",
  };
  MyakuSensorState state = myaku_monitor_get_state(self->monitor);
  const char *message = myaku_monitor_get_message(self->monitor);
  double time_s = myaku_monitor_get_time_s(self->monitor);
  g_autoptr(JsonBuilder) line = begin_line("sensor");

  /* What goes wrong before the first contact is told as the command's error. */
  if (!myaku_monitor_get_setup(self->monitor))
    return;
  myaku_cli_add_string(line, "state", names[state]);
  if (message) {
    myaku_cli_add_string(line, "message", message);
    say(self, time_s, message);
  }
  end_line(self, line);
}

static void
on_cuff(MyakuRecordLog *self, const MyakuCuffReading *reading)
{
  g_autoptr(JsonBuilder) line = begin_line("cuff");
  g_autofree char *text =
      g_strdup_printf(_("The cuff sent %.0f/%.0f mmHg. It waits for you to confirm whose it is."),
                      reading->systolic_mmhg, reading->diastolic_mmhg);

  myaku_cli_add_number(line, "systolic", reading->systolic_mmhg);
  myaku_cli_add_number(line, "diastolic", reading->diastolic_mmhg);
  myaku_cli_add_boolean(line, "confirmed", FALSE);
  say(self, myaku_monitor_get_time_s(self->monitor), text);
  end_line(self, line);
}

/* If not even the start can be saved, the measures are still worth seeing. */
static void
on_problem(MyakuRecordLog *self)
{
  const char *problem = myaku_visit_get_problem(self->visit);
  g_autoptr(GPtrArray) held = g_steal_pointer(&self->held);
  g_autoptr(JsonBuilder) line = begin_line("saving");

  print_held_lines(self, held);
  g_printerr("myaku-cli: %s\n", problem ? problem : _("Saving works again."));
  myaku_cli_add_boolean(line, "ok", problem == NULL);
  if (problem)
    myaku_cli_add_string(line, "message", problem);
  end_line(self, line);
}

static void
on_finished(MyakuRecordLog *self)
{
  const MyakuResults *results = myaku_monitor_get_results(self->monitor);
  g_autoptr(JsonBuilder) line = begin_line("finished");

  if (!results)
    return;
  myaku_cli_add_integer(line, "recording", myaku_visit_get_recording_id(self->visit));
  myaku_cli_add_measures(line, &results->measures);
  end_line(self, line);
  if (self->style != MYAKU_LOG_JSON) {
    g_print("\n");
    myaku_cli_print_measures(&results->measures);
  }
}

MyakuRecordLog *
myaku_record_log_new(MyakuVisit *visit, MyakuLogStyle style)
{
  MyakuRecordLog *self = g_new0(MyakuRecordLog, 1);

  self->visit = g_object_ref(visit);
  self->monitor = myaku_visit_get_monitor(visit);
  self->style = style;
  self->held = g_ptr_array_new_with_free_func(g_free);
  g_signal_connect_swapped(visit, "recording", G_CALLBACK(on_recording), self);
  g_signal_connect_swapped(visit, "problem", G_CALLBACK(on_problem), self);
  g_signal_connect_swapped(visit, "finished", G_CALLBACK(on_finished), self);
  g_signal_connect_swapped(self->monitor, "described", G_CALLBACK(on_described), self);
  g_signal_connect_swapped(self->monitor, "changed", G_CALLBACK(on_changed), self);
  g_signal_connect_swapped(self->monitor, "second", G_CALLBACK(on_second), self);
  g_signal_connect_swapped(self->monitor, "event", G_CALLBACK(on_event), self);
  g_signal_connect_swapped(self->monitor, "cuff", G_CALLBACK(on_cuff), self);
  return self;
}

void
myaku_record_log_free(MyakuRecordLog *self)
{
  g_signal_handlers_disconnect_by_data(self->visit, self);
  g_signal_handlers_disconnect_by_data(self->monitor, self);
  g_object_unref(self->visit);
  g_clear_pointer(&self->held, g_ptr_array_unref);
  g_free(self);
}
