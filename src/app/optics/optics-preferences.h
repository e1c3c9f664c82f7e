#pragma once

#include "app/workspace.h"

/* An AdwPreferencesPage. */
GtkWidget *myaku_optics_preferences_new(MyakuWorkspace *workspace);
