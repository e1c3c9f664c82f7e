#pragma once

#include "analysis/stage.h"

extern const MyakuStage myaku_beat_stage;
