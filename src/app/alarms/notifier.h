/* Tells of one window's most urgent alarm in a desktop notification. */
#pragma once

#include <gio/gio.h>

#include "monitor/alarms/alarm.h"

typedef struct _MyakuNotifier MyakuNotifier;

MyakuNotifier *myaku_notifier_new(GApplication *application);
void myaku_notifier_free(MyakuNotifier *self);

/* Each raising of an alarm is told once. NULL withdraws the notification. */
void myaku_notifier_show(MyakuNotifier *self, const MyakuAlarm *alarm);
