/* The preferences page for gain and oximetry. */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_OPTICS_PREFERENCES (myaku_optics_preferences_get_type())
G_DECLARE_FINAL_TYPE(MyakuOpticsPreferences, myaku_optics_preferences, MYAKU, OPTICS_PREFERENCES,
                     AdwPreferencesPage)

GtkWidget *myaku_optics_preferences_new(MyakuWorkspace *workspace);
