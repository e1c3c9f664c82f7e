/* Blood damps the resonator, whereas movement also pulls it off tune. So the phase witnesses
 * movement, as an accelerometer would, and what follows it in the pulse can be taken out: even
 * steps at the pulse's own rate, or jerks without a rhythm. */
#pragma once

#include "dsp/canceller.h"
#include "dsp/filter.h"

typedef struct {
  double frequency_hz;
  double phase_rad;
  gboolean steered; /* the frequency has changed or settled since the sample before */
} MyakuTuning;

typedef struct {
  double rate_hz;
  MyakuFilter bands[MYAKU_N_REFERENCES];
  double references[MYAKU_N_REFERENCES];
  MyakuCanceller canceller;
  double last_pulse;

  double last_phase_rad;
  MyakuFilter turn_band;
  double turn_power; /* both of the changes from sample to sample */
  double pulse_power;
  gboolean moving;
} MyakuDetuning;

/* `band` is the filter that the pulse has passed. */
void myaku_detuning_init(MyakuDetuning *self, double rate_hz, const MyakuFilter *band);
/* Returns the part of `pulse`, which is a share of the wave, that follows the detuning. It is
 * movement only while `moving` is set. */
double myaku_detuning_step(MyakuDetuning *self, double pulse, MyakuTuning tuning);
