/* The devices in reach. It looks again every second for as long as it is in a window. */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_DEVICE_LIST (myaku_device_list_get_type())
G_DECLARE_FINAL_TYPE(MyakuDeviceList, myaku_device_list, MYAKU, DEVICE_LIST, AdwPreferencesGroup)

void myaku_device_list_start(MyakuDeviceList *self, MyakuWorkspace *workspace);
