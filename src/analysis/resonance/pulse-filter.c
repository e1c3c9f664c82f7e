#include "analysis/resonance/pulse-filter.h"

#define HIGH_PASS_HZ 0.5
/* A pulse has nothing above this, and the adaptive filter's taps could not follow it. */
#define LOW_PASS_HZ 10.0

/* A jolt is over within the delay; the span holds more than two beats. */
#define DELAY_S 0.3
#define SPAN_S 2.56
#define LEARNING_S 0.5
/* Steps are periodic too, and the filter favours them as the stronger. So it gives only this share
 * of the output, and the rest keeps a faint pulse within the beat detector's sight. */
#define PERIODIC_SHARE 0.5

/* Movement begins and ends at these multiples of the calm pulse's power. */
#define MOVING_RATIO 3.0
#define STILL_RATIO 2.0
#define POWER_MEMORY_S 1.5
/* The calm power is first taken after this long. It falls fast, and rises so slowly in movement
 * that only a lasting change becomes the new calm. */
#define SETTLING_S 4.0
#define CALM_MEMORY_S 10.0
#define CALM_DOUBLING_S 120.0
#define BLEND_S 1.0

/* Steps that are only half cancelled pass for a pulse more readily than whole ones. So movement is
 * subtracted only while what is left stays under this multiple of the calm pulse's power. */
#define CANCELLED_RATIO 1.6
#define CANCELLED_MEMORY_S 4.0
#define CANCELLING_FADE_S 0.2

void
myaku_pulse_filter_init(MyakuPulseFilter *self, double rate_hz)
{
  *self = (MyakuPulseFilter){
      .rate_hz = rate_hz,
      .adaptive = TRUE,
      .band = myaku_filter_band_pass(rate_hz, HIGH_PASS_HZ, LOW_PASS_HZ, 2),
  };
  myaku_detuning_init(&self->detuning, rate_hz, &self->band);
  myaku_line_enhancer_init(&self->enhancer, rate_hz, DELAY_S, SPAN_S, LEARNING_S);
}

void
myaku_pulse_filter_clear(MyakuPulseFilter *self)
{
  myaku_line_enhancer_clear(&self->enhancer);
}

void
myaku_pulse_filter_restart(MyakuPulseFilter *self)
{
  myaku_filter_restart(&self->band);
  myaku_detuning_init(&self->detuning, self->rate_hz, &self->band);
  myaku_line_enhancer_restart(&self->enhancer);
  self->running_s = self->power = self->left_power = self->cancelling = self->blend = 0;
  self->moving = FALSE;
}

static void
watch_power(MyakuPulseFilter *self, double value)
{
  double step_s = 1 / self->rate_hz;

  self->running_s += step_s;
  self->power += (value * value - self->power) * step_s / POWER_MEMORY_S;
  if (self->running_s < SETTLING_S)
    self->calm_power = self->power;
  else if (self->moving)
    self->calm_power *= 1 + G_LN2 * step_s / CALM_DOUBLING_S;
  else
    self->calm_power += (self->power - self->calm_power) * step_s / CALM_MEMORY_S;
  self->moving = self->power > (self->moving ? STILL_RATIO : MOVING_RATIO) * self->calm_power;
}

static double
fade(const MyakuPulseFilter *self, double share, gboolean wanted, double duration_s)
{
  share += (wanted && self->adaptive ? 1 : -1) / (duration_s * self->rate_hz);
  return CLAMP(share, 0, 1);
}

static double
cancel_movement(MyakuPulseFilter *self, double pulse, MyakuTuning tuning)
{
  double movement = myaku_detuning_step(&self->detuning, pulse, tuning);
  double left = pulse - movement;

  self->left_power += (left * left - self->left_power) / (CANCELLED_MEMORY_S * self->rate_hz);

  gboolean succeeds =
      self->running_s < SETTLING_S || self->left_power < CANCELLED_RATIO * self->calm_power;

  self->cancelling =
      fade(self, self->cancelling, self->detuning.moving && succeeds, CANCELLING_FADE_S);
  return pulse - self->cancelling * movement;
}

double
myaku_pulse_filter_step(MyakuPulseFilter *self, double value, MyakuTuning tuning)
{
  double passed = cancel_movement(self, myaku_filter_step(&self->band, value), tuning);
  double periodic = myaku_line_enhancer_step(&self->enhancer, passed);

  watch_power(self, passed);
  self->blend = fade(self, self->blend, self->moving, BLEND_S);
  return passed + PERIODIC_SHARE * self->blend * (periodic - passed);
}

gboolean
myaku_pulse_filter_is_adapting(const MyakuPulseFilter *self)
{
  return self->cancelling > 0 || self->blend > 0;
}
