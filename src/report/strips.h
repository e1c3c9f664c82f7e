/* Picks short stretches of the ECG and the pulse while a recording is reviewed: one at each of the
 * gravest alarms and marks, and the cleanest of the rest. Memory does not grow with the recording.
 */
#pragma once

#include "report/subject.h"

/* At 25 mm/s it fills the width of A4 and Letter. */
#define MYAKU_STRIP_S 7.0

typedef struct {
  double from_s;
  const MyakuEvent *event; /* the subject's; NULL for a stretch picked for its quality */
  GArray *values[MYAKU_N_BEAT_SIGNALS]; /* of double, NAN in gaps; empty without the signal */
  gint64 first_index[MYAKU_N_BEAT_SIGNALS];
} MyakuStrip;

/* `low` is above `high` if the strip lacks the signal. */
void myaku_strip_get_range(const MyakuStrip *self, MyakuSignal signal, double *low, double *high);
/* Filters visible mains hum out of the ECG, as a cardiograph does. Returns its frequency, or 0 if
 * there was none and the samples stay as they are. */
double myaku_strip_remove_hum(MyakuStrip *self, double rate_hz);

/* Reviews the recording like myaku_subject_review(), and sets `strips` to an array of MyakuStrip:
 * the cleanest first, then those of events in order of time. `output` may add a `second`. */
MyakuReview *myaku_review_with_strips(const MyakuSubject *subject,
                                      const MyakuAnalyzerOutput *output,
                                      const MyakuProgress *progress, GPtrArray **strips,
                                      GError **error);
