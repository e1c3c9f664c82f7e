#include "analysis/resonance/tuner.h"

#include <math.h>

/* A sweep asks for a point in every step without waiting for the sensor, so a slow link delays it
 * only once. It waits this long for the last answers. */
#define ANSWER_S 0.6
/* Each sweep is shifted by this share of a bin, so that in time none of the band is left out. */
#define SHIFT_SHARE 0.618
#define APPROACH_S 1.5
/* Steering ignores a smaller phase, and makes up this share of a larger one. */
#define DEAD_PHASE_RAD (1.0 * G_PI / 180)
#define APPROACH_GAIN 0.9
#define TRACKING_GAIN 0.5
/* Far from resonance the tangent says little. */
#define STEEPEST_TANGENT 3.0
/* The sensor sets whole kHz. */
#define RESOLUTION_HZ 1000.0

void
myaku_tuner_take(MyakuTuner *self, MyakuResponse response)
{
  if (self->state == MYAKU_TUNER_SWEEPING && self->n_asked > 1 && self->n_points < MYAKU_BAND_BINS)
    self->points[self->n_points++] = response;
}

static void
start_sweep(MyakuTuner *self)
{
  *self = (MyakuTuner){.n_sweeps = self->n_sweeps + 1};
}

static double
get_tangent(MyakuResponse response)
{
  double steepest_rad = atan(STEEPEST_TANGENT);

  return tan(CLAMP(response.phase_rad, -steepest_rad, steepest_rad));
}

/* Near a resonance the phase's tangent is a straight line in the frequency. The strongest point and
 * its stronger neighbour give that line, whichever way the sensor counts phase. */
static double
find_resonance_hz(MyakuTuner *self, const MyakuLock *lock)
{
  const MyakuResponse *points = self->points;
  guint top = 0;

  for (guint i = 1; i < self->n_points; i++)
    if (points[i].amplitude > points[top].amplitude)
      top = i;
  if (self->n_points < 2 || lock->level == 0 || points[top].amplitude <= lock->level)
    return 0;

  gboolean above = top == 0 || (top + 1 < self->n_points &&
                                points[top + 1].amplitude > points[top - 1].amplitude);
  MyakuResponse beside = points[above ? top + 1 : top - 1];
  double turn = get_tangent(points[top]) - get_tangent(beside);

  if (turn == 0)
    return 0;
  self->width_hz = (beside.frequency_hz - points[top].frequency_hz) / turn;
  return points[top].frequency_hz + self->width_hz * get_tangent(points[top]);
}

static double
sweep(MyakuTuner *self, const MyakuLock *lock, MyakuResponse present, double time_s)
{
  if (self->n_asked < MYAKU_BAND_BINS) {
    double place = self->n_asked++ + fmod(0.5 + self->n_sweeps * SHIFT_SHARE, 1);

    self->since_s = time_s;
    return lock->low_hz + (lock->high_hz - lock->low_hz) * place / MYAKU_BAND_BINS;
  }
  if (fabs(present.frequency_hz - self->asked_hz) > RESOLUTION_HZ &&
      time_s - self->since_s < ANSWER_S)
    return 0;
  myaku_tuner_take(self, (MyakuResponse){present.frequency_hz, lock->amplitude, lock->phase_rad});

  double resonance_hz = find_resonance_hz(self, lock);

  if (resonance_hz > 0) {
    self->state = MYAKU_TUNER_APPROACHING;
    self->since_s = time_s;
  } else {
    start_sweep(self);
  }
  return resonance_hz;
}

static double
track(MyakuTuner *self, const MyakuLock *lock, MyakuResponse present, double time_s)
{
  if (lock->locked) {
    self->state = MYAKU_TUNER_TRACKING;
    self->n_sweeps = 0;
  } else if (self->state == MYAKU_TUNER_TRACKING || time_s - self->since_s > APPROACH_S) {
    *self = (MyakuTuner){.n_sweeps = self->n_sweeps + (self->state == MYAKU_TUNER_APPROACHING)};
    return 0;
  }

  gboolean unanswered = fabs(present.frequency_hz - self->asked_hz) > RESOLUTION_HZ &&
                        time_s - self->asked_s < ANSWER_S;

  if (unanswered || present.amplitude <= lock->level || fabs(present.phase_rad) < DEAD_PHASE_RAD)
    return 0;
  return present.frequency_hz +
         (lock->locked ? TRACKING_GAIN : APPROACH_GAIN) * self->width_hz * get_tangent(present);
}

double
myaku_tuner_steer(MyakuTuner *self, const MyakuLock *lock, MyakuResponse present, double time_s)
{
  double frequency_hz = self->state == MYAKU_TUNER_SWEEPING ? sweep(self, lock, present, time_s)
                                                            : track(self, lock, present, time_s);

  if (frequency_hz == 0)
    return 0;
  self->asked_hz =
      RESOLUTION_HZ * round(CLAMP(frequency_hz, lock->low_hz, lock->high_hz) / RESOLUTION_HZ);
  self->asked_s = time_s;
  return self->asked_hz;
}
