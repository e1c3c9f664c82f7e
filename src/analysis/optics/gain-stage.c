#include "analysis/optics/gain-stage.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/beats/beat-stage.h"
#include "analysis/optics/gate.h"
#include "analysis/optics/second-stage.h"

#define COLD_C 20.0
#define WARM_AGAIN_C 21.0
/* Both colours share the second amplifier's offset, so it needs them nearly equal. */
#define BALANCE 1.2
#define TWO_STAGE_BALANCE 1.04
/* By this time after a change, the beat detector has found any pulse that there is. */
#define DETECTOR_PATIENCE_S 8.0
/* Until this time after one, it may still take noise for beats. */
#define DETECTOR_DOUBT_S 4.0
/* When the ECG has given no window for this long, fixed windows take over. */
#define GATE_PATIENCE_S 2.5
#define SHOWN_WINDOWS 3
#define LEVEL_FRESH_S 4.0

typedef struct {
  MyakuAnalyzer *analyzer;
  MyakuRegulator regulator;
  MyakuSecondStage *second_stage;
  gboolean can_control;
  gboolean started;
  MyakuGainMode mode;
  gboolean manual;
  gboolean probe_off, cold;
  gboolean saved; /* the present gain was remembered */

  double gated_s; /* the R peak of the last window that followed the ECG */
  gboolean gated;
  MyakuLevel shown;
  double shown_s;
} Gain;

static const char *const mode_names[MYAKU_N_GAIN_MODES] = {"jump", "step", "on-request"};

const char *
myaku_gain_mode_to_name(MyakuGainMode mode)
{
  return mode_names[mode];
}

gboolean
myaku_gain_mode_from_name(const char *name, MyakuGainMode *mode)
{
  for (MyakuGainMode each = 0; each < MYAKU_N_GAIN_MODES; each++) {
    if (g_strcmp0(name, mode_names[each]) == 0) {
      *mode = each;
      return TRUE;
    }
  }
  return FALSE;
}

MyakuGainMode
myaku_gain_mode_from_settings(GVariant *settings)
{
  MyakuGainMode mode = MYAKU_GAIN_MODE_JUMP;
  const char *name = NULL;

  g_variant_lookup(settings, MYAKU_SETTING_GAIN_MODE, "&s", &name);
  myaku_gain_mode_from_name(name, &mode);
  return mode;
}

static const MyakuChannel *
find_channel(const MyakuSetup *setup, MyakuRole role)
{
  int number = myaku_setup_find_role(setup, role);

  return number >= 0 ? &setup->channels[number] : NULL;
}

static void
add_meter(MyakuRegulator *regulator, const MyakuSetup *setup, MyakuRole role, MyakuRole companion)
{
  const MyakuChannel *channel = find_channel(setup, role);

  if (channel && channel->max > channel->min)
    myaku_level_meter_init(&regulator->meters[regulator->n_meters++], channel,
                           find_channel(setup, companion));
}

/* One LED serves the AC-coupled pulse if there is one; an LED for each colour serves raw light. */
static void
add_meters(MyakuRegulator *regulator, const MyakuSetup *setup)
{
  if (regulator->drive.n_leds < MYAKU_MAX_LEDS || !find_channel(setup, MYAKU_ROLE_IR))
    add_meter(regulator, setup, MYAKU_ROLE_PPG, MYAKU_ROLE_PPG_DC);
  if (regulator->n_meters > 0)
    return;
  add_meter(regulator, setup, MYAKU_ROLE_IR, MYAKU_ROLE_IR_DARK);
  add_meter(regulator, setup, MYAKU_ROLE_RED, MYAKU_ROLE_RED_DARK);
}

