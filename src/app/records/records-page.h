#pragma once

#include "app/workspace.h"

GtkWidget *myaku_records_page_new(MyakuWorkspace *workspace);
/* The recording on show, or 0. */
gint64 myaku_records_page_get_recording_id(GtkWidget *page);
