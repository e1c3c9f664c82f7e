/* What a level calls for, and how far a jump goes. */
#pragma once

#include "analysis/optics/level-meter.h"

/* Shares of the converter's range. */
#define MYAKU_JUMP_LEVEL 0.25
#define MYAKU_BAND_LOW 0.50
#define MYAKU_BAND_HIGH 0.80
#define MYAKU_TARGET_LEVEL 0.65

typedef enum {
  MYAKU_ZONE_FAR_TOO_DIM,
  MYAKU_ZONE_DIM,
  MYAKU_ZONE_BAND,
  MYAKU_ZONE_BRIGHT,
  MYAKU_ZONE_CLIPPING,
} MyakuZone;

MyakuZone myaku_level_get_zone(const MyakuLevel *level);
/* By what the LED's light must be multiplied to reach the target: T / H, or (1 - Ta / Tb) · k. */
double myaku_level_get_jump(const MyakuLevel *level, double target);
