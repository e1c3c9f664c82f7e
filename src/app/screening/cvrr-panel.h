/* CVR-R beside the age norm and the patient's earlier values; with no patient, it asks the age. */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_CVRR_PANEL (myaku_cvrr_panel_get_type())
G_DECLARE_FINAL_TYPE(MyakuCvrrPanel, myaku_cvrr_panel, MYAKU, CVRR_PANEL, GtkBox)

/* Call it once, before any update. */
void myaku_cvrr_panel_attach(MyakuCvrrPanel *self, MyakuWorkspace *workspace);
void myaku_cvrr_panel_update(MyakuCvrrPanel *self);
/* MyakuTrendPoints of the visits before this one. */
void myaku_cvrr_panel_set_earlier(MyakuCvrrPanel *self, const GArray *trend);
