#include "monitor/alarms/alarm-stage.h"

/* PLACEHOLDER */
const MyakuStage myaku_alarm_stage = {0};
