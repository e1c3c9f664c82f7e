/* A recording under review, and where the clinician is in it. The parts of the review view read the
 * fields, and change them only through the calls.
 *
 *   moved ()    the view, the cursor or the calipers changed
 *   changed ()  the beats, the noise, the events or the recording's state changed
 */
#pragma once

#include "app/records/updater.h"
#include "monitor/recorded-signals.h"
#include "store/recordings.h"

#define MYAKU_TYPE_TAPE (myaku_tape_get_type())
G_DECLARE_FINAL_TYPE(MyakuTape, myaku_tape, MYAKU, TAPE, GObject)

struct _MyakuTape {
  GObject parent_instance;

  MyakuStore *store;
  MyakuUpdater *updater;
  MyakuRecording *recording;
  MyakuRecordedSignals *signals;
  MyakuEditing *editing;
  GArray *events; /* MyakuEvents */

  int width_px; /* of the view */
  double from_s;
  double px_per_s;
  MyakuSignal lane;
  double cursor_s;
  double anchor_s; /* the calipers' other leg; NAN while they are not set */
};

MyakuTape *myaku_tape_new(MyakuStore *store, MyakuUpdater *updater, gint64 recording_id,
                          GError **error);

/* A lane has a waveform, or beats, or both. */
gboolean myaku_tape_has_lane(MyakuTape *self, MyakuSignal signal);
/* Whether the cursor's lane has beats that can be corrected now. */
gboolean myaku_tape_is_editable(MyakuTape *self);
/* The beat under the cursor. */
gboolean myaku_tape_find_beat(MyakuTape *self, guint *index);
/* The event under the cursor, or NULL. */
const MyakuEvent *myaku_tape_find_event(MyakuTape *self);
double myaku_tape_get_span_s(MyakuTape *self);

/* All of these keep the view within the recording. */
void myaku_tape_set_width(MyakuTape *self, int width_px);
void myaku_tape_pan(MyakuTape *self, double from_s);
/* The time `fixed_s` stays where it is on screen. */
void myaku_tape_zoom(MyakuTape *self, double px_per_s, double fixed_s);
/* Brings the cursor into view. */
void myaku_tape_set_cursor(MyakuTape *self, MyakuSignal lane, double time_s);
void myaku_tape_set_anchor(MyakuTape *self, double time_s);

/* After each change to the editing: shows it, saves it and has the figures worked out again. */
void myaku_tape_commit(MyakuTape *self);
