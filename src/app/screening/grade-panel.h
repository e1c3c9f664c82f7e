/* One of the two screening tables, with the patient's cell marked. */
#pragma once

#include <gtk/gtk.h>

#include "report/screening-tables.h"

#define MYAKU_TYPE_GRADE_PANEL (myaku_grade_panel_get_type())
G_DECLARE_FINAL_TYPE(MyakuGradePanel, myaku_grade_panel, MYAKU, GRADE_PANEL, GtkBox)

/* The table has the same shape on every call. */
void myaku_grade_panel_show(MyakuGradePanel *self, const MyakuGradeTable *table);
