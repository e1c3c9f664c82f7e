#include "report/charts/pressure.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "monitor/pressure/track.h"

/* The lines reach this far beyond the readings. */
#define LINE_MARGIN_S 0.025
#define N_LINE_POINTS 25
#define LEAST_SPAN_MMHG 80
/* Estimates further apart are not joined. */
#define LONGEST_STEP_S (3 * MYAKU_TRACK_STEP_S)
#define SAMPLE_MS (1000.0 / MYAKU_WAVE_RATE_HZ)

typedef struct {
  GArray *x;
  GArray *y;
  GArray *y2;
} Columns;

static Columns
columns_new(void)
{
  return (Columns){g_array_new(FALSE, FALSE, sizeof(double)),
                   g_array_new(FALSE, FALSE, sizeof(double)),
                   g_array_new(FALSE, FALSE, sizeof(double))};
}

static void
columns_clear(Columns *self)
{
  g_array_unref(self->x);
  g_array_unref(self->y);
  g_array_unref(self->y2);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Columns, columns_clear)

static void
columns_add(Columns *self, double x, double y, double y2)
{
  g_array_append_val(self->x, x);
  g_array_append_val(self->y, y);
  g_array_append_val(self->y2, y2);
}

static void
add_columns(MyakuChart *chart, const Columns *columns, MyakuSeries series)
{
  series.count = columns->x->len;
  series.x = (const double *)columns->x->data;
  series.y = (const double *)columns->y->data;
  series.y2 = (const double *)columns->y2->data;
  if (series.count > 0)
    myaku_chart_add_series(chart, &series);
}

static MyakuChart *
pressure_chart_new(const MyakuAxis *x)
{
  return myaku_chart_new(x, &(MyakuAxis){.label = _("mmHg"), .least_span = LEAST_SPAN_MMHG});
}

/* Each pressure as a line in a band of its uncertainty. `by_time` lays the points out by their
 * time, and not by their arrival time. */
static void
add_estimates(MyakuChart *chart, const MyakuPressurePoint *points, guint count, gboolean by_time)
{
  for (MyakuPressureKind kind = 0; kind < MYAKU_N_PRESSURES; kind++) {
    g_auto(Columns) line = columns_new();
    g_auto(Columns) band = columns_new();
    gboolean systolic = kind == MYAKU_SYSTOLIC;

    for (guint i = 0; i < count; i++) {
      double x = by_time ? points[i].time_s : 1000 * points[i].arrival_s;
      double mmhg = points[i].estimate.mmhg[kind];
      double doubt = points[i].estimate.uncertainty_mmhg[kind];

      if (i > 0 && points[i].time_s - points[i - 1].time_s > LONGEST_STEP_S) {
        columns_add(&line, x, NAN, NAN);
        columns_add(&band, x, NAN, NAN);
      }
      columns_add(&line, x, mmhg, mmhg);
      columns_add(&band, x, mmhg - doubt, mmhg + doubt);
    }
    add_columns(chart, &band, (MyakuSeries){.style = MYAKU_SERIES_BAND, .ink = MYAKU_INK_PRESSURE});
    add_columns(chart, &line,
                (MyakuSeries){.label = systolic ? _("Systolic") : _("Diastolic"),
                              .style = systolic ? MYAKU_SERIES_LINE : MYAKU_SERIES_DASHED,
                              .ink = MYAKU_INK_PRESSURE});
  }
}

static void
add_fit(MyakuChart *chart, const MyakuArrivalFit *fit, double arrival_s)
{
  double from_s = fmin(fit->shortest_s, arrival_s > 0 ? arrival_s : INFINITY);
  double to_s = fmax(fit->longest_s, arrival_s) + LINE_MARGIN_S;
  MyakuPressurePoint points[N_LINE_POINTS] = {0};

  from_s = fmax(from_s - LINE_MARGIN_S, 0.8 * from_s);
  for (guint i = 0; i < N_LINE_POINTS; i++) {
    points[i].arrival_s = from_s + (to_s - from_s) * i / (N_LINE_POINTS - 1);
    points[i].estimate = myaku_arrival_fit_estimate(fit, points[i].arrival_s, 0);
  }
  add_estimates(chart, points, N_LINE_POINTS, FALSE);
}

MyakuChart *
myaku_calibration_chart_new(const MyakuCalibration *calibration, double arrival_s)
{
  MyakuChart *chart = pressure_chart_new(&(MyakuAxis){.label = _("Arrival time (ms)")});
  g_auto(Columns) resting = columns_new();
  g_auto(Columns) exercised = columns_new();

  if (!calibration->has_fit)
    return chart;
  if (myaku_arrival_fit_get_excess_s(&calibration->fit, arrival_s) > MYAKU_MAX_EXCESS_S)
    arrival_s = 0;
  add_fit(chart, &calibration->fit, arrival_s);
  for (guint i = 0; i < calibration->points->len; i++) {
    const MyakuArrivalPoint *point = &g_array_index(calibration->points, MyakuArrivalPoint, i);

    for (MyakuPressureKind kind = 0; kind < MYAKU_N_PRESSURES; kind++)
      columns_add(point->after_exercise ? &exercised : &resting, 1000 * point->arrival_s,
                  point->mmhg[kind], 0);
  }
  add_columns(chart, &resting,
              (MyakuSeries){_("Cuff"), MYAKU_SERIES_POINTS, MYAKU_MARKER_CIRCLE, MYAKU_INK_TEXT});
  add_columns(chart, &exercised,
              (MyakuSeries){_("After exercise"), MYAKU_SERIES_POINTS, MYAKU_MARKER_TRIANGLE,
                            MYAKU_INK_WARNING});
  if (arrival_s > 0)
    myaku_chart_add_zone(chart, MYAKU_ALONG_X, 1000 * arrival_s, 1000 * arrival_s, MYAKU_INK_ACCENT,
                         _("Now"));
  return chart;
}

