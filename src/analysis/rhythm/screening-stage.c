#include "analysis/rhythm/screening-stage.h"

/* PLACEHOLDER */
const MyakuStage myaku_screening_stage = {0};

MyakuRhythm
myaku_screening_get_rhythm(gconstpointer stage)
{
  return MYAKU_RHYTHM_UNKNOWN;
}
