/* Writes a stream of packets into a new recording, twice a second, on a thread of its own.
 * While the disk is full or the database is locked, it keeps the packets and tries again.
 * Any thread may call it; only the calls that take a GError wait for the disk. */
#pragma once

#include "core/packet.h"
#include "core/setup.h"
#include "store/store.h"

typedef struct _MyakuRecorder MyakuRecorder;

typedef struct {
  gint64 patient_key;    /* 0 for nobody yet */
  const char *address;   /* of the sensor or file; may be NULL */
  gint64 started_unix_s; /* 0 for now */
  /* Optional. Called on the recorder's thread when the id or the problem has changed. */
  void (*notify)(gpointer user_data);
  gpointer user_data;
} MyakuRecorderOptions;

MyakuRecorder *myaku_recorder_new(MyakuStore *store, MyakuSetup *setup,
                                  const MyakuRecorderOptions *options);
/* Without finish() or abandon(), it tries once to save what waits, and leaves the recording marked
 * as interrupted. No notification comes afterwards. */
void myaku_recorder_free(MyakuRecorder *self);

/* Takes any packet, and ignores those of cuffs. */
void myaku_recorder_push(MyakuRecorder *self, const MyakuPacket *packet);
MyakuSink myaku_recorder_get_sink(MyakuRecorder *self);
/* Like myaku_store_move_recording(), but also before the recording has its id. Not after finish().
 */
void myaku_recorder_set_patient(MyakuRecorder *self, gint64 patient_key);

/* 0 until the recording's row is written, which is tried at once. */
gint64 myaku_recorder_get_id(MyakuRecorder *self);
/* Why packets are not reaching the disk, as translated sentences; NULL while all is well. */
char *myaku_recorder_dup_problem(MyakuRecorder *self);

/* For sources that are faster than the disk: returns once little is waiting, or fails, at once,
 * while saving does. Nothing is lost by such a failure. */
gboolean myaku_recorder_wait_for_room(MyakuRecorder *self, GError **error);
/* Saves all that was pushed. After it has succeeded, the recording has its id. */
gboolean myaku_recorder_flush(MyakuRecorder *self, GError **error);
/* Saves all and marks the recording as complete. A duration of 0 stands for that of the packets.
 * After a failure everything is still kept, and it may be called again. */
gboolean myaku_recorder_finish(MyakuRecorder *self, double duration_s, GError **error);
/* Removes the recording, as for a cancelled import. */
gboolean myaku_recorder_abandon(MyakuRecorder *self, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuRecorder, myaku_recorder_free)
