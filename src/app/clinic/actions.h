#pragma once

#include "app/workspace.h"

/* Adds win.back-up, win.restore and win.show-audit. */
void myaku_clinic_add_actions(MyakuWorkspace *workspace);
