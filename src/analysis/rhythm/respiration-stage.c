#include "analysis/rhythm/respiration-stage.h"

/* PLACEHOLDER */
const MyakuStage myaku_respiration_stage = {0};
