#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_RECORDS_PAGE (myaku_records_page_get_type())
G_DECLARE_FINAL_TYPE(MyakuRecordsPage, myaku_records_page, MYAKU, RECORDS_PAGE, AdwBin)

GtkWidget *myaku_records_page_new(MyakuWorkspace *workspace);
/* The recording on show; while the page is hidden, the one that it would show. 0 for none. */
gint64 myaku_records_page_get_recording_id(MyakuRecordsPage *self);
