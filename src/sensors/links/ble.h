#pragma once

#include "sensors/links/bluez.h"
#include "sensors/links/link.h"

#define MYAKU_TYPE_BLE_LINK (myaku_ble_link_get_type())
G_DECLARE_FINAL_TYPE(MyakuBleLink, myaku_ble_link, MYAKU, BLE_LINK, MyakuLink)

#define MYAKU_MAX_INPUTS 6

/* What a driver uses of a device. UUIDs are in lower case. The battery comes unasked. */
typedef struct {
  const char *service;                      /* NULL if the driver does not work over Bluetooth */
  const char *inputs[MYAKU_MAX_INPUTS + 1]; /* notified or indicated; the device needs one */
  const char *output;                       /* may be NULL */
  gboolean bonds;                           /* pair without waiting to be refused */
} MyakuBleProfile;

/* The usual pipe for a stream of bytes. */
#define MYAKU_NORDIC_UART                                                                          \
  {                                                                                                \
    .service = "6e400001-b5a3-f393-e0a9-e50e24dcca9e",                                             \
    .inputs = {"6e400003-b5a3-f393-e0a9-e50e24dcca9e"},                                            \
    .output = "6e400002-b5a3-f393-e0a9-e50e24dcca9e"                                               \
  }

/* The profile is static. The passkey, which may be NULL, answers a device that asks for one. */
MyakuLink *myaku_ble_link_new(const char *address, const MyakuBleProfile *profile,
                              const char *passkey);
