/* Finds the beats of one waveform as its samples come.
 *
 *   trace -> finder -> selection -> judge -> beats
 *
 * Every two seconds of the signal, the beats that are three seconds old are settled for good. The
 * newer ones are ruled on afresh whenever they are asked for, and that leaves no trace: the settled
 * beats do not depend on how the samples were cut up, or on how often anyone looked. */
#pragma once

#include "analysis/beats/beat-stage.h"

typedef struct _MyakuDetector MyakuDetector;

/* Why a signal of this form cannot show beats; it has no text if it can. */
MyakuPhrase myaku_detector_check_form(const MyakuChannel *form);
/* The form must have passed that check. The detector appends to `beats`. */
MyakuDetector *myaku_detector_new(MyakuSignal signal, const MyakuChannel *form, GArray *beats);
void myaku_detector_free(MyakuDetector *self);

void myaku_detector_push(MyakuDetector *self, const MyakuStretch *stretch);
/* On by default, for a pulse. */
void myaku_detector_follow_movement(MyakuDetector *self, gboolean follow);
/* The sensor's gain changed at this time. */
void myaku_detector_note_step(MyakuDetector *self, double time_s);
void myaku_detector_set_detached(MyakuDetector *self, double time_s, gboolean detached);

/* Brings the end of the list up to date. */
void myaku_detector_advance(MyakuDetector *self, double time_s);
/* Settles all beats. */
void myaku_detector_finish(MyakuDetector *self);
/* Sets `condition`, `settled_s`, `inverted` and `moving`, as of the last advance. */
void myaku_detector_get_status(const MyakuDetector *self, MyakuSignalStatus *status);
