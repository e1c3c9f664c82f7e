#include "report/charts/trend.h"

#include "store/findings.h"

#define LEAST_SPAN_S (7 * 86400.0)

MyakuAxis
myaku_trend_axis(void)
{
  return (MyakuAxis){.kind = MYAKU_AXIS_DATE, .least_span = LEAST_SPAN_S};
}

void
myaku_chart_add_trend(MyakuChart *chart, const GArray *trend, MyakuInk ink)
{
  static const MyakuMarker markers[] = {
      [MYAKU_ORIGIN_LIVE] = MYAKU_MARKER_CIRCLE,
      [MYAKU_ORIGIN_SIMULATED] = MYAKU_MARKER_RING,
      [MYAKU_ORIGIN_FILE] = MYAKU_MARKER_SQUARE,
  };
  g_autofree double *x = g_new(double, trend->len);
  g_autofree double *y = g_new(double, trend->len);

  for (MyakuOrigin origin = 0; origin < G_N_ELEMENTS(markers); origin++) {
    gsize count = 0;

    for (guint i = 0; i < trend->len; i++) {
      const MyakuTrendPoint *point = &g_array_index(trend, MyakuTrendPoint, i);

      if (point->origin == origin) {
        x[count] = (double)point->started_unix_s;
        y[count++] = point->measure.value;
      }
    }
    myaku_chart_add_series(chart, &(MyakuSeries){myaku_origin_get_label(origin), MYAKU_SERIES_LINE,
                                                 markers[origin], ink, count, x, y});
  }
}
