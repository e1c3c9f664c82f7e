#include "analysis/resonance/detuning.h"

#include <math.h>

/* Long enough that a pulse does not keep time with the steps by chance. */
#define LEARNING_S 20.0
/* Noise, and anything that only damps, turn the phase by no more radians than the share by which
 * they change the wave. Movement begins and ends at these multiples of that power. */
#define MOVING_RATIO 2.5
#define STILL_RATIO 1.5
#define POWER_MEMORY_S 1.0
/* Beyond this the lock is being lost, and the tangent would outweigh all that was learnt. */
#define WIDEST_RAD 1.0

void
myaku_detuning_init(MyakuDetuning *self, double rate_hz, const MyakuFilter *band)
{
  *self = (MyakuDetuning){
      .rate_hz = rate_hz,
      .canceller.fading = 1 - 1 / (LEARNING_S * rate_hz),
      .turn_band = *band,
  };
  for (gsize i = 0; i < MYAKU_N_REFERENCES; i++)
    self->bands[i] = *band;
}

/* Steering makes the phase leap, so the samples across it are left out. */
static void
watch_sway(MyakuDetuning *self, double pulse_slope, MyakuTuning tuning)
{
  double share = 1 / (POWER_MEMORY_S * self->rate_hz);
  double turn_rad = tuning.phase_rad - self->last_phase_rad;

  self->last_phase_rad = tuning.phase_rad;
  if (tuning.steered)
    return;
  turn_rad = myaku_filter_step(&self->turn_band, turn_rad + MYAKU_FILTER_TINY);
  self->turn_power += share * (turn_rad * turn_rad - self->turn_power);
  self->pulse_power += share * (pulse_slope * pulse_slope - self->pulse_power);
  self->moving = self->turn_power > (self->moving ? STILL_RATIO : MOVING_RATIO) * self->pulse_power;
}

/* The resonance lies at the frequency sent plus a multiple of the phase's tangent, and a reflected
 * wave grows with the square of that. It is slopes that are matched: breathing, which detunes in
 * another proportion, has next to none. */
double
myaku_detuning_step(MyakuDetuning *self, double pulse, MyakuTuning tuning)
{
  double tangent = tan(CLAMP(tuning.phase_rad, -WIDEST_RAD, WIDEST_RAD));
  double inputs[MYAKU_N_REFERENCES] = {tangent, tuning.frequency_hz, tangent * tangent};
  double slopes[MYAKU_N_REFERENCES];

  for (gsize i = 0; i < MYAKU_N_REFERENCES; i++) {
    double reference = myaku_filter_step(&self->bands[i], inputs[i] + MYAKU_FILTER_TINY);

    slopes[i] = reference - self->references[i];
    self->references[i] = reference;
  }
  watch_sway(self, pulse - self->last_pulse, tuning);
  myaku_canceller_learn(&self->canceller, pulse - self->last_pulse, slopes);
  self->last_pulse = pulse;
  return myaku_canceller_predict(&self->canceller, self->references);
}
