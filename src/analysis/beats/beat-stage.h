/* Finds the beats of the ECG and of the pulse, and gives `heart_rate` and `pulse_rate`.
 *
 * Beats go to myaku_analyzer_get_beats(). They come from the clinician's edited list if there is
 * one, else from the waveform, else from the sensor's INTERVAL packets. A beat is listed within
 * 0.5 s; until it is settled, a look back may still move, relabel or remove it, or add another. */
#pragma once

#include "analysis/beats/condition.h"
#include "analysis/stage.h"

/* Beats settle at most this long after their time. */
#define MYAKU_BEATS_SETTLE_S 6.0

/* Setting (b), true unless given: whether the pulse is filtered while the person moves. */
#define MYAKU_SETTING_MOVEMENT_FILTER "pulse.movement-filter"

typedef struct {
  MyakuCondition condition; /* for the whole scope: the one that prevailed */
  double since_s;           /* when the present condition began */
  double quality;           /* 0 to 1: of the latest beats, or the mean of all */
  gboolean has_beat;
  double last_beat_s;
  double settled_s;        /* beats before this time are final */
  gboolean from_intervals; /* the beats are the sensor's own, and have no waveform */
  gboolean inverted;       /* the beats point down in the published signal */
  gboolean moving;         /* movement is being filtered out, so beats are doubtful */
} MyakuSignalStatus;

typedef struct {
  MyakuSignalStatus of[MYAKU_N_BEAT_SIGNALS];
} MyakuBeatDetail;

extern const MyakuStage myaku_beat_stage;

/* For later stages, at any step. `stage` is from myaku_analyzer_get_stage() and may be NULL. */
const MyakuSignalStatus *myaku_beat_stage_get_status(gconstpointer stage, MyakuSignal signal);
/* The rate of the last few seconds, as describe() gives it; FALSE where it gives a reason. */
gboolean myaku_beat_stage_get_rate(gconstpointer stage, MyakuSignal signal, double *rate_bpm);
