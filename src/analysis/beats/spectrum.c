#include "analysis/beats/spectrum.h"

#include <gsl/gsl_fft_real.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "dsp/peak.h"

#define RATE_HZ 16.0
#define N_SAMPLES ((int)(MYAKU_SPECTRUM_WINDOW_S * RATE_HZ))
#define BIN_HZ (RATE_HZ / MYAKU_SPECTRUM_POINTS)
/* From above breathing to where smoothing sets in. */
#define FIRST_BIN ((int)(0.5 / BIN_HZ))
#define END_BIN ((int)(7.0 / BIN_HZ))
/* The floor is the lower third of the band in which rates and their first multiples lie. */
#define FLOOR_BINS 72
#define FLANK_FROM_BINS 4
#define FLANK_BINS 7
#define VALLEY_BINS 9
/* Half the width of a line, which grows with each multiple as the rate varies. */
#define LINE_HZ 0.15
#define LINE_GROWTH_HZ 0.03

void
myaku_spectrum_take(MyakuSpectrum *self, const MyakuTrace *trace)
{
  double step = trace->rate_hz / RATE_HZ;
  double from = (double)trace->smooth.end - 2 - N_SAMPLES * step;
  double before = myaku_ring_interpolate(&trace->smooth, from);
  double band[FLOOR_BINS];

  memset(self->transform, 0, sizeof self->transform);
  /* Stored about index 0, so that phases are those of the middle. */
  for (int i = 0; i < N_SAMPLES; i++) {
    double value = myaku_ring_interpolate(&trace->smooth, from + (i + 1) * step);
    double place = (2.0 * i + 1) / N_SAMPLES - 1;
    double taper = (1 - place * place) * (1 - place * place);

    self->transform[(i - N_SAMPLES / 2) & (MYAKU_SPECTRUM_POINTS - 1)] = taper * (value - before);
    before = value;
  }
  self->middle_s = myaku_trace_time_s(trace, from + (N_SAMPLES + 1) * step / 2);
  gsl_fft_real_radix2_transform(self->transform, 1, MYAKU_SPECTRUM_POINTS);
  self->powers[0] = 0;
  for (int i = 1; i < MYAKU_SPECTRUM_POINTS / 2; i++) {
    double imaginary = self->transform[MYAKU_SPECTRUM_POINTS - i];

    self->powers[i] = self->transform[i] * self->transform[i] + imaginary * imaginary;
  }
  memcpy(band, self->powers + FIRST_BIN, sizeof band);
  self->floor = gsl_stats_select(band, 1, FLOOR_BINS, FLOOR_BINS / 3);
}

MyakuSpectralPeak
myaku_spectrum_find_peak(const MyakuSpectrum *self, double hz, double reach_hz)
{
  int last = MIN((int)((hz + reach_hz) / BIN_HZ) + 1, END_BIN);
  MyakuSpectralPeak best = {hz, 0};
  double best_merit = 0;

  for (int i = MAX((int)((hz - reach_hz) / BIN_HZ), FIRST_BIN); i <= last; i++) {
    const double *power = &self->powers[i];

    if (power[0] <= power[-1] || power[0] < power[1])
      continue;

    double peak_hz =
        BIN_HZ * (i + myaku_peak_offset(sqrt(power[-1]), sqrt(*power), sqrt(power[1])));
    double nearness = 1 - fabs(peak_hz - hz) / reach_hz;
    double merit = nearness * sqrt(sqrt(*power));

    if (merit > best_merit) {
      best = (MyakuSpectralPeak){peak_hz, *power};
      best_merit = merit;
    }
  }
  return best;
}

MyakuSpectralPeak
myaku_spectrum_find_strongest(const MyakuSpectrum *self, double from_hz, double to_hz)
{
  gsize first = (gsize)(from_hz / BIN_HZ);
  gsize bin = first + gsl_stats_max_index(self->powers + first, 1, (gsize)(to_hz / BIN_HZ) - first);

  return (MyakuSpectralPeak){(double)bin * BIN_HZ, self->powers[bin]};
}

double
myaku_spectrum_get_flank(const MyakuSpectrum *self, double hz)
{
  int bin = (int)(hz / BIN_HZ + 0.5);
  double below = 0;
  double above = 0;

  for (int i = FLANK_FROM_BINS; i < FLANK_FROM_BINS + FLANK_BINS; i++) {
    /* A slope's power shrinks toward low frequencies, which is made good here. */
    below += self->powers[MAX(bin - i, 1)] * bin * bin / MAX((bin - i) * (bin - i), 1);
    above += self->powers[bin + i];
  }
  return MIN(below, above) / FLANK_BINS;
}

double
myaku_spectrum_get_valley(const MyakuSpectrum *self, double hz)
{
  int bin = (int)(hz / BIN_HZ + 0.5);
  double below[VALLEY_BINS];
  double above[VALLEY_BINS];

  for (int i = 0; i < VALLEY_BINS; i++) {
    below[i] = self->powers[MAX(bin - FLANK_FROM_BINS - i, 1)];
    above[i] = self->powers[bin + FLANK_FROM_BINS + i];
  }
  return fmax(gsl_stats_select(below, 1, VALLEY_BINS, VALLEY_BINS / 3),
              gsl_stats_select(above, 1, VALLEY_BINS, VALLEY_BINS / 3));
}

void
myaku_spectrum_split(const MyakuSpectrum *self, double hz, double *own, double *foreign)
{
  *own = *foreign = 0;
  for (int i = FIRST_BIN; i < END_BIN; i++) {
    int multiple = MAX((int)(i * BIN_HZ / hz + 0.5), 1);

    if (fabs(i * BIN_HZ - multiple * hz) < LINE_HZ + LINE_GROWTH_HZ * multiple)
      *own += self->powers[i];
    else
      *foreign += self->powers[i];
  }
}

double
myaku_spectrum_get_crest_s(const MyakuSpectrum *self, double hz)
{
  int bin = (int)(hz / BIN_HZ + 0.5);
  double phase = atan2(self->transform[MYAKU_SPECTRUM_POINTS - bin], self->transform[bin]);

  /* A wave's crest comes a quarter turn after that of its slope. */
  return self->middle_s + (0.25 - phase / (2 * G_PI)) / hz;
}
