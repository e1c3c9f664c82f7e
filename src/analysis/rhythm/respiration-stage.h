/* Gives `respiration_rate`: from a respiration channel, else from the way in which breathing moves
 * the height and spacing of the beats and the level of the pulse. */
#pragma once

#include "analysis/stage.h"

extern const MyakuStage myaku_respiration_stage;
