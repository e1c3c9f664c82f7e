#pragma once

#include "app/workspace.h"

/* Adds win.choose-sensor and win.choose-cuff, and keeps each cuff reading in the inbox. */
void myaku_sensors_add_actions(MyakuWorkspace *workspace);
