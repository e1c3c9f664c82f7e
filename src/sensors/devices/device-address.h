/* A device's address: "DRIVER@LINK:PLACE", perhaps followed by "?key=value&key=value". */
#pragma once

#include "sensors/drivers/driver.h"

typedef enum {
  MYAKU_LINK_SERIAL,
  MYAKU_LINK_BLE,
  MYAKU_LINK_TCP,
} MyakuLinkKind;

typedef struct {
  const MyakuDriver *driver;
  MyakuLinkKind link;
  char *place;
  GHashTable *options;
  MyakuSerialMode modes[MYAKU_MAX_SERIAL_MODES]; /* the driver's, or the one that was given */
  guint n_modes;
} MyakuDeviceAddress;

MyakuDeviceAddress *myaku_device_address_parse(const char *text, GError **error);
void myaku_device_address_free(MyakuDeviceAddress *self);
/* A link that is not open yet. The mode counts on a serial port only. */
MyakuLink *myaku_device_address_new_link(const MyakuDeviceAddress *self, guint mode);

const char *myaku_link_kind_to_name(MyakuLinkKind kind);
gboolean myaku_driver_works_over(const MyakuDriver *driver, MyakuLinkKind kind);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuDeviceAddress, myaku_device_address_free)
