/* Finds out which protocol a device speaks. */
#pragma once

#include "sensors/devices/device-address.h"

/* The driver that makes sense of most of a stream. The baud rate is 0 where there is none. */
const MyakuDriver *myaku_recognise_bytes(const guint8 *bytes, gsize size, guint baud);

/* Opens a serial port or a TCP connection, listens, and greets the device in each protocol that has
 * a greeting. It blocks for some seconds. As it writes to whatever is there, do it only when asked.
 */
const MyakuDriver *myaku_recognise(MyakuLinkKind link, const char *place, GCancellable *cancellable,
                                   GError **error);
