/* The one stream that sensors, files and recordings give, and that analysis and the store take.
 *
 * Time is the sample clock: seconds since the first sample. There is no marker for a missing
 * sample; a gap is a skipped index. */
#pragma once

#include "core/cuff-reading.h"
#include "core/phrase.h"

typedef enum {
  MYAKU_PACKET_SAMPLES,
  MYAKU_PACKET_INTERVAL, /* `value` ms, ending at `time_s`; `name` is NULL or MYAKU_DOUBTFUL */
  MYAKU_PACKET_READING,  /* the device's own `value` of the measure whose key is `name` */
  MYAKU_PACKET_STATE,    /* one of MYAKU_STATE_*, in force from `time_s` */
  MYAKU_PACKET_CONTROL,  /* the control `name` has `value` from `time_s` */
  MYAKU_PACKET_CUFF,     /* never recorded: the clinician first confirms whose it is */
  MYAKU_PACKET_COMMAND,  /* the clinician asks the analysis for `name`, with `value` */
  MYAKU_PACKET_EVENT,    /* of the category `name`, told by `phrase` or by the user's `text` */
} MyakuPacketKind;

#define MYAKU_DOUBTFUL "doubtful"

#define MYAKU_STATE_LEAD_OFF "lead-off"   /* 0 or 1 */
#define MYAKU_STATE_PROBE_OFF "probe-off" /* 0 or 1 */
#define MYAKU_STATE_NO_DATA "no-data"     /* 0 or 1 */
#define MYAKU_STATE_BATTERY "battery"     /* per cent */

#define MYAKU_EVENT_MARK "mark"
#define MYAKU_EVENT_GAIN "gain"
#define MYAKU_EVENT_ALARM "alarm"
#define MYAKU_EVENT_NOTICE "notice" /* worth telling the clinician at once, but no alarm */

typedef struct {
  guint channel;
  gint64 index; /* of the first value; never goes back within a channel */
  gsize count;
  const gint32 *values;
} MyakuSamples;

typedef struct {
  MyakuPacketKind kind;
  MyakuSamples samples;
  double time_s; /* of every kind but samples */
  const char *name;
  double value;
  MyakuPhrase phrase;
  const char *text;
  const MyakuCuffReading *cuff;
} MyakuPacket;

/* A packet and all that it points to are only lent for the call. */
typedef struct {
  void (*receive)(const MyakuPacket *packet, gpointer user_data);
  gpointer user_data;
} MyakuSink;

/* A deep copy. */
MyakuPacket *myaku_packet_copy(const MyakuPacket *self);
void myaku_packet_free(MyakuPacket *self);

void myaku_sink_send(const MyakuSink *self, const MyakuPacket *packet);
void myaku_sink_send_samples(const MyakuSink *self, guint channel, gint64 index,
                             const gint32 *values, gsize count);
void myaku_sink_send_value(const MyakuSink *self, MyakuPacketKind kind, double time_s,
                           const char *name, double value);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuPacket, myaku_packet_free)
