/* A patient's name over their id, age and sex. It follows the store by itself. */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_PATIENT_ROW (myaku_patient_row_get_type())
G_DECLARE_FINAL_TYPE(MyakuPatientRow, myaku_patient_row, MYAKU, PATIENT_ROW, GtkBox)

/* The store is borrowed. */
GtkWidget *myaku_patient_row_new(MyakuStore *store);
void myaku_patient_row_set_key(MyakuPatientRow *self, gint64 key);
