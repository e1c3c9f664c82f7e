/* Keeps what a decoder or a sensor gives, for a test to look at. */
#pragma once

#include "sensors/drivers/decoder.h"
#include "sensors/sensor.h"

typedef struct {
  MyakuSetup *setup;
  GArray *values[MYAKU_MAX_CHANNELS];  /* gint32 */
  GArray *indexes[MYAKU_MAX_CHANNELS]; /* gint64 */
  GPtrArray *others;                   /* every packet but samples */
  GString *written;
  guint n_restarts;

  MyakuDecoder *decoder; /* one or the other */
  MyakuSensor *sensor;
  MyakuSensorState state;
  char *message;
} Tape;

/* The options, such as "rate=100", may be NULL. A live decoder is started at time 0. */
Tape *tape_new_capture(const char *driver);
Tape *tape_new_live(const char *driver, const char *options);
Tape *tape_new_sensor(const char *address_format, ...) G_GNUC_PRINTF(1, 2);
void tape_free(Tape *self);

GByteArray *bytes_from_hex(const char *hex);
void tape_feed(Tape *self, const void *bytes, gsize size, double now_s);
void tape_feed_hex(Tape *self, const char *hex, double now_s);
/* Lines of the Myaku protocol, separated by "|" and without their CRC. */
void tape_feed_lines(Tape *self, const char *lines, double now_s);

/* Everything in one line: "ppg 49 91; pulse_rate 72 140; spo2 98 95". States of 0 are left out. */
char *tape_summarise(const Tape *self);
guint tape_count(const Tape *self, guint channel);
gint32 tape_value(const Tape *self, guint channel, guint at);
gint64 tape_index(const Tape *self, guint channel, guint at);
guint tape_count_gaps(const Tape *self, guint channel);
/* The last packet of this kind and name (NULL for any name); NULL if there is none. */
const MyakuPacket *tape_find(const Tape *self, MyakuPacketKind kind, const char *name);
gboolean tape_says(const Tape *self, const char *words);

/* Runs the main context until the condition holds, and fails if it never does. */
#define wait_until(condition)                                                                      \
  for (gint64 since_us = g_get_monotonic_time(); !(condition);)                                    \
  tape_iterate(since_us, #condition)
void tape_iterate(gint64 since_us, const char *condition);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Tape, tape_free)
