#include "analysis/resonance/lock.h"

#include <math.h>

#include "dsp/statistics.h"

/* The level is this many times the lower quartile across the band, once enough of that is seen. */
#define LEVEL_RATIO 2.0
#define FLOOR_QUANTILE 0.25
#define BINS_FOR_LEVEL (MYAKU_BAND_BINS / 4)

/* Lock is gained near zero phase, and kept over a wider angle, through which movement swings it. */
#define GAIN_PHASE_RAD (20 * G_PI / 180)
#define KEEP_PHASE_RAD (65 * G_PI / 180)
#define GAIN_S 0.25
#define LOSE_S 0.4
#define SMOOTHING_S 0.02

void
myaku_lock_watch(MyakuLock *self, double amplitude, double phase_rad, double duration_s)
{
  double share = MIN(duration_s / SMOOTHING_S, 1);
  gboolean has_level = self->level > 0 || self->high_hz == 0;

  self->amplitude += share * (amplitude - self->amplitude);
  self->phase_rad += share * (phase_rad - self->phase_rad);

  /* The phase of mere noise is anywhere, which smoothing would hide. */
  gboolean resonant = has_level && self->amplitude > self->level &&
                      fabs(phase_rad) < (self->locked ? KEEP_PHASE_RAD : GAIN_PHASE_RAD);

  if (resonant != self->locked)
    self->contrary_s += duration_s;
  else
    self->contrary_s = self->locked ? MAX(self->contrary_s - duration_s, 0) : 0;
  if (self->contrary_s >= (self->locked ? LOSE_S : GAIN_S)) {
    self->locked = !self->locked;
    self->contrary_s = 0;
  }
}

void
myaku_lock_chart(MyakuLock *self, double frequency_hz, double amplitude)
{
  double place = MYAKU_BAND_BINS * (frequency_hz - self->low_hz) / (self->high_hz - self->low_hz);
  double seen[MYAKU_BAND_BINS];
  gsize count = 0;

  /* While locked, a drifting peak would be drawn out over all the bins that it passes. */
  if (self->locked || !(place >= 0 && place <= MYAKU_BAND_BINS))
    return;
  self->amplitudes[MIN((int)place, MYAKU_BAND_BINS - 1)] = MAX(amplitude, DBL_MIN);
  for (gsize i = 0; i < MYAKU_BAND_BINS; i++)
    if (self->amplitudes[i] > 0)
      seen[count++] = self->amplitudes[i];
  if (count >= BINS_FOR_LEVEL)
    self->level = LEVEL_RATIO * myaku_quantile(seen, count, FLOOR_QUANTILE);
}
