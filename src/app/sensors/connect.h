/* From an address that was picked or typed to a running sensor. */
#pragma once

#include "app/workspace.h"

/* Takes any sensor's address, or only "serial:PATH", "tcp:HOST:PORT", "PATH" or "HOST:PORT", for
 * which the protocol is recognised first. A cuff is connected beside the sensor; any other starts a
 * measurement and closes the dialog. The error is for text that is no address. */
gboolean myaku_sensors_connect(MyakuWorkspace *workspace, GtkWindow *dialog, const char *text,
                               GError **error);
/* The same text as the address of a sensor that speaks the Myaku protocol. */
char *myaku_sensors_assume_myaku(const char *text);
/* Whether the monitor, which may be NULL, is running on the device at this place. */
gboolean myaku_monitor_uses_place(MyakuMonitor *monitor, const char *place);
