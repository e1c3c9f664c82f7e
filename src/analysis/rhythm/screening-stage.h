/* The rhythm, CVR-R and its two grades.
 *
 * By itself the stage takes the first 100 consecutive normal intervals. A guided test replaces
 * that result; it is driven by commands, so analysing the recording again repeats it. */
#pragma once

#include "analysis/rhythm/rhythm.h"
#include "analysis/stage.h"

/* Begins a guided test with `value` seconds of rest. Sent during the rest, it sets what is left. */
#define MYAKU_COMMAND_SCREENING_START "screening-start"
/* Begins a run with paced breathing, which gives `cvrr_paced` and no grade. */
#define MYAKU_COMMAND_SCREENING_PACED "screening-paced"
/* Abandons the rest or the run; the result from before it stands. */
#define MYAKU_COMMAND_SCREENING_CANCEL "screening-cancel"

/* Six breaths a minute: in for the first half, out for the second. */
#define MYAKU_PACED_BREATH_S 10.0

typedef enum {
  MYAKU_SCREENING_AUTOMATIC, /* no test was asked for, and the first run is still being counted */
  MYAKU_SCREENING_RESTING,
  MYAKU_SCREENING_COUNTING,
  MYAKU_SCREENING_PACED,
  MYAKU_SCREENING_DONE,
} MyakuScreeningPhase;

typedef struct {
  MyakuScreeningPhase phase;
  double phase_start_s;
  double rest_end_s;
  guint n_intervals; /* of the run being counted, up to MYAKU_CVRR_INTERVALS */
  guint n_restarts;  /* how often an ectopic or unclear beat made it begin again */

  /* Of the resting result. The times are equal while there is none. */
  gboolean guided;
  MyakuSignal source;
  double from_s;
  double to_s;

  double paced_end_s; /* the last moment of paced breathing; 0 if there was none */
  MyakuRhythm rhythm; /* in the scope that was asked for */
  MyakuPerson person; /* whom the grades are for */
} MyakuScreeningDetail;

extern const MyakuStage myaku_screening_stage;

/* For later stages: the rhythm of the last minute or so. The state may be NULL. */
MyakuRhythm myaku_screening_get_rhythm(gconstpointer stage);
/* The same as one signal shows it. */
MyakuRhythm myaku_screening_get_signal_rhythm(gconstpointer stage, MyakuSignal signal);
/* Why variability says nothing about this person; it has no text if it does. */
MyakuPhrase myaku_screening_get_objection(const MyakuPerson *person, MyakuRhythm rhythm);

static inline gboolean
myaku_screening_phase_is_test(MyakuScreeningPhase phase)
{
  return phase != MYAKU_SCREENING_AUTOMATIC && phase != MYAKU_SCREENING_DONE;
}
