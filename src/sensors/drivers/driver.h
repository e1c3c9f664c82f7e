/* A driver knows one protocol. It turns bytes into packets and knows nothing of the link that
 * brings them, nor of the clock: the time comes with the bytes. See docs/sensors.md. */
#pragma once

#include "sensors/links/ble.h"
#include "sensors/links/serial.h"

#define MYAKU_MAX_SERIAL_MODES 4

typedef struct _MyakuDecoder MyakuDecoder;

typedef struct {
  const char *name;  /* in addresses */
  const char *label; /* marked with N_() */

  /* The modes to try in turn; none if it does not work over serial and TCP. */
  MyakuSerialMode modes[MYAKU_MAX_SERIAL_MODES + 1];
  MyakuBleProfile ble;
  const char *options[4]; /* the keys that it reads from an address */

  /* For recognising a device; all optional. */
  const char *name_hints[4]; /* parts of its USB or Bluetooth name, in lower case */
  guint32 usb_id;            /* vendor and product, as in 0x11580001 */
  const char *greeting;      /* bytes that make it speak */

  /* Marked with N_(): shown in place of a complaint while a device that sends only now and then is
   * silent. NULL for a device that streams. */
  const char *waiting_hint;
  gboolean restarts_itself; /* after a silence; others are reset and started again */

  gsize state_size; /* the state begins as zeros, and outlasts a lost link */
  void (*decode)(MyakuDecoder *decoder, const MyakuChunk *chunk);

  /* The rest is optional. */
  gboolean (*init)(MyakuDecoder *decoder, GError **error);
  void (*clear)(MyakuDecoder *decoder);
  void (*reset)(MyakuDecoder *decoder); /* what comes next does not follow on from what came */
  void (*start)(MyakuDecoder *decoder);
  void (*tick)(MyakuDecoder *decoder); /* several times a second once started */
  void (*stop)(MyakuDecoder *decoder);
  void (*finish)(MyakuDecoder *decoder); /* the capture has ended */
  void (*set_control)(MyakuDecoder *decoder, const char *name, gint32 value);
} MyakuDriver;

extern const MyakuDriver myaku_myaku_driver, myaku_lines_driver, myaku_healthypi_driver,
    myaku_bitalino_driver, myaku_berrymed_driver, myaku_contec_driver, myaku_polar_driver,
    myaku_heart_rate_driver, myaku_oximeter_driver, myaku_cuff_driver;

/* Ends with NULL. Where several could serve a device, the earlier is the better. */
const MyakuDriver *const *myaku_drivers_get(void);
/* The error lists the names that there are. */
const MyakuDriver *myaku_driver_find(const char *name, GError **error);
gboolean myaku_driver_takes_streams(const MyakuDriver *self);
