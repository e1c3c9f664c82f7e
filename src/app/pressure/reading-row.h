/* A cuff reading in a list, with two things to do about it. */
#pragma once

#include "app/workspace.h"
#include "store/cuff.h"

#define MYAKU_TYPE_READING_ROW (myaku_reading_row_get_type())
G_DECLARE_FINAL_TYPE(MyakuReadingRow, myaku_reading_row, MYAKU, READING_ROW, GtkListBoxRow)

/* One of the patient's own, to correct or exclude. */
GtkWidget *myaku_reading_row_new(MyakuWorkspace *workspace, const MyakuCuffEntry *entry);
/* One that a cuff sent, to give to the chosen patient or to discard. */
GtkWidget *myaku_reading_row_new_received(MyakuWorkspace *workspace,
                                          const MyakuInboxReading *received);
