#pragma once

#include "analysis/stage.h"

extern const MyakuStage myaku_alarm_stage;
