/* Where a sensor is chosen: what is in use and in reach, the simulator, and the raw traffic. It is
 * not modal, so that alarms stay within reach. */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_SENSOR_DIALOG (myaku_sensor_dialog_get_type())
G_DECLARE_FINAL_TYPE(MyakuSensorDialog, myaku_sensor_dialog, MYAKU, SENSOR_DIALOG, AdwWindow)

/* Presents the one dialog of the workspace's window. */
void myaku_sensor_dialog_show(MyakuWorkspace *workspace);
