#pragma once

#include "analysis/stage.h"

extern const MyakuStage myaku_shape_stage;