static gpointer
create(MyakuAnalyzer *analyzer)
{
  g_autofree Gain *self = g_new0(Gain, 1);
  MyakuRegulator *regulator = &self->regulator;
  const MyakuSetup *setup = myaku_analyzer_get_setup(analyzer);

  /* A file states the range of its format, which says nothing of the sensor's converter. */
  if (setup->origin == MYAKU_ORIGIN_FILE)
    return NULL;
  myaku_drive_init(&regulator->drive, analyzer);
  add_meters(regulator, setup);
  if (regulator->n_meters == 0)
    return NULL;
  self->analyzer = analyzer;
  self->can_control = myaku_analyzer_can_control(analyzer) && regulator->drive.n_leds > 0;
  self->second_stage =
      myaku_analyzer_can_control(analyzer) ? myaku_second_stage_new(analyzer) : NULL;
  self->shown_s = -INFINITY;
  regulator->balance = self->second_stage ? TWO_STAGE_BALANCE : BALANCE;
  return g_steal_pointer(&self);
}

static void
destroy(gpointer data)
{
  Gain *self = data;

  for (guint i = 0; i < self->regulator.n_meters; i++)
    myaku_level_meter_clear(&self->regulator.meters[i]);
  g_free(self->second_stage);
  g_free(self);
}

static void
set_initial_gain(MyakuRegulator *regulator, const MyakuPerson *person, GVariant *settings)
{
  MyakuDrive *drive = &regulator->drive;
  g_autoptr(GVariant) saved =
      g_variant_lookup_value(settings, MYAKU_SETTING_SAVED_GAIN, G_VARIANT_TYPE("a{si}"));
  MyakuInitialLevels levels = myaku_initial_levels_from_settings(settings);
  double level = myaku_initial_levels_choose(&levels, person);
  MyakuDriveValues values = myaku_drive_get_values(drive);

  regulator->search.from_saved = saved && myaku_drive_load(drive, saved, &values);
  if (regulator->search.from_saved) {
    myaku_drive_ask(drive, &values, N_("Began with this patient’s saved gain: LED set to {2}"));
  } else if (level > 0) {
    for (guint i = 0; i < drive->n_leds; i++)
      values.leds[i] = myaku_gain_level_to_value(drive->leds[i].control, level);
    myaku_drive_ask(drive, &values, N_("Began with the table of initial levels: LED set to {2}"));
  }
}

static void
configure(gpointer data, const MyakuPerson *person, GVariant *settings)
{
  Gain *self = data;
  MyakuRegulator *regulator = &self->regulator;
  MyakuGainMode mode = myaku_gain_mode_from_settings(settings);
  double exponent = 0;

  if (mode != self->mode)
    self->manual = mode == MYAKU_GAIN_MODE_ON_REQUEST;
  self->mode = mode;
  regulator->steps_only = mode == MYAKU_GAIN_MODE_STEP;
  g_variant_lookup(settings, MYAKU_SETTING_LED_EXPONENT, "d", &exponent);
  for (guint i = 0; i < MYAKU_MAX_LEDS; i++)
    regulator->drive.curves[i].stored_exponent =
        exponent >= MYAKU_MIN_LED_EXPONENT && exponent <= MYAKU_MAX_LED_EXPONENT ? exponent : 0;
  if (self->can_control && !self->started)
    set_initial_gain(regulator, person, settings);
  self->started = TRUE;
}

static void
set_by_hand(Gain *self, double levels)
{
  MyakuDrive *drive = &self->regulator.drive;
  double moves[MYAKU_MAX_LEDS] = {levels, levels};
  MyakuDriveValues values = myaku_drive_plan_steps(drive, moves);

  self->manual = TRUE;
  myaku_drive_ask(drive, &values, N_("Set by hand: LED from {1} to {2}"));
}

static void
take_command(Gain *self, const MyakuPacket *command)
{
  if (g_str_equal(command->name, MYAKU_COMMAND_MANUAL_GAIN) && isfinite(command->value)) {
    set_by_hand(self, CLAMP(command->value, -MYAKU_N_GAIN_LEVELS, MYAKU_N_GAIN_LEVELS));
  } else if (g_str_equal(command->name, MYAKU_COMMAND_ADJUST_GAIN)) {
    self->manual = FALSE;
    myaku_drive_forgive(&self->regulator.drive);
    myaku_regulator_urge(&self->regulator, MYAKU_URGE_BUTTON);
    myaku_regulator_restart(&self->regulator, command->time_s);
  }
}

