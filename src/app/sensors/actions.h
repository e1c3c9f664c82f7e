#pragma once

#include "app/workspace.h"

/* Adds win.choose-sensor. */
void myaku_sensors_add_actions(MyakuWorkspace *workspace);
