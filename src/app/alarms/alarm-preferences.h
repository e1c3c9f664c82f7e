/* The alarm limits of the clinic and of the chosen patient. */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_ALARM_PREFERENCES (myaku_alarm_preferences_get_type())
G_DECLARE_FINAL_TYPE(MyakuAlarmPreferences, myaku_alarm_preferences, MYAKU, ALARM_PREFERENCES,
                     AdwPreferencesPage)

GtkWidget *myaku_alarm_preferences_new(MyakuWorkspace *workspace);
