/* Finds the cause of each alarm in the state of the sensor and of the analysis. */
#pragma once

#include "analysis/stage.h"
#include "monitor/alarms/alarm.h"

typedef struct {
  MyakuAnalyzer *analyzer;
  gconstpointer beat_stage;
  MyakuLimits limits;

  gboolean no_data;
  gboolean lead_off;
  gboolean probe_off;
  double battery_percent;
  double gain_changed_s;
  double ecg_disturbed_s; /* when the ECG was last such that beats could have been hidden */
  double interrupted_s[MYAKU_N_BEAT_SIGNALS]; /* when the sensor last said that it was off */
  double next_limits_s;

  MyakuAlarmCause of[MYAKU_N_ALARMS];
} MyakuAlarmCauses;

void myaku_alarm_causes_init(MyakuAlarmCauses *self, MyakuAnalyzer *analyzer);
void myaku_alarm_causes_receive(MyakuAlarmCauses *self, const MyakuPacket *packet);
/* Brings `of` up to date, at the end of a step. */
void myaku_alarm_causes_update(MyakuAlarmCauses *self, double time_s);
