/* How the Records page speaks of a recording. All is translated. */
#pragma once

#include "app/records/updater.h"
#include "store/recordings.h"

/* Its length and its sensor. */
char *myaku_recording_describe(const MyakuRecording *recording);
/* What keeps it from being taken for a measurement of the chosen patient; else NULL. */
char *myaku_recording_describe_origin(const MyakuRecording *recording);
/* NULL for one that is complete. */
const char *myaku_recording_get_state_label(const MyakuRecording *recording);
/* Why its stored figures are not to be shown just now; NULL if they are up to date. */
char *myaku_recording_explain_wait(const MyakuRecording *recording, MyakuUpdater *updater);

const char *myaku_beat_kind_get_label(MyakuBeatKind kind);
/* "1:02.345" */
char *myaku_format_time(double time_s, int decimals);
