/* The recordings in the store. recorder.h makes them; replay.h and waveforms.h read them. */
#pragma once

#include "core/packet.h"
#include "core/setup.h"
#include "store/store.h"

/* In place of a patient's key, where 0 asks for what belongs to nobody yet. */
#define MYAKU_ANY_PATIENT G_GINT64_CONSTANT(-1)

typedef enum {
  MYAKU_RECORDING_RUNNING, /* in this program or another */
  MYAKU_RECORDING_COMPLETE,
  MYAKU_RECORDING_INTERRUPTED, /* its program ended without closing it */
} MyakuRecordingState;

typedef struct {
  gint64 id;
  gint64 patient_key; /* 0 until it is assigned */
  char *patient_id;   /* NULL until then */
  MyakuOrigin origin;
  char *sensor;  /* the setup's name */
  char *address; /* may be empty, like the notes */
  char *notes;
  gint64 started_unix_s;
  double duration_s;
  MyakuRecordingState state;
  char *results_version;     /* of the program that computed them; NULL while there are none */
  gboolean results_outdated; /* beats, noise, or the person measured changed since */
} MyakuRecording;

MyakuRecording *myaku_recording_copy(const MyakuRecording *self);
void myaku_recording_free(MyakuRecording *self);

/* Fails with MYAKU_ERROR_NOT_FOUND. */
MyakuRecording *myaku_store_get_recording(MyakuStore *self, gint64 id, GError **error);
/* MyakuRecordings, oldest first. */
GPtrArray *myaku_store_list_recordings(MyakuStore *self, gint64 patient_key, GError **error);
/* The channels, with their `n_samples` so far, and the controls. */
MyakuSetup *myaku_store_get_setup(MyakuStore *self, gint64 recording_id, GError **error);

/* Gives it, with the cuff readings taken during it, to a patient or to nobody. Results that depend
 * on the person are withdrawn until the recording is analysed again. */
gboolean myaku_store_move_recording(MyakuStore *self, gint64 id, gint64 patient_key,
                                    GError **error);
gboolean myaku_store_set_recording_notes(MyakuStore *self, gint64 id, const char *notes,
                                         GError **error);
/* As myaku_store_erase_patient(). The patient keeps the cuff readings, without their pairing. */
gboolean myaku_store_erase_recording(MyakuStore *self, gint64 id, GError **error);

/* A stored EVENT packet. */
typedef struct {
  gint64 key;
  double time_s;
  const char *category; /* one of MYAKU_EVENT_*; interned */
  double value;
  MyakuPhrase phrase;
  char *text; /* the user's words, or NULL */
} MyakuEvent;

/* MyakuEvents in order of time, of one category or of all for NULL. The array owns their text. */
GArray *myaku_store_list_events(MyakuStore *self, gint64 recording_id, const char *category,
                                GError **error);
/* Marks may be added (which returns the key, or 0), reworded and removed later; no other event. */
gint64 myaku_store_add_mark(MyakuStore *self, gint64 recording_id, double time_s, const char *text,
                            GError **error);
gboolean myaku_store_reword_mark(MyakuStore *self, gint64 key, const char *text, GError **error);
gboolean myaku_store_remove_mark(MyakuStore *self, gint64 key, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuRecording, myaku_recording_free)
