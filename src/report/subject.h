/* What an export may say about a recording and whose it is. Writers take every word from here, so
 * identity is left out in one place: the patient's id, name and birth date, all that users typed,
 * the sensor's name and the clinic's. Age, sex and the time of the visit stay. */
#pragma once

#include "monitor/review.h"

typedef struct {
  MyakuStore *store;
  gboolean anonymous;
  MyakuRecording *recording; /* its sensor and notes are empty when anonymous */
  MyakuPatient *patient;     /* NULL when anonymous, or when the recording is nobody's */
  MyakuPerson person;
  GDateTime *started; /* in local time */
  MyakuSetup *setup;
  GArray *events;    /* of MyakuEvent */
  char *clinic_name; /* may be empty, like the address */
  char *clinic_address;
} MyakuSubject;

MyakuSubject *myaku_subject_load(MyakuStore *store, gint64 recording_id, gboolean anonymous,
                                 GError **error);
void myaku_subject_free(MyakuSubject *self);

/* Analyses the recording and stores the results, so that the window and the command line show the
 * very figures that are exported. */
MyakuReview *myaku_subject_review(const MyakuSubject *self, const MyakuAnalyzerOutput *output,
                                  const MyakuProgress *progress, GError **error);

/* As opposed to an alarm's end, or the clinician's answer to it. */
gboolean myaku_event_raises_alarm(const MyakuEvent *event);
/* An event in the user's own words, or else in English or translated. */
char *myaku_event_to_text(const MyakuEvent *event, gboolean translated);
/* "simulated" or "replayed", for data files; NULL for live data. */
const char *myaku_origin_get_tag(MyakuOrigin origin);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuSubject, myaku_subject_free)
