#include "monitor/alarms/causes.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/analyzer.h"
#include "analysis/beats/beat-stage.h"
#include "core/controls.h"

#define ASYSTOLE_S 4.0
/* The pulse of the last heartbeat may come this late, the sensor's own delay included. */
#define PULSE_DELAY_S 1.5
#define SIGNAL_LOST_S 10.0
#define DETACHED_S 3.0
/* A loose contact comes and goes; that is one alarm, not many. */
#define CONTACT_LINGER_S 1.0
/* A value that hovers at its limit is one alarm too. */
#define LINGER_S 5.0
#define LOW_BATTERY_PERCENT 15
#define EMPTY_BATTERY_PERCENT 5
/* A gauge wavers by a few points. */
#define BATTERY_LINGER_S 30.0

/* What rests on the pulse waits this long after a change of gain. Since changes can follow one
 * another without end, there is a limit to how much later that can make an alarm. */
#define GAIN_SETTLE_S 8.0
#define GAIN_LONGEST_WAIT_S 20.0

static const struct {
  const char *message;
  double delay_s;
  int grave_margin; /* this far past the limit, the priority is high; 0 for never */
} limit_rules[MYAKU_N_LIMITS] = {
    {N_("Low heart rate (bradycardia): {1} bpm, limit {2}"), 2, 10},
    {N_("High heart rate (tachycardia): {1} bpm, limit {2}"), 2, 20},
    {N_("Low SpO₂: {1}%, limit {2}"), 10, 10},
    {N_("Low estimated systolic pressure: {1} mmHg, limit {2}"), 20, 0},
    {N_("High estimated systolic pressure: {1} mmHg, limit {2}"), 20, 0},
    {N_("Low estimated diastolic pressure: {1} mmHg, limit {2}"), 20, 0},
    {N_("High estimated diastolic pressure: {1} mmHg, limit {2}"), 20, 0},
};

void
myaku_alarm_causes_init(MyakuAlarmCauses *self, MyakuAnalyzer *analyzer)
{
  *self = (MyakuAlarmCauses){
      .analyzer = analyzer,
      .beat_stage = myaku_analyzer_get_stage(analyzer, &myaku_beat_stage),
      .battery_percent = 100,
      .gain_changed_s = -INFINITY,
  };
}

static gboolean
is_optical_control(const char *name)
{
  return g_str_has_prefix(name, MYAKU_CONTROL_LED) || g_str_has_prefix(name, MYAKU_CONTROL_GAIN) ||
         g_str_has_prefix(name, MYAKU_CONTROL_OFFSET);
}

void
myaku_alarm_causes_receive(MyakuAlarmCauses *self, const MyakuPacket *packet)
{
  if (packet->kind == MYAKU_PACKET_CONTROL && is_optical_control(packet->name))
    self->gain_changed_s = packet->time_s;
  if (packet->kind != MYAKU_PACKET_STATE)
    return;
  if (g_str_equal(packet->name, MYAKU_STATE_NO_DATA))
    self->no_data = packet->value != 0;
  else if (g_str_equal(packet->name, MYAKU_STATE_LEAD_OFF))
    self->lead_off = packet->value != 0;
  else if (g_str_equal(packet->name, MYAKU_STATE_PROBE_OFF))
    self->probe_off = packet->value != 0;
  else if (g_str_equal(packet->name, MYAKU_STATE_BATTERY))
    self->battery_percent = packet->value;
}

static const MyakuSignalStatus *
get_status(const MyakuAlarmCauses *self, MyakuSignal signal)
{
  return myaku_beat_stage_get_status(self->beat_stage, signal);
}

static double
get_gain_wait_s(const MyakuAlarmCauses *self, double time_s)
{
  return time_s - self->gain_changed_s < GAIN_SETTLE_S ? GAIN_LONGEST_WAIT_S : 0;
}

static MyakuAlarmCause
compare_with_limit(const MyakuAlarmCauses *self, MyakuLimitId id, const MyakuResults *results)
{
  const MyakuLimitInfo *info = &myaku_limit_infos[id];
  const MyakuMeasure *measure = &results->measures.of[info->measure];
  gboolean is_rate = info->measure == MYAKU_MEASURE_HEART_RATE;
  gboolean from_ecg = is_rate && measure->has_value;
  int limit = self->limits.of[id];
  MyakuAlarmCause cause = {.delay_s = limit_rules[id].delay_s, .linger_s = LINGER_S};

  if (is_rate && !from_ecg)
    measure = &results->measures.of[MYAKU_MEASURE_PULSE_RATE];

  double shown = round(measure->value);
  double excess = info->is_upper ? shown - limit : limit - shown;
  int margin = limit_rules[id].grave_margin;

  if (!measure->has_value || limit == MYAKU_LIMIT_OFF || excess <= 0)
    return cause;
  cause.priority = margin > 0 && excess > margin ? MYAKU_PRIORITY_HIGH : MYAKU_PRIORITY_MEDIUM;
  cause.message = MYAKU_PHRASE(limit_rules[id].message, shown, limit);
  if (is_rate && !from_ecg)
    cause.message.text = info->is_upper ? N_("High pulse rate (tachycardia): {1} bpm, limit {2}")
                                        : N_("Low pulse rate (bradycardia): {1} bpm, limit {2}");
  if (!from_ecg)
    cause.delay_s += get_gain_wait_s(self, results->time_s);
  return cause;
}

/* Limits are compared with the very numbers on the screen, once a second. */
static void
check_limits(MyakuAlarmCauses *self, double time_s)
{
  if (time_s < self->next_limits_s)
    return;
  self->next_limits_s = floor(time_s) + 1;

  g_autoptr(MyakuResults) results = myaku_analyzer_describe(self->analyzer, MYAKU_SCOPE_NOW);

  for (MyakuLimitId id = 0; id < MYAKU_N_LIMITS; id++)
    self->of[MYAKU_ALARM_FIRST_LIMIT + id] = compare_with_limit(self, id, results);
}

