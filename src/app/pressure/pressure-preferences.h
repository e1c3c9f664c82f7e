#pragma once

#include "app/workspace.h"

/* An AdwPreferencesPage. */
GtkWidget *myaku_pressure_preferences_new(MyakuWorkspace *workspace);
