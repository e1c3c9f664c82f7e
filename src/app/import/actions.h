#pragma once

#include "app/workspace.h"

/* Adds win.open, win.import-recording, win.import-cuff and win.import-patients,
 * and lets files be dropped on the window. */
void myaku_import_add_actions(MyakuWorkspace *workspace);
/* Replays a file, as win.open does once it is chosen. */
void myaku_import_open_file(MyakuWorkspace *workspace, GFile *file);
