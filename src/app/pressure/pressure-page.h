/* The Blood Pressure page. It adds the action "win.enter-cuff". */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_PRESSURE_PAGE (myaku_pressure_page_get_type())
G_DECLARE_FINAL_TYPE(MyakuPressurePage, myaku_pressure_page, MYAKU, PRESSURE_PAGE, AdwBin)

GtkWidget *myaku_pressure_page_new(MyakuWorkspace *workspace);
