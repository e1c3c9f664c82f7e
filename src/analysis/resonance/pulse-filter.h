/* Turns the variation of the received wave into a pulse: a high-pass, then an adaptive filter that
 * keeps what is periodic. That filter evens out the intervals, so its output is used only while the
 * person moves. */
#pragma once

#include "dsp/filter.h"
#include "dsp/line-enhancer.h"

typedef struct {
  double rate_hz;
  gboolean adaptive; /* whether the adaptive filter may be used */
  MyakuFilter band;
  MyakuLineEnhancer enhancer;
  double running_s;
  double power;
  double calm_power;
  gboolean moving;
  double blend; /* how far the adaptive filter is faded in, 0 to 1 */
} MyakuPulseFilter;

void myaku_pulse_filter_init(MyakuPulseFilter *self, double rate_hz);
void myaku_pulse_filter_clear(MyakuPulseFilter *self);
void myaku_pulse_filter_restart(MyakuPulseFilter *self);
double myaku_pulse_filter_step(MyakuPulseFilter *self, double value);
