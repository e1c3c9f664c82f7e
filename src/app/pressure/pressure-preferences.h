/* Chooses and trains the pulse shape model, and fits the clinic's arrival time lines. */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_PRESSURE_PREFERENCES (myaku_pressure_preferences_get_type())
G_DECLARE_FINAL_TYPE(MyakuPressurePreferences, myaku_pressure_preferences, MYAKU,
                     PRESSURE_PREFERENCES, AdwPreferencesPage)

GtkWidget *myaku_pressure_preferences_new(MyakuWorkspace *workspace);
