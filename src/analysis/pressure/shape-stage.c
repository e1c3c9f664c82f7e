#include "analysis/pressure/shape-stage.h"

/* PLACEHOLDER */
const MyakuStage myaku_shape_stage = {0};
