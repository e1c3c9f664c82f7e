#pragma once

#include "app/workspace.h"
#include "report/export.h"

#define MYAKU_TYPE_REPORT_PREVIEW (myaku_report_preview_get_type())
G_DECLARE_FINAL_TYPE(MyakuReportPreview, myaku_report_preview, MYAKU, REPORT_PREVIEW, AdwWindow)

/* Makes the recording's report, and then shows its pages with the means to print or save them. */
void myaku_report_preview_open(MyakuWorkspace *workspace, gint64 recording_id,
                               const MyakuExportOptions *options);
