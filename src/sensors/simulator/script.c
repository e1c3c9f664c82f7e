#include "sensors/simulator/script.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "core/error.h"

#define NEVER_S 1e9

typedef struct {
  const char *name;
  gsize offset;
  double usual;
  double min;
  double max;
  const char *words; /* in place of the numbers 0, 1, 2... */
} Option;

#define FIELD(name) G_STRUCT_OFFSET(MyakuScript, name)
#define SWITCH 0, 1, "no|yes"

static const Option options[] = {
    {"seed", FIELD(seed), 1, 0, G_MAXUINT32},
    {"age", FIELD(age_years), 45, 1, 110},
    {"rate", FIELD(rate_bpm), 72, 20, 240},
    {"cvrr", FIELD(cvrr_percent), -1, 0, 20},
    {"breathing", FIELD(breaths_per_min), 15, 3, 60},
    {"paced", FIELD(paced_breathing), 0, SWITCH},
    {"fibrillation", FIELD(fibrillation), 0, SWITCH},
    {"ectopy", FIELD(ectopic_share), 0, 0, 0.5},
    {"systolic", FIELD(systolic_mmhg), 120, 60, 240},
    {"diastolic", FIELD(diastolic_mmhg), 78, 30, 150},
    {"arrival", FIELD(arrival_s), 0.33, 0.2, 0.6},
    {"alpha", FIELD(alpha_systolic), 60, 20, 300},
    {"alpha-diastolic", FIELD(alpha_diastolic), 30, 0, 300},
    {"spo2", FIELD(spo2_percent), 97.5, 50, 100},
    {"perfusion", FIELD(perfusion_percent), 2, 0, 20},
    {"skin", FIELD(skin_type), 3, 1, 6},
    {"temperature", FIELD(temperature_c), 33, 5, 42},
    {"from", FIELD(from_s), 30, 0, NEVER_S},
    {"until", FIELD(until_s), NEVER_S, 0, NEVER_S},
    {"ramp", FIELD(ramp_s), 10, 0.01, NEVER_S},
    {"rate-change", FIELD(rate_change_bpm), 0, -200, 200},
    {"pressure-change", FIELD(pressure_change_mmhg), 0, -60, 100},
    {"spo2-change", FIELD(spo2_change), 0, -50, 50},
    {"asystole", FIELD(asystole), 0, SWITCH},
    {"lead-off", FIELD(lead_off), 0, SWITCH},
    {"finger-off", FIELD(finger_off), 0, SWITCH},
    {"contact", FIELD(contact), 1, 0.01, 100},
    {"motion", FIELD(motion), 0, 0, 50},
    {"motion-hz", FIELD(motion_hz), 0, 0, 5},
    {"mains", FIELD(mains_hz), 50, 45, 65},
    {"hum", FIELD(hum_mv), 0, 0, 5},
    {"flicker", FIELD(flicker), 0, 0, 50},
    {"daylight", FIELD(daylight), 0, 0, 50},
    {"ecg", FIELD(n_electrodes), 1, 0, 3, "no|yes|two-electrodes|three-electrodes"},
    {"ecg-hz", FIELD(ecg_hz), 250, 50, 2000},
    {"optics", FIELD(front_end), MYAKU_FRONT_END_RAW, 0, MYAKU_FRONT_END_DIFFERENCE,
     "no|raw|ac|dark|two-stage|difference"},
    {"pulse-hz", FIELD(pulse_hz), 100, 25, 2000},
    {"pulse-delay", FIELD(pulse_delay_s), 0, 0, 2},
    {"patterns", FIELD(n_patterns), 2, 1, 4},
    {"noise", FIELD(noise), 1, 0, 1000},
    {"brightness", FIELD(brightness), 1, 0.001, 1000},
    {"led-gamma", FIELD(led_gamma), 0.9, 0.3, 3},
    {"led", FIELD(led_start), 50, 1, 255},
    {"baseline", FIELD(ac_baseline), 0.45, 0.1, 0.9},
    {"recovery", FIELD(ac_recovery_s), 0.03, 0.001, 2},
    {"amplifier", FIELD(amplifier), 0, SWITCH},
    {"swapped", FIELD(swapped), 0, SWITCH},
    {"states", FIELD(reports_state), 1, SWITCH},
    {"control", FIELD(obedience), MYAKU_OBEDIENCE_OBEYS, 0, MYAKU_OBEDIENCE_CLAMPS,
     "yes|no|ignored|clamped"},
    {"latency", FIELD(latency_s), 0, 0, 10},
    {"battery", FIELD(battery_percent), -1, 0, 100},
    {"radio", FIELD(radio), MYAKU_RADIO_NONE, 0, MYAKU_RADIO_WATER, "no|haemoglobin|water"},
    {"resonance", FIELD(resonance), 0.55, -10, 10},
    {"drift", FIELD(drift), 0.02, 0, 0.5},
    {"leaves", FIELD(leaves), 0, SWITCH},
    {"stepping", FIELD(stepping), 0, 0, 20},
    {"steps", FIELD(steps_per_min), 110, 40, 220},
    {"wobble", FIELD(wobble), 0, 0, 2},
    {"cuff", FIELD(deflation_mmhg_per_s), 0, 0, 50},
    {"cuff-top", FIELD(inflation_mmhg), 170, 60, 300},
};

