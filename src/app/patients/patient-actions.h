#pragma once

#include "app/workspace.h"

/* Adds win.register-patient, and for the chosen patient win.edit-patient, win.archive-patient,
 * win.unarchive-patient and win.erase-patient. */
void myaku_patients_add_actions(MyakuWorkspace *workspace);
