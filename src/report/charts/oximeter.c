#include "report/charts/oximeter.h"

#include <glib/gi18n-lib.h>

/* Where the generic line gives 100% and 70%. */
#define GENERIC_FROM_P 0.4
#define GENERIC_TO_P 1.6

static void
add_points(MyakuChart *chart, const GArray *points, MyakuSeries series)
{
  g_autofree double *x = g_new(double, points->len);
  g_autofree double *y = g_new(double, points->len);

  for (guint i = 0; i < points->len; i++) {
    x[i] = g_array_index(points, MyakuPPoint, i).p;
    y[i] = g_array_index(points, MyakuPPoint, i).spo2_percent;
  }
  series.count = points->len;
  series.x = x;
  series.y = y;
  if (points->len > 0)
    myaku_chart_add_series(chart, &series);
}

MyakuChart *
myaku_oximeter_chart_new(const MyakuOximeter *oximeter)
{
  MyakuChart *chart =
      myaku_chart_new(&(MyakuAxis){.label = _("Ratio p")}, &(MyakuAxis){.label = _("SpO₂ (%)")});
  g_autoptr(GArray) none = myaku_p_points_new();
  g_autoptr(GArray) generic = myaku_p_points_new();
  MyakuPPoint ends[] = {{GENERIC_FROM_P, myaku_p_table_look_up(none, GENERIC_FROM_P)},
                        {GENERIC_TO_P, myaku_p_table_look_up(none, GENERIC_TO_P)}};

  add_points(chart, g_array_append_vals(generic, ends, G_N_ELEMENTS(ends)),
             (MyakuSeries){_("Generic curve"), MYAKU_SERIES_DASHED, .ink = MYAKU_INK_MUTED});
  add_points(chart, oximeter->table, (MyakuSeries){_("This sensor"), .ink = MYAKU_INK_ACCENT});
  add_points(chart, oximeter->references,
             (MyakuSeries){_("Reference"), MYAKU_SERIES_POINTS, MYAKU_MARKER_RING, MYAKU_INK_TEXT});
  return chart;
}
