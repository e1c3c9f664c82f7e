#pragma once

#include "analysis/stage.h"

extern const MyakuStage myaku_respiration_stage;
