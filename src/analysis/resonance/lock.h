/* Tells from the received wave whether the sensor is on a resonance. It only watches, so a stored
 * recording locks at the same moments as it did live. */
#pragma once

#include <glib.h>

#define MYAKU_BAND_BINS 40

typedef struct {
  double low_hz; /* the band; both 0 if the frequency cannot be set */
  double high_hz;
  double amplitudes[MYAKU_BAND_BINS]; /* as last seen across the band; 0 where nothing was */
  double level;                       /* that the amplitude must pass */

  gboolean locked;
  double contrary_s; /* for how long the wave has spoken against `locked` */
  double amplitude;  /* these two are lightly smoothed */
  double phase_rad;
} MyakuLock;

/* Takes one sample, which stands for `duration_s`. */
void myaku_lock_watch(MyakuLock *self, double amplitude, double phase_rad, double duration_s);
/* Notes the mean amplitude at a frequency, which sets the level. */
void myaku_lock_chart(MyakuLock *self, double frequency_hz, double amplitude);
