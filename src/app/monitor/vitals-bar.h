/* One line of the Monitor page's numbers, which keeps the patient in sight on the other pages. It
 * is empty unless something is being measured. */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_VITALS_BAR (myaku_vitals_bar_get_type())
G_DECLARE_FINAL_TYPE(MyakuVitalsBar, myaku_vitals_bar, MYAKU, VITALS_BAR, AdwBin)

GtkWidget *myaku_vitals_bar_new(MyakuWorkspace *workspace);
