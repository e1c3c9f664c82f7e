/* What a sensor, file or recording holds. Its maker fills it in; once shared it never changes, so
 * any thread may read it. */
#pragma once

#include <glib-object.h>

#include "core/role.h"

typedef enum {
  MYAKU_ORIGIN_LIVE,
  MYAKU_ORIGIN_SIMULATED,
  MYAKU_ORIGIN_FILE,
} MyakuOrigin;

typedef enum {
  MYAKU_INTERVALS_NONE,
  MYAKU_INTERVALS_ECG,
  MYAKU_INTERVALS_PULSE,
} MyakuIntervalKind;

typedef struct {
  const char *name;
  const char *unit;
  MyakuRole role;
  double rate_hz;
  double offset_s; /* sample i is taken at i / rate_hz + offset_s */
  double scale;    /* physical value = (sample - baseline) * scale */
  double baseline;
  gint32 min; /* the converter's range; equal when it is not known */
  gint32 max;
  gint64 n_samples; /* of a file or recording, gaps included; 0 when open-ended */
} MyakuChannel;

/* An integer that the host may set, such as the LED's current. */
typedef struct {
  const char *name;
  gint32 min;
  gint32 max;
  gint32 value; /* at the start */
} MyakuControl;

typedef struct {
  char *name; /* identifies the sensor for saved gains and calibrations */
  MyakuOrigin origin;
  MyakuIntervalKind intervals; /* whether ready-made beat intervals come, and from what */
  MyakuChannel *channels;
  guint n_channels;
  MyakuControl *controls;
  guint n_controls;
} MyakuSetup;

MyakuSetup *myaku_setup_new(const char *name, MyakuOrigin origin);
MyakuSetup *myaku_setup_ref(MyakuSetup *self);
void myaku_setup_unref(MyakuSetup *self);

/* Both copy their argument, strings included. The first returns the channel's number. */
guint myaku_setup_add_channel(MyakuSetup *self, const MyakuChannel *channel);
void myaku_setup_add_control(MyakuSetup *self, const MyakuControl *control);

/* The number of the first channel in this role, or -1. */
int myaku_setup_find_role(const MyakuSetup *self, MyakuRole role);
const MyakuControl *myaku_setup_find_control(const MyakuSetup *self, const char *name);

/* "live", "simulated" or "file", as stored and as written to JSON. */
const char *myaku_origin_to_name(MyakuOrigin origin);
/* The translated warning that such data carries wherever it is shown; NULL for live data. */
const char *myaku_origin_get_label(MyakuOrigin origin);

double myaku_channel_time_s(const MyakuChannel *self, gint64 index);
/* The index of the first sample taken at or after the time, which may be infinite. */
gint64 myaku_channel_index_at(const MyakuChannel *self, double time_s);

static inline double
myaku_channel_physical(const MyakuChannel *self, gint32 sample)
{
  return (sample - self->baseline) * self->scale;
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuSetup, myaku_setup_unref)
