#include "analysis/resonance/oscillometry-stage.h"

/* PLACEHOLDER */
const MyakuStage myaku_oscillometry_stage = {0};