static void
take_temperature(Gain *self, double temperature_c)
{
  gboolean cold = temperature_c <= (self->cold ? WARM_AGAIN_C : COLD_C);

  if (cold && !self->cold && self->mode == MYAKU_GAIN_MODE_JUMP)
    myaku_regulator_urge(&self->regulator, MYAKU_URGE_COLD);
  self->cold = cold;
}

static void
take_samples(Gain *self, const MyakuSamples *samples)
{
  const MyakuChannel *channel =
      &myaku_analyzer_get_setup(self->analyzer)->channels[samples->channel];

  if (channel->role == MYAKU_ROLE_SKIN_TEMPERATURE)
    take_temperature(self, myaku_channel_physical(channel, samples->values[samples->count - 1]));
  for (guint i = 0; i < self->regulator.n_meters; i++)
    myaku_level_meter_take(&self->regulator.meters[i], channel, samples);
}

static void
take_probe_state(Gain *self, const MyakuPacket *state)
{
  if (self->probe_off && state->value == 0) {
    myaku_regulator_urge(&self->regulator,
                         self->regulator.steps_only ? MYAKU_URGE_NONE : MYAKU_URGE_SHIFT);
    myaku_regulator_restart(&self->regulator, state->time_s);
  }
  self->probe_off = state->value != 0;
}

static void
receive(gpointer data, const MyakuPacket *packet)
{
  Gain *self = data;

  if (self->second_stage)
    myaku_second_stage_receive(self->second_stage, packet);
  if (packet->kind == MYAKU_PACKET_SAMPLES) {
    take_samples(self, &packet->samples);
  } else if (packet->kind == MYAKU_PACKET_CONTROL) {
    if (myaku_drive_hear(&self->regulator.drive, packet)) {
      myaku_regulator_restart(&self->regulator, packet->time_s);
      self->saved = FALSE;
    }
  } else if (packet->kind == MYAKU_PACKET_COMMAND && self->can_control) {
    take_command(self, packet);
  } else if (packet->kind == MYAKU_PACKET_STATE &&
             g_str_equal(packet->name, MYAKU_STATE_PROBE_OFF)) {
    take_probe_state(self, packet);
  }
}

/* While the level is being sought, waiting for the next R peak would cost a beat each time. */
static gboolean
measure_pulse(Gain *self, MyakuLevelMeter *meter, double time_s)
{
  const GArray *ecg = myaku_analyzer_get_beats(self->analyzer, MYAKU_SIGNAL_ECG);
  const GArray *pulse = myaku_analyzer_get_beats(self->analyzer, MYAKU_SIGNAL_PULSE);
  double beat_s = myaku_gate_get_beat_s(ecg, time_s);
  gboolean hurried = myaku_regulator_is_hurried(&self->regulator);
  MyakuGate gate;

  if (!hurried && myaku_gate_is_regular(ecg, beat_s)) {
    if (myaku_gate_find(ecg, pulse, fmax(self->gated_s, meter->window_end_s - beat_s), time_s,
                        &gate)) {
      self->gated_s = gate.beat_s + beat_s / 4;
      return self->gated = myaku_level_meter_measure_span(meter, gate.from_s, gate.to_s);
    }
    if (pulse->len > 0 && time_s < meter->window_end_s + GATE_PATIENCE_S)
      return FALSE;
  }
  if (!myaku_level_meter_measure_fixed(
          meter, beat_s > 0 ? beat_s : myaku_gate_get_beat_s(pulse, time_s), hurried))
    return FALSE;
  self->gated = FALSE;
  return TRUE;
}

static gboolean
measure(Gain *self, double time_s)
{
  MyakuLevelMeter *meters = self->regulator.meters;

  if (!meters[0].raw)
    return measure_pulse(self, &meters[0], time_s);
  if (self->regulator.n_meters > 1)
    myaku_level_meter_measure_fixed(&meters[1], 0, FALSE);
  return myaku_level_meter_measure_fixed(&meters[0], 0, FALSE);
}

