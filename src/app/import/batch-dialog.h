/* Shows each row of a cuff diary or a patient list as it is understood, before it is imported. */
#pragma once

#include "app/workspace.h"
#include "monitor/import/batch.h"

#define MYAKU_TYPE_BATCH_DIALOG (myaku_batch_dialog_get_type())
G_DECLARE_FINAL_TYPE(MyakuBatchDialog, myaku_batch_dialog, MYAKU, BATCH_DIALOG, AdwWindow)

/* A diary goes to the chosen patient. If there is none, this tells the user and returns FALSE. */
gboolean myaku_batch_dialog_check_patient(MyakuWorkspace *workspace);
void myaku_batch_dialog_present(MyakuWorkspace *workspace, const MyakuBatchKind *kind,
                                const char *path);
