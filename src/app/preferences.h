#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_PREFERENCES (myaku_preferences_get_type())
G_DECLARE_FINAL_TYPE(MyakuPreferences, myaku_preferences, MYAKU, PREFERENCES, AdwPreferencesWindow)

GtkWindow *myaku_preferences_new(MyakuWorkspace *workspace);