static gboolean
parse_word(const Option *option, const char *text, double *value, GError **error)
{
  g_auto(GStrv) words = g_strsplit(option->words, "|", -1);

  for (guint i = 0; words[i]; i++) {
    if (g_str_equal(words[i], text)) {
      *value = i;
      return TRUE;
    }
  }

  g_autofree char *list = g_strjoinv(", ", words);

  g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID,
              _("The simulator’s option “%s” takes one of these: %s"), option->name, list);
  return FALSE;
}

static gboolean
parse_number(const Option *option, const char *text, double *value, GError **error)
{
  char *end;

  *value = g_ascii_strtod(text, &end);
  if (end != text && *end == '\0' && *value >= option->min && *value <= option->max)
    return TRUE;
  g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID,
              _("The simulator’s option “%s” takes a number from %s to %s"), option->name,
              g_ascii_formatd((char[32]){0}, 32, "%.10g", option->min),
              g_ascii_formatd((char[32]){0}, 32, "%.10g", option->max));
  return FALSE;
}

static gboolean
apply_option(MyakuScript *self, const char *text, GError **error)
{
  g_auto(GStrv) parts = g_strsplit(text, "=", 2);
  g_autoptr(GString) known = g_string_new(NULL);

  for (const Option *option = options; option < options + G_N_ELEMENTS(options); option++) {
    if (g_str_equal(option->name, parts[0]))
      return (option->words ? parse_word : parse_number)(
          option, parts[1] ? parts[1] : "yes", G_STRUCT_MEMBER_P(self, option->offset), error);
    g_string_append_printf(known, "%s%s", known->len ? ", " : "", option->name);
  }
  g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_NOT_FOUND,
              _("The simulator has no option “%s”. It has these: %s"), parts[0], known->str);
  return FALSE;
}

static gboolean
apply_options(MyakuScript *self, const char *text, GError **error)
{
  g_auto(GStrv) items = g_strsplit(text, ",", -1);

  for (char **item = items; *item; item++)
    if (**item && !apply_option(self, *item, error))
      return FALSE;
  return TRUE;
}

static const MyakuScenario *
find_scenario(const char *name, GError **error)
{
  g_autoptr(GString) known = g_string_new(NULL);

  for (const MyakuScenario *scenario = myaku_scenarios_get(); scenario->name; scenario++) {
    if (g_str_equal(scenario->name, name))
      return scenario;
    g_string_append_printf(known, "%s%s", known->len ? ", " : "", scenario->name);
  }
  g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_NOT_FOUND,
              _("The simulator has no scenario “%s”. It has these: %s"), name, known->str);
  return NULL;
}

gboolean
myaku_script_parse(MyakuScript *self, const char *text, GError **error)
{
  g_autofree char *name = g_strndup(text, strcspn(text, ","));
  const MyakuScenario *scenario = find_scenario(name, error);

  for (gsize i = 0; i < G_N_ELEMENTS(options); i++)
    G_STRUCT_MEMBER(double, self, options[i].offset) = options[i].usual;
  return scenario && apply_options(self, scenario->options, error) &&
         apply_options(self, text + strlen(name), error);
}

double
myaku_script_get_episode_depth(const MyakuScript *self, double time_s)
{
  double risen = (MIN(time_s, self->until_s) - self->from_s) / self->ramp_s;
  double fallen = MAX(time_s - self->until_s, 0) / self->ramp_s;
  double depth = MIN(risen, 1) - fallen;

  return depth <= 0 ? 0 : depth * depth * (3 - 2 * depth);
}
