/* One driver at work on one device's bytes, live or from a capture. */
#pragma once

#include "core/measure.h"
#include "core/packet.h"
#include "core/setup.h"
#include "sensors/drivers/driver.h"

#define MYAKU_MAX_CHANNELS 64

typedef struct {
  /* Before the packets that it describes. It may come again, with the same or another setup. */
  void (*described)(MyakuSetup *setup, gpointer user_data);
  /* Samples with a count of 0 say that the device has come this far, but marks them invalid. */
  void (*received)(const MyakuPacket *packet, gpointer user_data);
  /* Optional. Indexes and times begin from 0 again, after a gap of unknown length. */
  void (*restarted)(gpointer user_data);
  /* NULL for a capture, which cannot be answered. */
  void (*write)(const guint8 *bytes, gsize size, gpointer user_data);
  gpointer user_data;
} MyakuDecoderHost;

typedef struct {
  guint64 bytes;
  guint64 frames;
  guint64 errors; /* frames that were dropped, and stretches of bytes that were no frame */
  guint64 junk_bytes;
  guint64 lost_samples; /* as far as the protocol lets them be counted */
} MyakuCounts;

struct _MyakuDecoder {
  const MyakuDriver *driver;
  gpointer state; /* the driver's */
  MyakuDecoderHost host;
  GHashTable *options;
  char *identity;
  double now_s; /* when the bytes at hand arrived, on any steady clock */

  MyakuSetup *setup; /* NULL until described */
  gint64 next_index[MYAKU_MAX_CHANNELS];
  double time_s; /* the sample clock, with which readings and states are stamped */

  GByteArray *pending; /* the bytes that are no whole frame yet */
  gsize junk_run;      /* bytes skipped since the last frame */
  gboolean in_step;    /* the pending bytes follow straight on from a frame */

  MyakuCounts counts;
  char *advice;  /* the driver's own explanation of why no data comes; may be NULL */
  GError *error; /* once set, trying again would not help */
};

/* The options, strings by key, may be NULL. Fails on a value that the driver cannot use. */
MyakuDecoder *myaku_decoder_new(const MyakuDriver *driver, GHashTable *options,
                                const MyakuDecoderHost *host, GError **error);
void myaku_decoder_free(MyakuDecoder *self);
/* The first identity given becomes part of the sensor's name. */
void myaku_decoder_identify(MyakuDecoder *self, const char *identity);

/* These call the driver's functions of the same names. */
void myaku_decoder_reset(MyakuDecoder *self);
void myaku_decoder_start(MyakuDecoder *self, double now_s);
void myaku_decoder_decode(MyakuDecoder *self, const MyakuChunk *chunk, double now_s);
void myaku_decoder_tick(MyakuDecoder *self, double now_s);
void myaku_decoder_stop(MyakuDecoder *self);
void myaku_decoder_finish(MyakuDecoder *self);
void myaku_decoder_set_control(MyakuDecoder *self, const char *name, gint32 value);

/* The rest is for drivers. */

gboolean myaku_decoder_is_live(const MyakuDecoder *self);
const char *myaku_decoder_get_option(const MyakuDecoder *self, const char *key);
void myaku_decoder_write(MyakuDecoder *self, const void *bytes, gsize size);

/* A setup that is named after the driver and the device. */
MyakuSetup *myaku_decoder_new_setup(MyakuDecoder *self);
/* Takes the setup. */
void myaku_decoder_describe(MyakuDecoder *self, MyakuSetup *setup);
void myaku_decoder_describe_channels(MyakuDecoder *self, const MyakuChannel *channels, guint count);
void myaku_decoder_restart_clock(MyakuDecoder *self);

/* Each moves a channel on: by samples, by ones marked invalid, and by ones lost on the way. */
void myaku_decoder_put(MyakuDecoder *self, guint channel, const gint32 *values, gsize count);
void myaku_decoder_put_invalid(MyakuDecoder *self, guint channel, gint64 count);
void myaku_decoder_lose(MyakuDecoder *self, guint channel, gint64 count);
void myaku_decoder_lose_all(MyakuDecoder *self, gint64 count);

/* A value that no living person has is left out, and with it every device's invalid markers. */
void myaku_decoder_put_reading(MyakuDecoder *self, MyakuMeasureId id, double value);
void myaku_decoder_put_value(MyakuDecoder *self, MyakuPacketKind kind, const char *name,
                             double value);
void myaku_decoder_put_state(MyakuDecoder *self, const char *name, double value);
void myaku_decoder_put_notice(MyakuDecoder *self, MyakuPhrase phrase, const char *text);

/* Count a frame before putting what it holds. */
void myaku_decoder_count_frame(MyakuDecoder *self);
void myaku_decoder_count_error(MyakuDecoder *self, gsize size);
/* Takes the translated text. */
void myaku_decoder_advise(MyakuDecoder *self, char *advice);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuDecoder, myaku_decoder_free)
