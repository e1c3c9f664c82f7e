#include "report/charts/rhythm.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/rhythm/grading.h"
#include "report/charts/trend.h"

/* A steady heart should look steady. */
#define LEAST_SPAN_MS 120
#define LEAST_SPAN_S 60
#define LEAST_DENSITY 100

/* The points of a series while it is gathered. */
typedef struct {
  GArray *x;
  GArray *y;
} Points;

static void
add_point(Points *self, double x, double y)
{
  if (!self->x)
    *self = (Points){g_array_new(FALSE, FALSE, sizeof x), g_array_new(FALSE, FALSE, sizeof y)};
  g_array_append_val(self->x, x);
  g_array_append_val(self->y, y);
}

/* Frees the points. Without any, the series stays out of the legend too. */
static void
move_to_chart(Points *self, MyakuChart *chart, MyakuSeries series)
{
  if (!self->x)
    return;
  series.count = self->x->len;
  series.x = (const double *)self->x->data;
  series.y = (const double *)self->y->data;
  myaku_chart_add_series(chart, &series);
  g_array_unref(self->x);
  g_array_unref(self->y);
}

MyakuChart *
myaku_interval_chart_new(const MyakuHrvDetail *hrv, const MyakuScreeningDetail *screening)
{
  const char *label = hrv->source == MYAKU_SIGNAL_ECG ? _("R-R (ms)") : _("Pulse interval (ms)");
  MyakuChart *chart =
      myaku_chart_new(&(MyakuAxis){.kind = MYAKU_AXIS_DURATION, .least_span = LEAST_SPAN_S},
                      &(MyakuAxis){.label = label, .least_span = LEAST_SPAN_MS});
  Points normal = {0};
  Points left_out = {0};

  for (const MyakuHrvPoint *point = hrv->points; point < hrv->points + hrv->n_points; point++) {
    if (normal.x && (!point->normal || !point->follows))
      add_point(&normal, point->time_s, NAN);
    add_point(point->normal ? &normal : &left_out, point->time_s, point->interval_ms);
  }
  if (screening && screening->to_s > screening->from_s && screening->to_s > hrv->points[0].time_s)
    myaku_chart_add_zone(chart, MYAKU_ALONG_X, screening->from_s, screening->to_s, MYAKU_INK_MUTED,
                         myaku_measure_id_get_label(MYAKU_MEASURE_CVRR));
  move_to_chart(&normal, chart, (MyakuSeries){.style = MYAKU_SERIES_LINE});
  move_to_chart(
      &left_out, chart,
      (MyakuSeries){_("Left out"), MYAKU_SERIES_POINTS, MYAKU_MARKER_CROSS, MYAKU_INK_WARNING});
  return chart;
}

MyakuChart *
myaku_spectrum_chart_new(const MyakuHrvDetail *hrv)
{
  MyakuChart *chart = myaku_chart_new(
      &(MyakuAxis){.label = _("Frequency (Hz)"), .max = MYAKU_HRV_N_BINS * MYAKU_HRV_BIN_HZ},
      &(MyakuAxis){.label = _("Power (ms²/Hz)"), .least_span = LEAST_DENSITY, .from_zero = TRUE});
  Points density = {0};

  for (guint bin = hrv->first_bin; hrv->has_spectrum && bin < MYAKU_HRV_N_BINS; bin++)
    add_point(&density, bin * MYAKU_HRV_BIN_HZ, hrv->density[bin]);
  myaku_chart_add_zone(chart, MYAKU_ALONG_X, MYAKU_HRV_VLF_END_HZ, MYAKU_HRV_LF_END_HZ,
                       MYAKU_INK_MUTED, _("LF"));
  myaku_chart_add_zone(chart, MYAKU_ALONG_X, MYAKU_HRV_LF_END_HZ, MYAKU_HRV_HF_END_HZ,
                       MYAKU_INK_GOOD, _("HF"));
  move_to_chart(&density, chart, (MyakuSeries){.style = MYAKU_SERIES_AREA});
  return chart;
}

MyakuChart *
myaku_poincare_chart_new(const MyakuHrvDetail *hrv)
{
  MyakuChart *chart =
      myaku_chart_new(&(MyakuAxis){.label = _("Interval (ms)"), .least_span = LEAST_SPAN_MS},
                      &(MyakuAxis){.label = _("Next interval (ms)"), .least_span = LEAST_SPAN_MS});
  Points normal = {0};
  Points left_out = {0};

  for (guint i = 1; i < hrv->n_points; i++) {
    const MyakuHrvPoint *point = &hrv->points[i];

    if (point->follows)
      add_point(point[-1].normal && point->normal ? &normal : &left_out, point[-1].interval_ms,
                point->interval_ms);
  }
  myaku_chart_set_square(chart);
  move_to_chart(&left_out, chart,
                (MyakuSeries){NULL, MYAKU_SERIES_POINTS, MYAKU_MARKER_CROSS, MYAKU_INK_WARNING});
  move_to_chart(&normal, chart, (MyakuSeries){.style = MYAKU_SERIES_POINTS});
  return chart;
}

MyakuChart *
myaku_cvrr_chart_new(const GArray *trend, const MyakuPerson *person)
{
  MyakuAxis dates = myaku_trend_axis();
  const MyakuCvrrNorm *norm = myaku_cvrr_find_norm(person);
  MyakuChart *chart = myaku_chart_new(
      &dates, &(MyakuAxis){.label = _("CVR-R (%)"),
                           .least_span = 1 + (norm ? norm->mean : MYAKU_STRESS_FAIR_FROM),
                           .from_zero = TRUE});

  if (norm) {
    myaku_chart_add_zone(chart, MYAKU_ALONG_Y, 0, norm->lower_limit, MYAKU_INK_WARNING,
                         _("Below the limit"));
    myaku_chart_add_zone(chart, MYAKU_ALONG_Y, norm->mean, norm->mean, MYAKU_INK_MUTED,
                         _("Age norm"));
  }
  myaku_chart_add_trend(chart, trend, MYAKU_INK_ACCENT);
  return chart;
}