static MyakuEvidence
gather_evidence(const Gain *self, double time_s)
{
  const MyakuSignalStatus *pulse = myaku_beat_stage_get_status(
      myaku_analyzer_get_stage(self->analyzer, &myaku_beat_stage), MYAKU_SIGNAL_PULSE);
  double changed_s = self->regulator.meters[0].changed_s;
  gboolean good = pulse->condition == MYAKU_CONDITION_GOOD;

  return (MyakuEvidence){
      .has_beats = good && pulse->has_beat &&
                   pulse->last_beat_s > fmax(changed_s + DETECTOR_DOUBT_S, time_s - 2),
      .lacks_beats = !good && pulse->condition != MYAKU_CONDITION_ABSENT &&
                     time_s > fmax(changed_s, pulse->since_s) + DETECTOR_PATIENCE_S,
      .moving = pulse->moving || pulse->condition == MYAKU_CONDITION_NOISE,
      .cold = self->cold,
  };
}

static void
remember(Gain *self)
{
  const MyakuDrive *drive = &self->regulator.drive;
  double exponent;

  self->saved = TRUE;
  myaku_analyzer_remember(self->analyzer, MYAKU_SETTING_SAVED_GAIN, myaku_drive_save(drive));
  if (myaku_response_curve_fit(&drive->curves[0], &exponent))
    myaku_analyzer_remember(self->analyzer, MYAKU_SETTING_LED_EXPONENT,
                            g_variant_new_double(exponent));
}

static void
regulate(Gain *self, double time_s)
{
  MyakuRegulator *regulator = &self->regulator;
  MyakuEvidence evidence = gather_evidence(self, time_s);

  myaku_regulator_decide(regulator, &evidence);
  if (regulator->works && !self->saved)
    remember(self);
  if (regulator->works && regulator->state == MYAKU_GAIN_HOLDING)
    self->manual = self->mode == MYAKU_GAIN_MODE_ON_REQUEST;
}

static void
advance(gpointer data, double time_s)
{
  Gain *self = data;
  gboolean waiting = myaku_drive_wait(&self->regulator.drive);

  if (self->second_stage && time_s == floor(time_s) && !self->probe_off)
    myaku_second_stage_adjust(self->second_stage);
  if (measure(self, time_s)) {
    self->shown = myaku_level_meter_get(&self->regulator.meters[0], SHOWN_WINDOWS);
    self->shown_s = time_s;
  } else if (!myaku_regulator_is_due(&self->regulator)) {
    return;
  }
  if (self->can_control && !waiting && !self->manual && !self->probe_off)
    regulate(self, time_s);
}

static void
describe(gpointer data, MyakuScope scope, MyakuResults *results, gpointer detail_data)
{
  const Gain *self = data;
  const MyakuDrive *drive = &self->regulator.drive;
  MyakuGainDetail *detail = detail_data;

  detail->has_level = results->time_s < self->shown_s + LEVEL_FRESH_S && !self->probe_off;
  detail->level = self->shown.height;
  detail->zone = myaku_level_get_zone(&self->shown);
  detail->raw = self->regulator.meters[0].raw;
  detail->gated = self->gated;
  detail->can_control = self->can_control;
  if (!self->can_control)
    return;

  const MyakuControl *led = drive->leds[0].control;

  detail->state = self->probe_off ? MYAKU_GAIN_NO_FINGER : self->regulator.state;
  if (self->manual)
    detail->state = MYAKU_GAIN_MANUAL;
  detail->n_leds = drive->n_leds;
  for (guint i = 0; i < drive->n_leds; i++)
    detail->leds[i] = drive->leds[i].value;
  detail->led_level = myaku_gain_level_from_value(led, drive->leds[0].value);
  detail->amplifier = drive->amplifier.value;
  detail->action = drive->action;
  detail->action_s = drive->action_s;
  detail->trouble = myaku_drive_get_trouble(drive);
}

const MyakuStage myaku_gain_stage = {
    .detail_size = sizeof(MyakuGainDetail),
    .create = create,
    .destroy = destroy,
    .configure = configure,
    .receive = receive,
    .advance = advance,
    .describe = describe,
};
