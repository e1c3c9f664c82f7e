#include "analysis/resonance/deflation.h"

#include <glib/gi18n-lib.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "dsp/filter.h"
#include "dsp/statistics.h"

/* Systolic and diastolic pressure lie where the oscillation has these shares of its largest. */
#define SYSTOLIC_SHARE 0.45
#define DIASTOLIC_SHARE 0.78
/* The largest lies midway between the points with this share, which is steadier than a flat top. */
#define TOP_SHARE 0.92

/* Faster than this, too few beats fall between the two pressures. */
#define FASTEST_MMHG_PER_S 6.5
#define FASTEST_MMHG_PER_BEAT 7.0
/* The deflation starts this far below the highest pressure, and ends where the cuff is released. */
#define START_DROP_MMHG 3.0
#define RELEASE_MMHG_PER_S 15.0
#define SHORTEST_S 5.0

#define SHORTEST_BEAT_S 0.3
#define LONGEST_BEAT_S 1.8
#define SMOOTHING_HZ 12.0
/* The least autocorrelation of a pulse, and the share of the best that its first peak has. */
#define LEAST_PERIODICITY 0.35
#define FIRST_PEAK_SHARE 0.7
#define LEAST_OSCILLATION_MMHG 0.15
/* The beats stray from their smooth envelope by less than this share of its top. */
#define MOST_RAGGEDNESS 0.12
#define POINTS_PER_BEAT 2
/* Quicker swings of the envelope are smoothed away: they are noise, or breathing. */
#define ENVELOPE_BEATS 6.0
#define ENVELOPE_S 7.0

typedef struct {
  const double *mmhg;
  gsize count;
  double rate_hz;
} Run;

/* The oscillation's height against the cuff's pressure, which falls along the arrays. */
typedef struct {
  double *pressures_mmhg;
  double *heights_mmhg;
  gsize count;
  double raggedness_mmhg;
} Envelope;

static MyakuDeflation
fail(MyakuPhrase reason)
{
  return (MyakuDeflation){.reason = reason};
}

static Run
find_deflation(Run cycle)
{
  gsize top = gsl_stats_max_index(cycle.mmhg, 1, cycle.count);
  gsize second = (gsize)cycle.rate_hz;
  gsize first = top;
  gsize end;

  for (gsize i = top; i < cycle.count; i++)
    if (cycle.mmhg[i] > cycle.mmhg[top] - START_DROP_MMHG)
      first = i;
  for (end = first; end + second < cycle.count; end++)
    if (cycle.mmhg[end] - cycle.mmhg[end + second] > RELEASE_MMHG_PER_S)
      break;
  return (Run){cycle.mmhg + first, end - first, cycle.rate_hz};
}

/* The length of a beat in samples, from the autocorrelation of the slope; 0 if there is none. */
static gsize
find_period(Run run)
{
  gsize count = run.count - 1;
  gsize longest = MIN((gsize)(LONGEST_BEAT_S * run.rate_hz), count / 2);
  gsize shortest = (gsize)(SHORTEST_BEAT_S * run.rate_hz);
  g_autofree double *slopes = g_new(double, count);
  g_autofree double *likeness = g_new0(double, longest + 2);
  MyakuFilter band =
      myaku_filter_band_pass(run.rate_hz, 0.5 / LONGEST_BEAT_S, 1 / SHORTEST_BEAT_S, 2);

  for (gsize i = 0; i < count; i++)
    slopes[i] = run.mmhg[i + 1] - run.mmhg[i];
  myaku_filter_run_both_ways(&band, slopes, count);
  for (gsize lag = shortest - 1; lag <= longest + 1; lag++)
    likeness[lag] = gsl_stats_correlation(slopes, 1, slopes + lag, 1, count - lag);

  double needed =
      MAX(FIRST_PEAK_SHARE * gsl_stats_max(likeness, 1, longest + 1), LEAST_PERIODICITY);

  for (gsize lag = shortest; lag <= longest; lag++)
    if (likeness[lag] >= needed && likeness[lag] > likeness[lag - 1] &&
        likeness[lag] >= likeness[lag + 1])
      return lag;
  return 0;
}

/* The oscillation stands on the cuff's own pressure, whose fall shows in the means of whole beats.
 */
static void
measure_beat(Run run, gsize middle, gsize period, double *pressure_mmhg, double *height_mmhg)
{
  const double *start = run.mmhg + middle - period / 2;
  double before = gsl_stats_mean(start - period / 2, 1, period);
  double after = gsl_stats_mean(start + period / 2, 1, period);
  double slope = (after - before) / (double)(period - period % 2);
  gssize margin = (gssize)period / 8;
  double low = INFINITY;
  double high = -INFINITY;

  for (gssize i = -margin; i < (gssize)period + margin; i++) {
    low = MIN(low, start[i] - slope * (double)i);
    high = MAX(high, start[i] - slope * (double)i);
  }
  *pressure_mmhg = low + slope * (double)period / 2;
  *height_mmhg = high - low;
}

