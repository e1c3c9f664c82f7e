/* A device in reach: its protocol, and what can be done with it. */
#pragma once

#include "app/workspace.h"
#include "sensors/devices/scanner.h"

#define MYAKU_TYPE_DEVICE_ROW (myaku_device_row_get_type())
G_DECLARE_FINAL_TYPE(MyakuDeviceRow, myaku_device_row, MYAKU, DEVICE_ROW, AdwActionRow)

MyakuDeviceRow *myaku_device_row_new(MyakuWorkspace *workspace, const MyakuSighting *device);
/* The same device, seen again. */
void myaku_device_row_update(MyakuDeviceRow *self, const MyakuSighting *device);

/* Rows read their title and subtitle as markup; these are plain text, in any encoding. */
void myaku_row_set_texts(gpointer row, const char *title, const char *subtitle);