MyakuChart *
myaku_pressure_chart_new(const GArray *track, const GPtrArray *entries, gint64 recording_id)
{
  MyakuChart *chart = pressure_chart_new(&(MyakuAxis){C_("elapsed", "Time"), MYAKU_AXIS_DURATION,
                                                      .least_span = 60, .from_zero = TRUE});
  g_auto(Columns) cuffs = columns_new();

  add_estimates(chart, (const MyakuPressurePoint *)track->data, track->len, TRUE);
  for (guint i = 0; i < entries->len; i++) {
    const MyakuCuffEntry *entry = entries->pdata[i];

    if (recording_id != 0 && entry->recording_id == recording_id && !entry->excluded)
      columns_add(&cuffs, entry->at_s, entry->reading.diastolic_mmhg, entry->reading.systolic_mmhg);
  }
  add_columns(chart, &cuffs, (MyakuSeries){_("Cuff"), MYAKU_SERIES_RANGES, .ink = MYAKU_INK_TEXT});
  return chart;
}

static double
time_ms(double index)
{
  return (index - MYAKU_WAVE_UPSTROKE) * SAMPLE_MS;
}

/* The stretches whose lengths add up to the width at each level. */
static void
add_contours(MyakuChart *chart, const double *wave, guint length)
{
  g_auto(Columns) lines = columns_new();

  for (guint level = 0; level < MYAKU_N_LEVELS; level++) {
    double height = myaku_level_get_height(level);
    double sign = height < 0 ? -1 : 1;

    for (guint i = 0; i < length; i++) {
      gboolean beyond = sign * (wave[i] - height) >= 0;
      gboolean was_beyond = i > 0 && sign * (wave[i - 1] - height) >= 0;

      if (i > 0 && beyond != was_beyond)
        columns_add(&lines, time_ms(i - (wave[i] - height) / (wave[i] - wave[i - 1])), height, 0);
      if (beyond && (i == 0 || i == length - 1))
        columns_add(&lines, time_ms(i), height, 0);
      if ((was_beyond && !beyond) || i == length - 1)
        columns_add(&lines, time_ms(i), NAN, 0);
    }
  }
  add_columns(chart, &lines, (MyakuSeries){.ink = MYAKU_INK_MUTED});
}

static void
add_peaks(MyakuChart *chart, const MyakuPeaks *peaks, const double *wave)
{
  static const char *const letters[MYAKU_N_PEAKS] = {"a", "b", "c", "d", "e"};
  g_auto(Columns) marks = columns_new();

  for (MyakuPeak peak = 0; peak < MYAKU_N_PEAKS; peak++) {
    guint at = peaks->index[peak];

    if (!peaks->found[peak] || (peaks->merged && peak == MYAKU_PEAK_D))
      continue;
    columns_add(&marks, time_ms(at), wave[at], 0);
    myaku_chart_add_label(chart, time_ms(at), wave[at],
                          peaks->merged && peak == MYAKU_PEAK_C ? "c, d" : letters[peak]);
  }
  add_columns(chart, &marks,
              (MyakuSeries){NULL, MYAKU_SERIES_POINTS, MYAKU_MARKER_CIRCLE, MYAKU_INK_TEXT});
}

MyakuChart *
myaku_pulse_wave_chart_new(const MyakuShapeDetail *shape, MyakuWaveKind kind)
{
  static const char *const labels[MYAKU_N_WAVES] = {N_("Pulse"), N_("Velocity"),
                                                    N_("Acceleration")};
  MyakuChart *chart = myaku_chart_new(&(MyakuAxis){.label = _("From the upstroke (ms)")},
                                      &(MyakuAxis){.label = _(labels[kind])});
  g_auto(Columns) line = columns_new();

  if (!shape || shape->n_beats == 0)
    return chart;

  const double *wave = shape->wave.of[kind];

  if (kind != MYAKU_WAVE_PULSE)
    add_contours(chart, wave, shape->wave.length);
  for (guint i = 0; i < shape->wave.length; i++)
    columns_add(&line, time_ms(i), wave[i], 0);
  add_columns(chart, &line, (MyakuSeries){.ink = MYAKU_INK_PULSE});
  if (kind == MYAKU_WAVE_ACCELERATION)
    add_peaks(chart, &shape->peaks, wave);
  return chart;
}
