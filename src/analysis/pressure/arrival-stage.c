#include "analysis/pressure/arrival-stage.h"

/* PLACEHOLDER */
const MyakuStage myaku_arrival_stage = {0};
