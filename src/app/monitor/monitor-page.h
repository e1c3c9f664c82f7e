#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_MONITOR_PAGE (myaku_monitor_page_get_type())
G_DECLARE_FINAL_TYPE(MyakuMonitorPage, myaku_monitor_page, MYAKU, MONITOR_PAGE, AdwBin)

/* Adds win.freeze, win.mark and win.rescale, and an action for each setting of the display. */
GtkWidget *myaku_monitor_page_new(MyakuWorkspace *workspace);
