#include "analysis/rhythm/hrv-stage.h"

/* PLACEHOLDER */
const MyakuStage myaku_hrv_stage = {0};
