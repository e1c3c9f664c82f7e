/* Watches a person on the contactless sensor for a lasting change of pulse against their own
 * baseline. A slower pulse goes with drowsiness, a faster one with fatigue; either gives a notice.
 */
#pragma once

#include "analysis/stage.h"

/* A command: the person is alert and at rest now, so the baseline is taken anew. */
#define MYAKU_COMMAND_NEW_BASELINE "new-baseline"

typedef enum {
  MYAKU_ALERTNESS_LEARNING,
  MYAKU_ALERTNESS_USUAL,
  MYAKU_ALERTNESS_DROWSY,
  MYAKU_ALERTNESS_FATIGUED,
  MYAKU_ALERTNESS_UNKNOWN, /* there has been no steady pulse of late */
} MyakuAlertness;

typedef struct {
  MyakuAlertness alertness;
  double learned;        /* the share of the baseline that is taken, 0 to 1 */
  double baseline_bpm;   /* these two are 0 while learning */
  double change_percent; /* of the last two minutes */
} MyakuDrowsinessDetail;

extern const MyakuStage myaku_drowsiness_stage;

MyakuPhrase myaku_drowsiness_get_phrase(const MyakuDrowsinessDetail *detail);
