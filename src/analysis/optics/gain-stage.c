#include "analysis/optics/gain-stage.h"

/* PLACEHOLDER */
const MyakuStage myaku_gain_stage = {0};
