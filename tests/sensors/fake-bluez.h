/* python-dbusmock playing BlueZ, on a bus of the test's own that stands in for the system's. */
#pragma once

#include <gio/gio.h>

typedef struct _FakeBluez FakeBluez;

/* Only the bus. Make it before any thread, as it sets the environment. */
FakeBluez *fake_bluez_new(void);
void fake_bluez_free(FakeBluez *self);
/* The service starts with one adapter and no device. */
void fake_bluez_start(FakeBluez *self);
void fake_bluez_stop(FakeBluez *self);

/* The characteristics end with NULL. With a passkey other than 0 the device insists on pairing. */
void fake_bluez_add(FakeBluez *self, const char *address, const char *name, const char *service,
                    const char *const *uuids, guint passkey);
/* FALSE, and nothing is sent, while nobody is subscribed. */
gboolean fake_bluez_notify(FakeBluez *self, const char *address, const char *uuid,
                           const GByteArray *value);
void fake_bluez_drop(FakeBluez *self, const char *address);
void fake_bluez_set_powered(FakeBluez *self, gboolean is_on);
/* A property of the device, such as "Paired". */
gboolean fake_bluez_has_flag(FakeBluez *self, const char *address, const char *name);
/* Whether these bytes were written to it since the last that were found. */
gboolean fake_bluez_take_written(FakeBluez *self, const char *address, const void *bytes,
                                 gsize size);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(FakeBluez, fake_bluez_free)
