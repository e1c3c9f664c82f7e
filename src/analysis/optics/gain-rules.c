#include "analysis/optics/gain-rules.h"

#include <math.h>

/* A top that is flat for less than this share of a beat loses nothing. */
#define CLIPPING_SHARE 0.02
#define MAX_CLIPPING_K 0.8
/* Light that never leaves the limit gives a factor of 0, and noise gives any factor at all. */
#define MIN_JUMP 0.2
#define MAX_JUMP 8.0

MyakuZone
myaku_level_get_zone(const MyakuLevel *level)
{
  if (level->clipped > CLIPPING_SHARE)
    return MYAKU_ZONE_CLIPPING;
  if (level->height <= MYAKU_JUMP_LEVEL)
    return MYAKU_ZONE_FAR_TOO_DIM;
  if (level->height < MYAKU_BAND_LOW)
    return MYAKU_ZONE_DIM;
  return level->height <= MYAKU_BAND_HIGH ? MYAKU_ZONE_BAND : MYAKU_ZONE_BRIGHT;
}

double
myaku_level_get_jump(const MyakuLevel *level, double target)
{
  /* The room's light does not follow the LED, but it may not take more than half of the range. */
  double ambient = CLAMP(level->ambient, 0, MIN(level->height, target) / 2);
  double factor = (target - ambient) / fmax(level->height - ambient, target / MAX_JUMP / 2);

  if (myaku_level_get_zone(level) == MYAKU_ZONE_CLIPPING)
    factor = (1 - level->clipped) * MIN(factor, MAX_CLIPPING_K);
  return CLAMP(factor, MIN_JUMP, MAX_JUMP);
}