/* A median first, so that one ectopic beat does not bend it. */
static void
smooth_envelope(Envelope *self, double beat_s)
{
  g_autofree double *raw = g_memdup2(self->heights_mmhg, self->count * sizeof(double));
  MyakuFilter smoothing =
      myaku_filter_low_pass(POINTS_PER_BEAT, MIN(1 / ENVELOPE_BEATS, beat_s / ENVELOPE_S), 2);
  double power = 0;

  for (gsize i = 0; i < self->count; i++) {
    gsize reach = MIN(MIN(i, self->count - 1 - i), POINTS_PER_BEAT + 1);

    self->heights_mmhg[i] = myaku_median(raw + i - reach, 2 * reach + 1);
  }
  myaku_filter_run_both_ways(&smoothing, self->heights_mmhg, self->count);
  for (gsize i = 0; i < self->count; i++)
    power += (raw[i] - self->heights_mmhg[i]) * (raw[i] - self->heights_mmhg[i]);
  self->raggedness_mmhg = sqrt(power / (double)self->count);
}

/* The pressure at which the height first falls to a share of the top, going one way from there. */
static double
find_crossing_mmhg(const Envelope *self, gsize top, int direction, double share)
{
  double height = share * self->heights_mmhg[top];
  gssize count = (gssize)self->count;

  for (gssize i = (gssize)top; i >= 0 && i < count; i += direction) {
    gssize next = CLAMP(i + direction, 0, count - 1);

    if (self->heights_mmhg[next] <= height) {
      double part =
          (self->heights_mmhg[i] - height) / (self->heights_mmhg[i] - self->heights_mmhg[next]);

      return self->pressures_mmhg[i] +
             part * (self->pressures_mmhg[next] - self->pressures_mmhg[i]);
    }
  }
  return NAN;
}

static MyakuDeflation
read_envelope(const Envelope *self)
{
  gsize top = gsl_stats_max_index(self->heights_mmhg, 1, self->count);
  MyakuDeflation found = {
      .systolic_mmhg = find_crossing_mmhg(self, top, -1, SYSTOLIC_SHARE),
      .diastolic_mmhg = find_crossing_mmhg(self, top, 1, DIASTOLIC_SHARE),
      .mean_mmhg = (find_crossing_mmhg(self, top, -1, TOP_SHARE) +
                    find_crossing_mmhg(self, top, 1, TOP_SHARE)) /
                   2,
  };

  if (self->heights_mmhg[top] < LEAST_OSCILLATION_MMHG)
    return fail(MYAKU_PHRASE(N_("No pulse was found in the cuff")));
  if (self->raggedness_mmhg > MOST_RAGGEDNESS * self->heights_mmhg[top])
    return fail(MYAKU_PHRASE(N_("The cuff’s pulses were too uneven: keep the arm still")));
  if (isnan(found.systolic_mmhg))
    return fail(MYAKU_PHRASE(N_("The cuff was not pumped high enough")));
  if (isnan(found.diastolic_mmhg))
    return fail(MYAKU_PHRASE(N_("The cuff was released too soon")));
  return found;
}

static MyakuDeflation
analyze_beats(Run run, gsize period)
{
  gsize step = MAX(period / POINTS_PER_BEAT, 1);
  gsize count = (run.count - 2 * period - 2) / step;
  g_autofree double *pressures_mmhg = g_new0(double, count);
  g_autofree double *heights_mmhg = g_new0(double, count);
  Envelope envelope = {pressures_mmhg, heights_mmhg, count};

  for (gsize i = 0; i < count; i++)
    measure_beat(run, period + i * step, period, &pressures_mmhg[i], &heights_mmhg[i]);
  smooth_envelope(&envelope, (double)period / run.rate_hz);
  return read_envelope(&envelope);
}

MyakuDeflation
myaku_deflation_analyze(const double *pressures_mmhg, gsize count, double rate_hz)
{
  const MyakuPhrase too_fast =
      MYAKU_PHRASE(N_("The cuff was let down too fast: aim for 3 mmHg a second"));
  g_autofree double *smooth = g_memdup2(pressures_mmhg, count * sizeof(double));
  MyakuFilter smoothing = myaku_filter_low_pass(rate_hz, SMOOTHING_HZ, 2);

  myaku_filter_run_both_ways(&smoothing, smooth, count);

  Run run = find_deflation((Run){smooth, count, rate_hz});
  double duration_s = (double)run.count / rate_hz;

  if (duration_s < SHORTEST_S)
    return fail(too_fast);

  double mmhg_per_s = (run.mmhg[0] - run.mmhg[run.count - 1]) / duration_s;
  gsize period = find_period(run);

  if (mmhg_per_s > FASTEST_MMHG_PER_S ||
      mmhg_per_s * (double)period / rate_hz > FASTEST_MMHG_PER_BEAT)
    return fail(too_fast);
  if (period == 0)
    return fail(MYAKU_PHRASE(N_("No regular pulse was found in the cuff")));
  if ((double)run.count < ENVELOPE_BEATS * (double)period)
    return fail(MYAKU_PHRASE(N_("The cuff was released too soon")));
  return analyze_beats(run, period);
}
