/* In the preferences: one sensor's p table, its reference readings, and the swap. */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_OXIMETER_GROUP (myaku_oximeter_group_get_type())
G_DECLARE_FINAL_TYPE(MyakuOximeterGroup, myaku_oximeter_group, MYAKU, OXIMETER_GROUP,
                     AdwPreferencesGroup)

/* Lists the known sensors, and chooses the one that is measuring. */
void myaku_oximeter_group_start(MyakuOximeterGroup *self, MyakuWorkspace *workspace);
