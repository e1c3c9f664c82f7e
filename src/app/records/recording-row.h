/* A recording as an item of a list model, and the rows that show such items. */
#pragma once

#include <gtk/gtk.h>

#include "store/recordings.h"

#define MYAKU_TYPE_RECORDING_ITEM (myaku_recording_item_get_type())
G_DECLARE_FINAL_TYPE(MyakuRecordingItem, myaku_recording_item, MYAKU, RECORDING_ITEM, GObject)

MyakuRecordingItem *myaku_recording_item_new(const MyakuRecording *recording);
const MyakuRecording *myaku_recording_item_get(MyakuRecordingItem *self);

GtkListItemFactory *myaku_recording_row_factory_new(void);
