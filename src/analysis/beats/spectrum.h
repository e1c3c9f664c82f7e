/* The spectrum of the last eight seconds of a pulse's slope, in which a steady rhythm is a line. */
#pragma once

#include "analysis/beats/trace.h"

#define MYAKU_SPECTRUM_WINDOW_S 8.0
#define MYAKU_SPECTRUM_POINTS 256

typedef struct {
  double middle_s;
  double transform[MYAKU_SPECTRUM_POINTS]; /* in GSL's half-complex order */
  double powers[MYAKU_SPECTRUM_POINTS / 2];
  double floor; /* the power between the lines */
} MyakuSpectrum;

typedef struct {
  double hz;
  double power; /* 0 if there is no peak */
} MyakuSpectralPeak;

void myaku_spectrum_take(MyakuSpectrum *self, const MyakuTrace *trace);

/* The peak near a frequency that has the most power, when that is discounted by its distance. */
MyakuSpectralPeak myaku_spectrum_find_peak(const MyakuSpectrum *self, double hz, double reach_hz);
MyakuSpectralPeak myaku_spectrum_find_strongest(const MyakuSpectrum *self, double from_hz,
                                                double to_hz);
/* The mean power on the calmer side of a peak. */
double myaku_spectrum_get_flank(const MyakuSpectrum *self, double hz);
/* The lower third of the power beside a peak, on the side where that is higher. */
double myaku_spectrum_get_valley(const MyakuSpectrum *self, double hz);
/* Divides the power between the multiples of a frequency and all else. */
void myaku_spectrum_split(const MyakuSpectrum *self, double hz, double *own, double *foreign);
/* The time near the middle at which the wave of a peak's frequency has a crest. */
double myaku_spectrum_get_crest_s(const MyakuSpectrum *self, double hz);
