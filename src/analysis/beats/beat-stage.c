#include "analysis/beats/beat-stage.h"

/* PLACEHOLDER */
const MyakuStage myaku_beat_stage = {0};
