/* The sidebar: search the patients as you type, and choose one. */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_PATIENT_LIST (myaku_patient_list_get_type())
G_DECLARE_FINAL_TYPE(MyakuPatientList, myaku_patient_list, MYAKU, PATIENT_LIST, GtkBox)

/* Adds win.find-patient, win.show-archived and the actions of patient-actions.h. */
GtkWidget *myaku_patient_list_new(MyakuWorkspace *workspace);
