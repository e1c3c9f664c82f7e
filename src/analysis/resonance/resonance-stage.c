#include "analysis/resonance/resonance-stage.h"

/* PLACEHOLDER */
const MyakuStage myaku_resonance_stage = {0};
