/* Turns the variation of the received wave into a pulse: a high-pass, then an adaptive filter that
 * takes out the movement which the phase witnesses, then one that keeps what is periodic. Both
 * shift the beats, so each is used only while there is movement for it. */
#pragma once

#include "analysis/resonance/detuning.h"
#include "dsp/line-enhancer.h"

typedef struct {
  double rate_hz;
  gboolean adaptive; /* whether the adaptive filters may be used */
  MyakuFilter band;
  MyakuDetuning detuning;
  double left_power; /* of what the first leaves */
  double cancelling; /* how far the first is faded in, 0 to 1 */

  MyakuLineEnhancer enhancer;
  double running_s;
  double power;
  double calm_power;
  gboolean moving;
  double blend; /* the same of the second */
} MyakuPulseFilter;

void myaku_pulse_filter_init(MyakuPulseFilter *self, double rate_hz);
void myaku_pulse_filter_clear(MyakuPulseFilter *self);
void myaku_pulse_filter_restart(MyakuPulseFilter *self);
/* `value` and the result are shares of the wave. */
double myaku_pulse_filter_step(MyakuPulseFilter *self, double value, MyakuTuning tuning);
gboolean myaku_pulse_filter_is_adapting(const MyakuPulseFilter *self);
