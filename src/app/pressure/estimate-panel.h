/* The estimate with its uncertainty, beside the last cuff reading and its age. */
#pragma once

#include "app/workspace.h"
#include "monitor/pressure/calibration.h"

#define MYAKU_TYPE_ESTIMATE_PANEL (myaku_estimate_panel_get_type())
G_DECLARE_FINAL_TYPE(MyakuEstimatePanel, myaku_estimate_panel, MYAKU, ESTIMATE_PANEL, GtkBox)

void myaku_estimate_panel_attach(MyakuEstimatePanel *self, MyakuWorkspace *workspace);
/* The calibration is NULL if it could not be read. */
void myaku_estimate_panel_show(MyakuEstimatePanel *self, const MyakuCalibration *calibration);
