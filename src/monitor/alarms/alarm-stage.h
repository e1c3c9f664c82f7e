/* Watches the measures and the sensor, and notes every alarm, its end and the clinician's answer
 * as events. It reads the settings that limits.h describes. */
#pragma once

#include "analysis/stage.h"
#include "monitor/alarms/alarm.h"

/* Quietens the alarms that are raised now. They stay in sight for as long as their cause lasts. */
#define MYAKU_COMMAND_ALARM_ACKNOWLEDGE "alarm-acknowledge"
/* No sound for `value` seconds; 0 ends the silence, as does a new alarm of high priority. */
#define MYAKU_COMMAND_ALARM_SILENCE "alarm-silence"

#define MYAKU_ALARM_SILENCE_S 120
#define MYAKU_ALARM_LONGEST_SILENCE_S 600

typedef struct {
  guint n_alarms;
  MyakuAlarm alarms[MYAKU_N_ALARMS]; /* those raised: the highest priority first */
  MyakuPriority sounding;
  double silence_left_s;
  MyakuLimits limits;
} MyakuAlarmDetail;

extern const MyakuStage myaku_alarm_stage;

/* The most urgent alarm that waits to be acknowledged, or NULL. */
const MyakuAlarm *myaku_alarm_detail_get_waiting(const MyakuAlarmDetail *self);
