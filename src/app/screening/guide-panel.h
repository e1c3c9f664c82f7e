/* Guides the test: what to do now, and how far it has come. */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_GUIDE_PANEL (myaku_guide_panel_get_type())
G_DECLARE_FINAL_TYPE(MyakuGuidePanel, myaku_guide_panel, MYAKU, GUIDE_PANEL, GtkBox)

/* Adds the actions of the test to the window. Call it once, before any update. */
void myaku_guide_panel_attach(MyakuGuidePanel *self, MyakuWorkspace *workspace);
void myaku_guide_panel_update(MyakuGuidePanel *self);
