/* Packets that are read on demand: from a file, a stored recording or the simulator.
 * One thread at a time may use a source. */
#pragma once

#include <gio/gio.h>

#include "core/packet.h"
#include "core/setup.h"

#define MYAKU_TYPE_SOURCE (myaku_source_get_type())
G_DECLARE_DERIVABLE_TYPE(MyakuSource, myaku_source, MYAKU, SOURCE, GObject)

struct _MyakuSourceClass {
  GObjectClass parent_class;

  /* Sends all that lies before `until_s` and was not sent yet, and nothing later.
   * `until_s` is infinite on the call that reaches the end. */
  gboolean (*read)(MyakuSource *self, double until_s, const MyakuSink *sink, GError **error);
  /* Optional. The next read begins with the CONTROL packet that confirms it. */
  void (*set_control)(MyakuSource *self, const char *name, gint32 value);
};

/* Told the share done, from 0 to 1, on the working thread. */
typedef void (*MyakuProgressFunc)(double fraction, gpointer user_data);

/* How long work is cancelled and watched. Either half, or the whole, may be NULL. */
typedef struct {
  GCancellable *cancellable;
  MyakuProgressFunc report;
  gpointer user_data;
} MyakuProgress;

/* Reports the share done; fails if the work was cancelled. */
gboolean myaku_progress_update(const MyakuProgress *self, double fraction, GError **error);

MyakuSetup *myaku_source_get_setup(MyakuSource *self);
/* Infinite for the simulator. */
double myaku_source_get_duration_s(MyakuSource *self);
/* The time up to which everything was read. */
double myaku_source_get_position_s(MyakuSource *self);
gboolean myaku_source_is_finished(MyakuSource *self);
/* Translated flaws that did not stop the reading, such as a cut-off end. Reading may add more. */
const char *const *myaku_source_get_warnings(MyakuSource *self);

/* Lets the source save the work of sending a channel. It may send it all the same. */
void myaku_source_skip_channel(MyakuSource *self, guint channel);
gboolean myaku_source_read(MyakuSource *self, double until_s, const MyakuSink *sink,
                           GError **error);
void myaku_source_set_control(MyakuSource *self, const char *name, gint32 value);

/* For subclasses. */
void myaku_source_describe(MyakuSource *self, MyakuSetup *setup, double duration_s);
gboolean myaku_source_skips_channel(MyakuSource *self, guint channel);
void myaku_source_warn(MyakuSource *self, const char *format, ...) G_GNUC_PRINTF(2, 3);
