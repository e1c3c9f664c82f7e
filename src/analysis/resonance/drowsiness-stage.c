#include "analysis/resonance/drowsiness-stage.h"

/* PLACEHOLDER */
const MyakuStage myaku_drowsiness_stage = {0};
