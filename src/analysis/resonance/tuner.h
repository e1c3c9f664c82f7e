/* Decides what frequency to ask for: it sweeps the band, goes to the strongest resonance, holds the
 * phase at zero, and sweeps again when the lock is lost. */
#pragma once

#include "analysis/resonance/lock.h"

/* The mean of the wave at one frequency. */
typedef struct {
  double frequency_hz;
  double amplitude;
  double phase_rad;
} MyakuResponse;

typedef enum {
  MYAKU_TUNER_SWEEPING,
  MYAKU_TUNER_APPROACHING,
  MYAKU_TUNER_TRACKING,
} MyakuTunerState;

/* All zeros is about to sweep. */
typedef struct {
  MyakuTunerState state;
  guint n_sweeps;
  guint n_asked;  /* points of this sweep */
  double since_s; /* of the last request in a sweep, or of the approach */
  MyakuResponse points[MYAKU_BAND_BINS];
  guint n_points;
  double width_hz; /* the resonance lies this far times the phase's tangent above a frequency */
  double asked_hz;
  double asked_s;
} MyakuTuner;

/* A response that is complete, because the sensor has moved on. */
void myaku_tuner_take(MyakuTuner *self, MyakuResponse response);
/* `present` is the response so far at the frequency in force; its amplitude is 0 until that has
 * been measured for long enough. Returns the frequency to ask for, or 0 for none. */
double myaku_tuner_steer(MyakuTuner *self, const MyakuLock *lock, MyakuResponse present,
                         double time_s);
