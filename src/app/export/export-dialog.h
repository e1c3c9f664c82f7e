#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_EXPORT_DIALOG (myaku_export_dialog_get_type())
G_DECLARE_FINAL_TYPE(MyakuExportDialog, myaku_export_dialog, MYAKU, EXPORT_DIALOG, AdwWindow)

/* Asks in what form to export a recording. */
GtkWindow *myaku_export_dialog_new(MyakuWorkspace *workspace, gint64 recording_id);
