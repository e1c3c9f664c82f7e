#pragma once

#include "app/workspace.h"

/* An AdwPreferencesPage. */
GtkWidget *myaku_alarm_preferences_new(MyakuWorkspace *workspace);
