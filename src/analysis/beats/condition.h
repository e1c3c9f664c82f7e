#pragma once

#include "core/beat.h"
#include "core/phrase.h"

/* Whether a signal shows beats, and if not, why. */
typedef enum {
  MYAKU_CONDITION_ABSENT,   /* the sensor has no such signal */
  MYAKU_CONDITION_STARTING, /* too little of it has come to tell */
  MYAKU_CONDITION_GOOD,
  MYAKU_CONDITION_QUIET, /* a live, clean trace without beats: a pause, or asystole */
  MYAKU_CONDITION_FLAT,  /* the value does not change at all */
  MYAKU_CONDITION_HUM,
  MYAKU_CONDITION_NOISE,    /* beats may be hidden in it */
  MYAKU_CONDITION_DETACHED, /* the sensor says so, or the signal lies at the converter's limit */
  MYAKU_CONDITION_NO_DATA,
  MYAKU_N_CONDITIONS,
} MyakuCondition;

/* What to show in place of a number. It has no text for an absent signal. */
MyakuPhrase myaku_condition_get_reason(MyakuCondition condition, MyakuSignal signal);
