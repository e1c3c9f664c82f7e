#include "analysis/rhythm/screening-stage.h"

/* PLACEHOLDER */
const MyakuStage myaku_screening_stage = {0};
