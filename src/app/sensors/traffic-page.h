/* The raw bytes and the error counts of the sensor in use, or of the cuff beside it. */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_TRAFFIC_PAGE (myaku_traffic_page_get_type())
G_DECLARE_FINAL_TYPE(MyakuTrafficPage, myaku_traffic_page, MYAKU, TRAFFIC_PAGE, AdwBin)

/* The workspace is borrowed. */
void myaku_traffic_page_set_workspace(MyakuTrafficPage *self, MyakuWorkspace *workspace);
