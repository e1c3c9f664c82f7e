#include "analysis/beats/beat-stage.h"

/* PLACEHOLDER */
const MyakuStage myaku_beat_stage = {0};

const MyakuSignalStatus *
myaku_beat_stage_get_status(gconstpointer stage, MyakuSignal signal)
{
  static const MyakuSignalStatus absent = {0};

  return &absent;
}

gboolean
myaku_beat_stage_get_rate(gconstpointer stage, MyakuSignal signal, double *rate_bpm)
{
  return FALSE;
}
