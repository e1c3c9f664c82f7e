#pragma once

#include "analysis/stage.h"

extern const MyakuStage myaku_hrv_stage;
