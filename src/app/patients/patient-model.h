/* The patients that a search found, as a GtkSelectionModel whose selection is the workspace's
 * chosen patient. It holds keys alone, so its size costs nothing. */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_PATIENT_MODEL (myaku_patient_model_get_type())
G_DECLARE_FINAL_TYPE(MyakuPatientModel, myaku_patient_model, MYAKU, PATIENT_MODEL, GObject)

/* The workspace is borrowed. */
MyakuPatientModel *myaku_patient_model_new(MyakuWorkspace *workspace);
void myaku_patient_model_set_keys(MyakuPatientModel *self, GArray *keys);
/* GTK_INVALID_LIST_POSITION if the chosen patient is not among them. */
guint myaku_patient_model_get_selected(MyakuPatientModel *self);

/* The key that one of its items stands for. */
gint64 myaku_patient_model_get_item_key(gpointer item);
