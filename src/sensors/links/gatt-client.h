/* Blocking work on one Bluetooth LE device. Every error says what to do. */
#pragma once

#include "sensors/links/bluez.h"

/* Short, because stopping a sensor waits for its last command and the hang-up. */
#define MYAKU_GATT_BRIEF_MS 3000

/* Fill in the first member and leave the others zero. */
typedef struct {
  MyakuBluez bluez;
  char *device_path;  /* once the device was found */
  GPtrArray *objects; /* BlueZ's, once its services are known */
} MyakuGattClient;

/* Finds the device, connects, and waits for its services. */
gboolean myaku_gatt_client_connect(MyakuGattClient *self, const char *address, GError **error);
/* Hangs up, or gives up connecting, and closes the connection to BlueZ. */
void myaku_gatt_client_close(MyakuGattClient *self);

/* NULL if the device has no such characteristic. */
const MyakuBluezObject *myaku_gatt_client_find(const MyakuGattClient *self, const char *uuid);
gboolean myaku_gatt_client_is_paired(const MyakuGattClient *self);
/* Both pair first if the device turns out to insist. */
gboolean myaku_gatt_client_subscribe(MyakuGattClient *self, const MyakuBluezObject *characteristic,
                                     GError **error);
gboolean myaku_gatt_client_write(MyakuGattClient *self, const MyakuBluezObject *characteristic,
                                 GBytes *bytes, GError **error);
/* In per cent; -1 if the device does not tell. */
int myaku_gatt_client_read_battery(MyakuGattClient *self);
