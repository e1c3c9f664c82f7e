/* The chosen patient's cuff readings, newest first. */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_READING_LIST (myaku_reading_list_get_type())
G_DECLARE_FINAL_TYPE(MyakuReadingList, myaku_reading_list, MYAKU, READING_LIST, GtkBox)

/* MyakuCuffEntries, or NULL. */
void myaku_reading_list_show(MyakuReadingList *self, MyakuWorkspace *workspace, GPtrArray *entries);
