/* PLACEHOLDER */
#include "app/patients/patient-list.h"

GtkWidget *
myaku_patient_list_new(MyakuWorkspace *workspace)
{
  return gtk_label_new("Patients");
}
