/* The fields of a registration. A mistake is pointed out beside its field, once that is left.
 *
 *   changed ()  something was typed or chosen
 */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_PATIENT_FORM (myaku_patient_form_get_type())
G_DECLARE_FINAL_TYPE(MyakuPatientForm, myaku_patient_form, MYAKU, PATIENT_FORM, GtkBox)

/* Call it once, first. */
void myaku_patient_form_load(MyakuPatientForm *self, MyakuStore *store,
                             const MyakuPatient *patient);
/* What the fields say now, as far as they can be read. Lent until the next "changed". */
const MyakuPatient *myaku_patient_form_get_patient(MyakuPatientForm *self);
/* Points out every mistake, and puts the cursor in the first. TRUE if there is none. */
gboolean myaku_patient_form_check(MyakuPatientForm *self);
