/* Finds out which protocol a device speaks. */
#pragma once

#include "sensors/devices/device-address.h"

/* Opens a serial port or a TCP connection, listens, and greets the device in each protocol that has
 * a greeting. It blocks for some seconds. As it writes to whatever is there, do it only when asked.
 */
const MyakuDriver *myaku_recognise(MyakuLinkKind link, const char *place, GCancellable *cancellable,
                                   GError **error);
