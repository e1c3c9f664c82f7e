/* A stored recording analysed again, with the clinician's edits and today's settings. It takes
 * about half a second for each hour recorded: the window does it on a thread. */
#pragma once

#include "analysis/analyzer.h"
#include "store/patient.h"
#include "store/recordings.h"

typedef struct {
  MyakuStore *store;
  MyakuRecording *recording;
  MyakuPatient *patient; /* NULL if it is nobody's */
  MyakuPerson person;    /* on the day of the recording */
  MyakuAnalyzer *analyzer;
  MyakuResults *results; /* of the whole recording, once it was run */

  /* Private. */
  MyakuSource *source;
  gboolean edited[MYAKU_N_BEAT_SIGNALS];
} MyakuReview;

/* The output, which may be NULL, sees the signals and each second while the review runs. */
MyakuReview *myaku_review_new(MyakuStore *store, gint64 recording_id,
                              const MyakuAnalyzerOutput *output, GError **error);
/* The same, calibrated also by the cuff readings of later visits. It is not for saving. */
MyakuReview *myaku_review_new_as_of_today(MyakuStore *store, gint64 recording_id,
                                          const MyakuAnalyzerOutput *output, GError **error);
void myaku_review_free(MyakuReview *self);

gboolean myaku_review_run(MyakuReview *self, const MyakuProgress *progress, GError **error);
/* Stores the results and the detected beats, unless the recording is still running. */
gboolean myaku_review_save(MyakuReview *self, GError **error);

/* All of the above in one: after an edit, a move or an import. */
gboolean myaku_review_update(MyakuStore *store, gint64 recording_id, const MyakuProgress *progress,
                             GError **error);
/* The same for each of a patient's recordings that is due. */
gboolean myaku_review_update_due(MyakuStore *store, gint64 patient_key,
                                 const MyakuProgress *progress, GError **error);
/* Whether the recording has ended and its results are missing or outdated. */
gboolean myaku_review_is_due(const MyakuRecording *recording);

/* The results of the moment `until_s`, from an analysis that begins at `from_s`. */
MyakuResults *myaku_review_moment(MyakuStore *store, gint64 recording_id, double from_s,
                                  double until_s, GError **error);

/* The person on the day of the recording, and its patient, who is NULL if it is nobody's. */
gboolean myaku_review_load_person(MyakuStore *store, const MyakuRecording *recording,
                                  MyakuPatient **patient, MyakuPerson *person, GError **error);
/* Keeps what was typed about an unregistered person with the recording, for later reviews. */
gboolean myaku_review_keep_person(MyakuStore *store, gint64 recording_id, const MyakuPerson *person,
                                  GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuReview, myaku_review_free)
