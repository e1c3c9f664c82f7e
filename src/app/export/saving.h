/* Asks where to save an export, writes it on a thread, and tells how it went. */
#pragma once

#include "app/workspace.h"
#include "report/export.h"
#include "report/tables/results-table.h"

void myaku_save_recording(MyakuWorkspace *workspace, gint64 recording_id,
                          const MyakuExportOptions *options);
void myaku_save_results(MyakuWorkspace *workspace, const MyakuResultsTableOptions *options);
