#include "optics/rig.h"

#include <math.h>

#include "core/controls.h"

#define STEPS_PER_SECOND 20

static void
on_set_control(const char *name, gint32 value, gpointer user_data)
{
  Rig *self = user_data;

  self->n_requests++;
  self->last_request_s = myaku_source_get_position_s(self->source);
  self->highest_request = MAX(self->highest_request, value);
  myaku_source_set_control(self->source, name, value);
}

static void
on_event(const MyakuPacket *event, gpointer user_data)
{
  Rig *self = user_data;
  g_autofree char *words = myaku_phrase_to_english(&event->phrase);

  g_string_append_printf(self->events, "%.2f %s: %s\n", event->time_s, event->name, words);
}

static void
on_remember(const char *key, GVariant *value, gpointer user_data)
{
  g_variant_dict_insert_value(((Rig *)user_data)->learnt, key, value);
}

static void
on_packet(const MyakuPacket *packet, gpointer user_data)
{
  Rig *self = user_data;

  if (packet->kind == MYAKU_PACKET_CONTROL)
    g_hash_table_insert(self->controls, g_strdup(packet->name), GINT_TO_POINTER(packet->value));
  myaku_analyzer_push(self->analyzer, packet);
}

Rig *
rig_new(const char *scenario, const MyakuAnalyzerOptions *options)
{
  g_autoptr(GError) error = NULL;
  MyakuAnalyzerOptions own = options ? *options : (MyakuAnalyzerOptions){0};
  Rig *self = g_new0(Rig, 1);

  self->source = myaku_simulator_new(scenario, &error);
  g_assert_no_error(error);
  self->learnt = g_variant_dict_new(NULL);
  self->events = g_string_new(NULL);
  self->controls = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  own.output = (MyakuAnalyzerOutput){on_set_control, on_event, on_remember, .user_data = self};
  self->analyzer = myaku_analyzer_new(myaku_source_get_setup(self->source), &own);
  return self;
}

void
rig_free(Rig *self)
{
  g_clear_pointer(&self->results, myaku_results_unref);
  myaku_analyzer_free(self->analyzer);
  g_object_unref(self->source);
  g_variant_dict_unref(self->learnt);
  g_string_free(self->events, TRUE);
  g_hash_table_unref(self->controls);
  g_free(self);
}

GVariant *
rig_settings(const char *format, ...)
{
  va_list arguments;

  va_start(arguments, format);

  g_autofree char *text = g_strdup_vprintf(format, arguments);

  va_end(arguments);
  return g_variant_new_parsed(text, NULL);
}

static double
take_step(Rig *self)
{
  double time_s =
      (round(myaku_source_get_position_s(self->source) * STEPS_PER_SECOND) + 1) / STEPS_PER_SECOND;

  g_assert_true(myaku_source_read(self->source, time_s, &(MyakuSink){on_packet, self}, NULL));
  myaku_analyzer_advance(self->analyzer, time_s);
  return time_s;
}

void
rig_run(Rig *self, double until_s)
{
  while (myaku_source_get_position_s(self->source) < until_s)
    take_step(self);
  g_clear_pointer(&self->results, myaku_results_unref);
  self->results = myaku_analyzer_describe(self->analyzer, MYAKU_SCOPE_NOW);
}

void
rig_command(Rig *self, const char *name, double value)
{
  myaku_sink_send_value(&(MyakuSink){on_packet, self}, MYAKU_PACKET_COMMAND,
                        myaku_source_get_position_s(self->source), name, value);
}

const MyakuMeasure *
rig_measure(const Rig *self, MyakuMeasureId id)
{
  return &self->results->measures.of[id];
}

const MyakuGainDetail *
rig_gain(const Rig *self)
{
  return myaku_results_get_detail(self->results, &myaku_gain_stage);
}

gboolean
rig_said(const Rig *self, const char *words)
{
  return strstr(self->events->str, words) != NULL;
}

static double
control_value(const Rig *self, const char *name, double otherwise)
{
  gpointer value = g_hash_table_lookup(self->controls, name);

  return value ? GPOINTER_TO_INT(value) : otherwise;
}

double
rig_true_level(const Rig *self)
{
  const MyakuScript *script = myaku_simulator_get_script(MYAKU_SIMULATOR(self->source));
  double led = control_value(self, MYAKU_CONTROL_LED,
                             control_value(self, MYAKU_CONTROL_LED_IR, script->led_start));

  return myaku_true_level(script, led, myaku_source_get_position_s(self->source)) *
         control_value(self, MYAKU_CONTROL_GAIN, 1);
}

double
rig_time_to_band(Rig *self, double until_s)
{
  double time_s = myaku_source_get_position_s(self->source);
  double entered_s = INFINITY;

  while (time_s < until_s) {
    double began_s = time_s;

    time_s = take_step(self);

    double level = rig_true_level(self);

    entered_s =
        level >= MYAKU_BAND_LOW && level <= MYAKU_BAND_HIGH ? fmin(entered_s, began_s) : INFINITY;
  }
  rig_run(self, until_s);
  return entered_s;
}
