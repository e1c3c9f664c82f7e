/* Registers or edits a patient, and warns of a likely duplicate. */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_PATIENT_DIALOG (myaku_patient_dialog_get_type())
G_DECLARE_FINAL_TYPE(MyakuPatientDialog, myaku_patient_dialog, MYAKU, PATIENT_DIALOG, AdwWindow)

/* A patient whose key is 0 is registered, and then chosen. */
GtkWindow *myaku_patient_dialog_new(MyakuWorkspace *workspace, const MyakuPatient *patient);
/* Starts from a suggested id and from what was searched for in vain, which may be empty. */
GtkWindow *myaku_patient_dialog_new_registration(MyakuWorkspace *workspace, const char *searched);
