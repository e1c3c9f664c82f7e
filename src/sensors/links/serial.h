#pragma once

#include "sensors/links/link.h"

#define MYAKU_TYPE_SERIAL_LINK (myaku_serial_link_get_type())
G_DECLARE_FINAL_TYPE(MyakuSerialLink, myaku_serial_link, MYAKU, SERIAL_LINK, MyakuLink)

/* Always with eight data bits, one stop bit, no flow control and DTR asserted. */
typedef struct {
  guint baud;
  gboolean odd_parity;
} MyakuSerialMode;

MyakuLink *myaku_serial_link_new(const char *path, MyakuSerialMode mode);
/* Of an open link. */
void myaku_serial_link_set_mode(MyakuSerialLink *self, MyakuSerialMode mode);
