#include <glib/gi18n-lib.h>
#include <gsl/gsl_interp.h>
#include <math.h>

#include "analysis/rhythm/variability.h"
#include "dsp/periodogram.h"

#define RATE_HZ 4.0
#define FFT_SIZE 2048
/* Long enough to bridge an ectopic pair at a slow rate. */
#define LONGEST_BRIDGE_S 6.0
/* Beyond this share, the curve is more the spline's than the heart's. */
#define MOST_BRIDGED 0.15
/* Below this, a band holds only rounding errors. */
#define LEAST_POWER_MS2 0.01

G_STATIC_ASSERT(FFT_SIZE == 2 * (int)RATE_HZ * MYAKU_HRV_N_BINS);

typedef struct {
  MyakuMeasureId id;
  double from_hz;
  double to_hz;
  double least_s; /* the shortest stretch that shows the band */
} Band;

/* A recording of "five minutes" holds a few seconds less of intervals. */
static const Band bands[] = {
    {MYAKU_MEASURE_VLF, MYAKU_HRV_BIN_HZ, MYAKU_HRV_VLF_END_HZ, 270},
    {MYAKU_MEASURE_LF, MYAKU_HRV_VLF_END_HZ, MYAKU_HRV_LF_END_HZ, 110},
    {MYAKU_MEASURE_HF, MYAKU_HRV_LF_END_HZ, MYAKU_HRV_HF_END_HZ, 55},
};

static guint
bin_from(double frequency_hz)
{
  return (guint)ceil(frequency_hz / MYAKU_HRV_BIN_HZ);
}

/* The lowest bin that a stretch shows; past the last if it is too short for any. */
static guint
find_first_bin(double length_s)
{
  for (gsize i = 0; i < G_N_ELEMENTS(bands); i++)
    if (length_s >= bands[i].least_s)
      return bin_from(bands[i].from_hz);
  return MYAKU_HRV_N_BINS;
}

gboolean
myaku_hrv_is_break(const MyakuHrvPoint *before, const MyakuHrvPoint *after)
{
  return after->time_s - before->time_s > LONGEST_BRIDGE_S;
}

/* Samples a cubic spline through the knots evenly, and returns how many values that gave. */
static gsize
resample(const double *times_s, const double *intervals_ms, guint n_knots, double *values)
{
  gsl_interp *spline = gsl_interp_alloc(gsl_interp_cspline, n_knots);
  gsl_interp_accel place = {0};
  gsize count = MIN((gsize)((times_s[n_knots - 1] - times_s[0]) * RATE_HZ), FFT_SIZE);

  gsl_interp_init(spline, times_s, intervals_ms, n_knots);
  for (gsize i = 0; i < count; i++)
    values[i] = gsl_interp_eval(spline, times_s, intervals_ms, times_s[0] + i / RATE_HZ, &place);
  gsl_interp_free(spline);
  return count;
}

void
myaku_spectrum_sums_add(MyakuSpectrumSums *self, const MyakuHrvPoint *points, guint count)
{
  double times_s[MYAKU_HRV_MAX_POINTS];
  double intervals_ms[MYAKU_HRV_MAX_POINTS];
  double values[FFT_SIZE];
  double covered_s = 0;
  guint n_knots = 0;

  for (guint i = 0; i < count; i++)
    if (points[i].normal) {
      covered_s += points[i].interval_ms / 1000;
      times_s[n_knots] = points[i].time_s;
      intervals_ms[n_knots++] = points[i].interval_ms;
    }

  if (n_knots == 0)
    return;

  double length_s = times_s[n_knots - 1] - times_s[0];
  guint first_bin = find_first_bin(length_s);

  if (first_bin < MYAKU_HRV_N_BINS && covered_s < (1 - MOST_BRIDGED) * length_s) {
    self->met_artefacts = TRUE;
    return;
  }
  self->longest_s = fmax(self->longest_s, length_s);
  if (first_bin == MYAKU_HRV_N_BINS)
    return;
  myaku_periodogram(values, resample(times_s, intervals_ms, n_knots, values), FFT_SIZE, RATE_HZ);
  for (guint bin = first_bin; bin < MYAKU_HRV_N_BINS; bin++) {
    self->density[bin] += length_s * values[bin];
    self->weight_s[bin] += length_s;
  }
}

static MyakuMeasure
measure_band(const MyakuSpectrumSums *self, const Band *band, const MyakuHrvDetail *detail)
{
  double power_ms2 = 0;

  if (self->longest_s < band->least_s && self->met_artefacts)
    return myaku_measure_reason(MYAKU_PHRASE(N_("Too many beats are ectopic or unclear")));
  if (self->longest_s < band->least_s)
    return myaku_measure_reason(
        MYAKU_PHRASE(N_("Needs {1} s of beats without a break"), band->least_s));
  for (guint bin = bin_from(band->from_hz); bin < bin_from(band->to_hz); bin++)
    power_ms2 += detail->density[bin] * MYAKU_HRV_BIN_HZ;
  return myaku_measure_value(power_ms2);
}

void
myaku_spectrum_sums_describe(const MyakuSpectrumSums *self, MyakuMeasures *measures,
                             MyakuHrvDetail *detail)
{
  const MyakuMeasure *lf = &measures->of[MYAKU_MEASURE_LF];
  const MyakuMeasure *hf = &measures->of[MYAKU_MEASURE_HF];
  MyakuMeasure *ratio = &measures->of[MYAKU_MEASURE_LF_HF];

  detail->first_bin = find_first_bin(self->longest_s);
  detail->has_spectrum = detail->first_bin < MYAKU_HRV_N_BINS;
  for (guint bin = detail->first_bin; bin < MYAKU_HRV_N_BINS; bin++)
    detail->density[bin] = (float)(self->density[bin] / self->weight_s[bin]);
  for (gsize i = 0; i < G_N_ELEMENTS(bands); i++)
    measures->of[bands[i].id] = measure_band(self, &bands[i], detail);

  if (!lf->has_value)
    *ratio = *lf;
  else if (hf->value < LEAST_POWER_MS2)
    *ratio = myaku_measure_reason(MYAKU_PHRASE(N_("There is no power in the HF band")));
  else
    *ratio = myaku_measure_value(lf->value / hf->value);
}
