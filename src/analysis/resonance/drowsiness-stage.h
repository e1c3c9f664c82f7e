#pragma once

#include "analysis/stage.h"

extern const MyakuStage myaku_drowsiness_stage;
