/* The averaged beat with its derivatives and contour lines, and what the models make of it. */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_SHAPE_PANEL (myaku_shape_panel_get_type())
G_DECLARE_FINAL_TYPE(MyakuShapePanel, myaku_shape_panel, MYAKU, SHAPE_PANEL, GtkBox)

/* The results may be NULL. */
void myaku_shape_panel_show(MyakuShapePanel *self, const MyakuResults *results);
