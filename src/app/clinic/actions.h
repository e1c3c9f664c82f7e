#pragma once

#include "app/workspace.h"

/* Adds win.back-up, win.restore and win.show-audit. */
void myaku_clinic_add_actions(MyakuWorkspace *workspace);

/* Verifies the backup, and asks before it replaces the clinic's database. */
void myaku_clinic_restore(MyakuWorkspace *workspace, const char *path);
