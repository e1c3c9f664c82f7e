#include "monitor/alarms/alarm.h"

#include <glib/gi18n-lib.h>

/* An acknowledged alarm of high priority sounds again if its cause is still there after this. */
#define REMIND_S 120.0

static MyakuAlarmChange
follow_cause(MyakuAlarm *self, const MyakuAlarmCause *cause, double time_s)
{
  if (!self->noticed)
    self->noticed_s = time_s;
  self->noticed = TRUE;
  self->seen_s = time_s;
  if (time_s - self->noticed_s < cause->delay_s && (!self->priority || self->latched))
    return MYAKU_ALARM_UNCHANGED;

  self->message = cause->message;
  if (self->priority == MYAKU_PRIORITY_HIGH && time_s - self->acknowledged_s >= REMIND_S)
    self->acknowledged = FALSE;
  /* A priority never falls, so that a value near a threshold cannot raise it again and again. */
  if (cause->priority <= self->priority && !self->latched)
    return MYAKU_ALARM_UNCHANGED;
  self->priority = cause->priority;
  self->raised_s = time_s;
  self->acknowledged = self->latched = FALSE;
  return MYAKU_ALARM_RAISED;
}

MyakuAlarmChange
myaku_alarm_update(MyakuAlarm *self, const MyakuAlarmCause *cause, double time_s)
{
  if (cause->priority)
    return follow_cause(self, cause, time_s);
  if (!self->priority || self->latched) {
    self->noticed = FALSE;
    return MYAKU_ALARM_UNCHANGED;
  }
  if (time_s - self->seen_s <= cause->linger_s)
    return MYAKU_ALARM_UNCHANGED;
  self->noticed = FALSE;
  self->latched = self->id == MYAKU_ALARM_ASYSTOLE && !self->acknowledged;
  if (!self->latched)
    self->priority = MYAKU_PRIORITY_NONE;
  return MYAKU_ALARM_ENDED;
}

gboolean
myaku_alarm_acknowledge(MyakuAlarm *self, double time_s)
{
  if (!self->priority || self->acknowledged)
    return FALSE;
  if (self->latched)
    self->priority = MYAKU_PRIORITY_NONE;
  self->latched = FALSE;
  self->acknowledged = TRUE;
  self->acknowledged_s = time_s;
  return TRUE;
}

MyakuPhrase
myaku_alarm_get_ending(MyakuAlarmId id)
{
  static const char *const endings[MYAKU_N_ALARMS] = {
      N_("Asystole alarm ended"),
      N_("Low rate alarm ended"),
      N_("High rate alarm ended"),
      N_("Low SpO₂ alarm ended"),
      N_("Low systolic pressure alarm ended"),
      N_("High systolic pressure alarm ended"),
      N_("Low diastolic pressure alarm ended"),
      N_("High diastolic pressure alarm ended"),
      N_("Data is coming again"),
      N_("Lead-off alarm ended"),
      N_("Probe-off alarm ended"),
      N_("ECG signal alarm ended"),
      N_("Pulse signal alarm ended"),
      N_("Battery alarm ended"),
  };

  return MYAKU_PHRASE(endings[id]);
}

const char *
myaku_priority_get_mark(MyakuPriority priority)
{
  static const char *const marks[] = {"", "*", "**", "***"};

  return marks[priority];
}

const char *
myaku_priority_get_label(MyakuPriority priority)
{
  static const char *const labels[] = {N_("No alarm"), N_("Low priority"), N_("Medium priority"),
                                       N_("High priority")};

  return _(labels[priority]);
}
