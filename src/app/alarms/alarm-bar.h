/* Shows, sounds and announces the alarms of a window. It hides itself while there are none. */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_ALARM_BAR (myaku_alarm_bar_get_type())
G_DECLARE_FINAL_TYPE(MyakuAlarmBar, myaku_alarm_bar, MYAKU, ALARM_BAR, GtkBox)

GtkWidget *myaku_alarm_bar_new(MyakuWorkspace *workspace);
