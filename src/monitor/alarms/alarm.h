/* What alarms there are, and the life of one: noticed, raised, acknowledged, ended. */
#pragma once

#include "monitor/alarms/limits.h"

/* Among alarms of one priority, the earlier in this list is shown first. */
typedef enum {
  MYAKU_ALARM_ASYSTOLE,
  MYAKU_ALARM_FIRST_LIMIT, /* one for each MyakuLimitId */
  MYAKU_ALARM_NO_DATA = MYAKU_ALARM_FIRST_LIMIT + MYAKU_N_LIMITS,
  MYAKU_ALARM_LEAD_OFF,
  MYAKU_ALARM_PROBE_OFF,
  MYAKU_ALARM_NO_ECG,
  MYAKU_ALARM_NO_PULSE,
  MYAKU_ALARM_BATTERY,
  MYAKU_N_ALARMS,
} MyakuAlarmId;

typedef enum {
  MYAKU_PRIORITY_NONE,
  MYAKU_PRIORITY_LOW,
  MYAKU_PRIORITY_MEDIUM,
  MYAKU_PRIORITY_HIGH,
} MyakuPriority;

typedef struct {
  MyakuAlarmId id;
  MyakuPriority priority; /* none while it is not raised */
  MyakuPhrase message;
  double raised_s;
  gboolean acknowledged;
  gboolean latched; /* its cause has passed, but nobody has seen it yet */

  /* While the cause is there. */
  gboolean noticed;
  double noticed_s;
  double seen_s;
  double acknowledged_s;
} MyakuAlarm;

/* What was found at one moment. All zeros is nothing amiss. */
typedef struct {
  MyakuPriority priority;
  MyakuPhrase message;
  double delay_s;  /* how long it must last before the alarm is raised */
  double linger_s; /* how long it must be gone before the alarm ends */
} MyakuAlarmCause;

typedef enum {
  MYAKU_ALARM_UNCHANGED,
  MYAKU_ALARM_RAISED, /* or raised to a higher priority */
  MYAKU_ALARM_ENDED,
} MyakuAlarmChange;

MyakuAlarmChange myaku_alarm_update(MyakuAlarm *self, const MyakuAlarmCause *cause, double time_s);
/* FALSE if there was nothing to acknowledge. */
gboolean myaku_alarm_acknowledge(MyakuAlarm *self, double time_s);
/* What to note when it ends. */
MyakuPhrase myaku_alarm_get_ending(MyakuAlarmId id);

/* "*", "**" or "***", and the translated name. */
const char *myaku_priority_get_mark(MyakuPriority priority);
const char *myaku_priority_get_label(MyakuPriority priority);
