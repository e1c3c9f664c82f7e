#include "analysis/optics/oximetry-stage.h"

/* PLACEHOLDER */
const MyakuStage myaku_oximetry_stage = {0};
