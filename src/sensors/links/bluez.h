/* Blocking calls to BlueZ, the system's Bluetooth service. Every error says what to do. */
#pragma once

#include <gio/gio.h>

#define MYAKU_BLUEZ_NAME "org.bluez"
#define MYAKU_BLUEZ_ADAPTER "org.bluez.Adapter1"
#define MYAKU_BLUEZ_DEVICE "org.bluez.Device1"
#define MYAKU_BLUEZ_BATTERY "org.bluez.Battery1"
#define MYAKU_BLUEZ_CHARACTERISTIC "org.bluez.GattCharacteristic1"

/* The full form of a 16-bit UUID, given as a string of four lower-case digits. */
#define MYAKU_UUID(digits) "0000" digits "-0000-1000-8000-00805f9b34fb"
#define MYAKU_UUID_BATTERY MYAKU_UUID("2a19")

#define MYAKU_BLUEZ_TIMEOUT_MS 10000

/* A connection of our own: when it closes, BlueZ ends our scans and subscriptions by itself. */
typedef struct {
  GDBusConnection *connection;
  GCancellable *cancellable; /* lent; may be NULL */
} MyakuBluez;

/* One interface of one of BlueZ's objects, at the moment it was listed. */
typedef struct {
  char *path;
  char *interface;
  GVariant *properties; /* a{sv} */
} MyakuBluezObject;

gboolean myaku_bluez_open(MyakuBluez *self, GCancellable *cancellable, GError **error);
void myaku_bluez_close(MyakuBluez *self);

/* The error is BlueZ's own, for myaku_bluez_error_is(); show it after myaku_bluez_explain(). */
GVariant *myaku_bluez_call(MyakuBluez *self, const char *path, const char *interface,
                           const char *method, GVariant *arguments, int timeout_ms, GError **error);
/* The same, where the reply is of no interest. */
gboolean myaku_bluez_do(MyakuBluez *self, const char *path, const char *interface,
                        const char *method, GVariant *arguments, int timeout_ms, GError **error);
/* Whether the error's D-Bus name or message holds these words. */
gboolean myaku_bluez_error_is(const GError *error, const char *words);
/* Sets `error` to what a clinician should hear of `cause`, and returns FALSE. */
gboolean myaku_bluez_explain(const GError *cause, GError **error);

/* All MyakuBluezObjects. Fails unless an adapter is switched on. */
GPtrArray *myaku_bluez_list(MyakuBluez *self, GError **error);
/* Scans on every adapter until told otherwise or closed. */
void myaku_bluez_scan(MyakuBluez *self, GPtrArray *objects, gboolean wanted);
/* Scans for a few seconds if need be. Returns the device's path. */
char *myaku_bluez_find_device(MyakuBluez *self, const char *address, GError **error);
/* With the agent that was exported on this connection. */
gboolean myaku_bluez_pair(MyakuBluez *self, const char *device_path, GError **error);
/* Deletes the bond. */
gboolean myaku_bluez_forget(MyakuBluez *self, const char *device_path, GError **error);
/* Waits; fails when cancelled. */
gboolean myaku_bluez_pause(MyakuBluez *self, int duration_ms, GError **error);

const MyakuBluezObject *myaku_bluez_find_object(GPtrArray *objects, const char *path,
                                                const char *interface);
gboolean myaku_bluez_object_get_flag(const MyakuBluezObject *self, const char *property);
/* NULL where it is absent. */
const char *myaku_bluez_object_get_text(const MyakuBluezObject *self, const char *property);
/* Whether a list of strings holds the word, in either case. */
gboolean myaku_bluez_object_lists(const MyakuBluezObject *self, const char *property,
                                  const char *word);
