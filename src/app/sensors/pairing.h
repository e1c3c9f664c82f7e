/* Pairing a Bluetooth device with the user's help, and forgetting it. */
#pragma once

#include <gtk/gtk.h>

#include "sensors/devices/scanner.h"

/* Asks over `parent` whatever the device wants to know. */
void myaku_pair_async(GtkWindow *parent, const MyakuSighting *device, GCancellable *cancellable,
                      GAsyncReadyCallback callback, gpointer user_data);
void myaku_forget_async(const MyakuSighting *device, GCancellable *cancellable,
                        GAsyncReadyCallback callback, gpointer user_data);
/* For both. A question that the user dismissed counts as cancelled. */
gboolean myaku_pairing_finish(GAsyncResult *result, GError **error);
