/* Small clinics for the store's tests. Every call asserts that it succeeds. */
#pragma once

#include <sqlite3.h>

#include "store/patients.h"
#include "store/recorder.h"
#include "store/recordings.h"
#include "support/support.h"

#define CLINIC_ECG_HZ 500
#define CLINIC_LIGHT_HZ 100

/* Runs a call whose last argument is `&error`, and asserts that there is none. */
#define assert_succeeds(call)                                                                      \
  G_STMT_START                                                                                     \
  {                                                                                                \
    GError *error = NULL;                                                                          \
    gboolean succeeded = !!(call);                                                                 \
    g_assert_no_error(error);                                                                      \
    g_assert_true(succeeded);                                                                      \
  }                                                                                                \
  G_STMT_END

/* The same for a failure with this code, whose message holds these words. */
#define assert_fails(call, wanted_code, words)                                                     \
  G_STMT_START                                                                                     \
  {                                                                                                \
    GError *error = NULL;                                                                          \
    g_assert_false(call);                                                                          \
    g_assert_error(error, MYAKU_ERROR, wanted_code);                                               \
    if (!strstr(error->message, words))                                                            \
      g_error("“%s” is not in: %s", words, error->message);                                        \
    g_error_free(error);                                                                           \
  }                                                                                                \
  G_STMT_END

/* In the test's scratch folder. */
MyakuStore *clinic_open(const char *file_name);
/* `born` is YYYYMMDD, or 0. */
GDate clinic_date(guint born);
gint64 clinic_add_patient(MyakuStore *store, const char *id, const char *name, guint born);
guint clinic_count_patients(MyakuStore *store);

/* Two channels, whose samples are clinic_sample(), and one control. */
MyakuSetup *clinic_new_setup(void);
gint32 clinic_sample(guint channel, gint64 index);
MyakuRecorder *clinic_start(MyakuStore *store, gint64 patient_key);
void clinic_push(MyakuRecorder *recorder, double from_s, double to_s);
/* A complete recording without gaps. */
gint64 clinic_record(MyakuStore *store, gint64 patient_key, double duration_s);
MyakuRecordingState clinic_get_state(MyakuStore *store, gint64 recording_id);
/* Replays it, checks each sample against clinic_sample(), and counts those of the first channel. */
gint64 clinic_count_samples(MyakuStore *store, gint64 recording_id);

/* As another program would. */
sqlite3 *clinic_connect(const char *path);
void clinic_execute(const char *path, const char *script);
void clinic_assert_sound(const char *path);
GBytes *clinic_read_file(const char *path);
