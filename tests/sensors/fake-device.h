/* A device on a pseudo-terminal or a loopback port of the test's own, run by a thread. */
#pragma once

#include "sensors/frames.h"

typedef enum {
  FAKE_STREAMS,  /* unasked */
  FAKE_MYAKU,    /* obeys HELLO, START, STOP, SET and UPLOAD */
  FAKE_CONTEC,   /* obeys commands A1 and A2 */
  FAKE_BITALINO, /* obeys FF, 07 and 09 */
} FakeManner;

typedef struct {
  FakeManner manner;
  FrameFunc frame; /* NULL for a device that says nothing */
  double rate_hz;
  guint baud;              /* at any other it sends noise; 0 for any */
  const char *description; /* of a Myaku sensor, without READY; NULL for the usual one */
  guint n_stored;          /* frames in its stored measurement "walk" */
  guint n_lossy_uploads;   /* the first uploads each damage other lines */
  guint dead_frame;        /* if not 0, it is damaged in every upload */
} FakeKind;

typedef struct _FakeDevice FakeDevice;

/* Both are plugged in. The name is that of the port, in a folder that the shim lists. */
FakeDevice *fake_device_new_serial(const FakeKind *kind, const char *name);
FakeDevice *fake_device_new_tcp(const FakeKind *kind);
void fake_device_free(FakeDevice *self);

/* "serial:PATH" or "tcp:HOST:PORT", the same after every replug. */
const char *fake_device_get_address(const FakeDevice *self);
const char *fake_device_get_place(const FakeDevice *self);
void fake_device_unplug(FakeDevice *self);
void fake_device_plug(FakeDevice *self);
/* It forgets its state, as after a dip in power, but the link stays. */
void fake_device_reboot(FakeDevice *self);
gboolean fake_device_has_heard(FakeDevice *self, const char *bytes);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(FakeDevice, fake_device_free)
