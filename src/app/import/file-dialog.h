/* Shows how a recording in a file is understood, and asks what the file leaves open. */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_FILE_DIALOG (myaku_file_dialog_get_type())
G_DECLARE_FINAL_TYPE(MyakuFileDialog, myaku_file_dialog, MYAKU, FILE_DIALOG, AdwWindow)

typedef enum {
  MYAKU_FILE_TO_REPLAY,
  MYAKU_FILE_TO_IMPORT, /* for the chosen patient */
} MyakuFilePurpose;

void myaku_file_dialog_present(MyakuWorkspace *workspace, const char *path,
                               MyakuFilePurpose purpose);
