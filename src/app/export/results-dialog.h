#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_RESULTS_DIALOG (myaku_results_dialog_get_type())
G_DECLARE_FINAL_TYPE(MyakuResultsDialog, myaku_results_dialog, MYAKU, RESULTS_DIALOG, AdwWindow)

/* Asks whose results of which days to export as a table. */
GtkWindow *myaku_results_dialog_new(MyakuWorkspace *workspace);