static gboolean
has_pulse_since(const MyakuAlarmCauses *self, double since_s)
{
  const GArray *beats = myaku_analyzer_get_beats(self->analyzer, MYAKU_SIGNAL_PULSE);

  for (guint i = beats->len; i-- > 0 && myaku_beats_at(beats, i)->time_s > since_s;)
    if (myaku_beats_at(beats, i)->kind != MYAKU_BEAT_DOUBTFUL)
      return TRUE;
  return FALSE;
}

/* Only a waveform that could show a QRS complex, and once did, can show that there is none. */
static MyakuAlarmCause
check_asystole(MyakuAlarmCauses *self, double time_s)
{
  const MyakuSignalStatus *ecg = get_status(self, MYAKU_SIGNAL_ECG);
  gboolean readable = ecg->condition == MYAKU_CONDITION_GOOD ||
                      ecg->condition == MYAKU_CONDITION_QUIET ||
                      ecg->condition == MYAKU_CONDITION_FLAT;

  if (!readable || self->lead_off || self->no_data)
    self->ecg_disturbed_s = time_s;
  if (!ecg->has_beat || ecg->from_intervals ||
      time_s - fmax(ecg->last_beat_s, self->ecg_disturbed_s) < ASYSTOLE_S ||
      has_pulse_since(self, fmax(ecg->last_beat_s + PULSE_DELAY_S, time_s - ASYSTOLE_S)))
    return (MyakuAlarmCause){.linger_s = LINGER_S};
  return (MyakuAlarmCause){MYAKU_PRIORITY_HIGH, MYAKU_PHRASE(N_("Asystole: no heartbeat"))};
}

/* A signal that is lost matters less while the other still watches the heart. */
static MyakuAlarmCause
check_signal(MyakuAlarmCauses *self, MyakuSignal signal, gboolean explained, double time_s)
{
  const MyakuSignalStatus *status = get_status(self, signal);
  gboolean is_ecg = signal == MYAKU_SIGNAL_ECG;
  gboolean covered = get_status(self, is_ecg ? MYAKU_SIGNAL_PULSE : MYAKU_SIGNAL_ECG)->condition ==
                     MYAKU_CONDITION_GOOD;
  double last_s = status->has_beat ? status->last_beat_s : 0;

  if (explained || self->no_data)
    self->interrupted_s[signal] = time_s;
  if (status->condition == MYAKU_CONDITION_ABSENT || status->condition == MYAKU_CONDITION_GOOD ||
      time_s - self->interrupted_s[signal] < SIGNAL_LOST_S ||
      time_s - fmin(last_s, status->since_s) < SIGNAL_LOST_S)
    return (MyakuAlarmCause){.linger_s = explained ? 0 : LINGER_S};
  return (MyakuAlarmCause){
      .priority = covered ? MYAKU_PRIORITY_LOW : MYAKU_PRIORITY_MEDIUM,
      .message = is_ecg ? MYAKU_PHRASE(N_("No readable ECG: check the patient and the electrodes"))
                        : MYAKU_PHRASE(N_("No pulse signal: check the patient and the sensor")),
      .delay_s = is_ecg ? 0 : get_gain_wait_s(self, time_s),
  };
}

static MyakuAlarmCause
check_contact(gboolean lost, const char *message, double delay_s)
{
  return (MyakuAlarmCause){lost ? MYAKU_PRIORITY_MEDIUM : MYAKU_PRIORITY_NONE,
                           MYAKU_PHRASE(message), delay_s, CONTACT_LINGER_S};
}

static MyakuAlarmCause
check_battery(double percent)
{
  if (percent > LOW_BATTERY_PERCENT)
    return (MyakuAlarmCause){.linger_s = BATTERY_LINGER_S};
  return (MyakuAlarmCause){
      percent <= EMPTY_BATTERY_PERCENT ? MYAKU_PRIORITY_MEDIUM : MYAKU_PRIORITY_LOW,
      MYAKU_PHRASE(N_("Low battery in the sensor: {1}%"), round(percent)),
  };
}

void
myaku_alarm_causes_update(MyakuAlarmCauses *self, double time_s)
{
  MyakuAlarmCause *of = self->of;
  gboolean detached = get_status(self, MYAKU_SIGNAL_ECG)->condition == MYAKU_CONDITION_DETACHED;

  check_limits(self, time_s);
  of[MYAKU_ALARM_ASYSTOLE] = check_asystole(self, time_s);
  of[MYAKU_ALARM_NO_DATA] = check_contact(self->no_data, N_("No data from the sensor"), 0);
  of[MYAKU_ALARM_LEAD_OFF] = check_contact(self->lead_off || detached, N_("ECG lead off"),
                                           self->lead_off ? 0 : DETACHED_S);
  of[MYAKU_ALARM_PROBE_OFF] = check_contact(self->probe_off, N_("Pulse probe off"), 0);

  gboolean asystole = of[MYAKU_ALARM_ASYSTOLE].priority != MYAKU_PRIORITY_NONE;

  of[MYAKU_ALARM_NO_ECG] =
      check_signal(self, MYAKU_SIGNAL_ECG, asystole || self->lead_off || detached, time_s);
  of[MYAKU_ALARM_NO_PULSE] =
      check_signal(self, MYAKU_SIGNAL_PULSE, asystole || self->probe_off, time_s);
  of[MYAKU_ALARM_BATTERY] = check_battery(self->battery_percent);
}
