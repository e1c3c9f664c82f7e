/* Searches the patients and picks one, without choosing them for the window.
 *
 *   changed ()  another was picked, or none
 */
#pragma once

#include <gtk/gtk.h>

#include "store/store.h"

#define MYAKU_TYPE_PATIENT_PICKER (myaku_patient_picker_get_type())
G_DECLARE_FINAL_TYPE(MyakuPatientPicker, myaku_patient_picker, MYAKU, PATIENT_PICKER, GtkBox)

/* One patient may be left out, and one offered first; 0 is none. The store is borrowed. */
MyakuPatientPicker *myaku_patient_picker_new(MyakuStore *store, gint64 left_out, gint64 offered);
gint64 myaku_patient_picker_get_key(MyakuPatientPicker *self);
