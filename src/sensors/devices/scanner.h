/* Lists the devices in reach, without opening any. Calls block briefly; one thread at a time. */
#pragma once

#include "sensors/devices/device-address.h"

typedef struct {
  MyakuLinkKind link;
  char *place;
  char *name;                /* valid UTF-8; the place, for a device that tells none */
  const MyakuDriver *driver; /* NULL unless its name, ids or services give it away */
  gboolean is_paired;
  gboolean is_heard;   /* FALSE for a paired Bluetooth device that is not advertising now */
  int battery_percent; /* -1 when not known */
} MyakuSighting;

MyakuSighting *myaku_sighting_copy(const MyakuSighting *self);
void myaku_sighting_free(MyakuSighting *self);
/* "DRIVER@LINK:PLACE", or without a driver "LINK:PLACE". */
char *myaku_sighting_get_address(const MyakuSighting *self, const MyakuDriver *driver);
GPtrArray *myaku_sightings_new(void);

typedef struct _MyakuScanner MyakuScanner;

MyakuScanner *myaku_scanner_new(void);
void myaku_scanner_free(MyakuScanner *self);

/* Both add to a list of sightings. The second keeps Bluetooth scanning until the scanner is freed,
 * so later looks find more; its error says what to do, and a later look may succeed. */
void myaku_scanner_look_at_ports(GPtrArray *sightings);
gboolean myaku_scanner_look_at_bluetooth(MyakuScanner *self, GPtrArray *sightings, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuScanner, myaku_scanner_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuSighting, myaku_sighting_free)
