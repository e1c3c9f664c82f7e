#pragma once

#include "app/workspace.h"

/* Adds win.export-recording and win.print-recording, which take a recording's id (x),
 * and win.export-results. */
void myaku_export_add_actions(MyakuWorkspace *workspace);
