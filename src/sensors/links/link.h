/* What brings a device's bytes: a serial port, a Bluetooth LE connection or a TCP socket.
 *
 * A link is opened once. It belongs to the thread that opened it, and calls its listener from that
 * thread's default main context. */
#pragma once

#include <gio/gio.h>

#define MYAKU_TYPE_LINK (myaku_link_get_type())
G_DECLARE_DERIVABLE_TYPE(MyakuLink, myaku_link, MYAKU, LINK, GObject)

/* One read or notification. */
typedef struct {
  const guint8 *bytes;
  gsize size;
  const char *uuid; /* of the Bluetooth characteristic, in lower case; NULL where there is none */
} MyakuChunk;

typedef struct {
  void (*opened)(gpointer user_data);
  /* A Bluetooth device may send before the link counts as open. */
  void (*received)(const MyakuChunk *chunk, gpointer user_data);
  /* It could not be opened, or was lost. The message says what to do. The error
   * MYAKU_ERROR_UNSUPPORTED means that trying again will not help. */
  void (*failed)(const GError *error, gpointer user_data);
  gpointer user_data;
} MyakuLinkListener;

struct _MyakuLinkClass {
  GObjectClass parent_class;

  /* Optional: the quick first part of opening, on the owner's thread. */
  gboolean (*prepare)(MyakuLink *self, GError **error);
  /* The part that may block, on a thread of its own. */
  gboolean (*connect)(MyakuLink *self, GCancellable *cancellable, GError **error);
  /* Begins to read, on the owner's thread again. */
  void (*attach)(MyakuLink *self);
  void (*write)(MyakuLink *self, const guint8 *bytes, gsize size);
  /* Undoes however much of the above was done. */
  void (*close)(MyakuLink *self);
};

void myaku_link_open(MyakuLink *self, const MyakuLinkListener *listener);
gboolean myaku_link_is_open(MyakuLink *self);
/* Never blocks, and may lose the bytes: drivers repeat what is not answered. */
void myaku_link_write(MyakuLink *self, const guint8 *bytes, gsize size);
/* Sends what was written, hangs up and drops the link. May be called from within the listener. */
void myaku_link_close(MyakuLink *self);
/* What tells this device from others of its kind, as far as the open link knows. */
const char *myaku_link_get_identity(MyakuLink *self);

/* For subclasses. Failing takes the error and may be done from any thread. */
void myaku_link_set_identity(MyakuLink *self, const char *identity);
void myaku_link_deliver(MyakuLink *self, const MyakuChunk *chunk);
void myaku_link_fail(MyakuLink *self, GError *error);
/* Delivers what can be read from a non-blocking descriptor; fails with `farewell` at its end. */
void myaku_link_watch(MyakuLink *self, int fd, const char *farewell);
