#include <math.h>

#include "report/chart-private.h"
#include "report/figure.h"
#include "support/support.h"

#define SIDE 300

static void
assert_ticks(MyakuAxis axis, double first, double last, const char *expected)
{
  g_autoptr(MyakuChart) chart = myaku_chart_new(&axis, &(MyakuAxis){0});
  g_autoptr(GString) ticks = g_string_new(NULL);

  myaku_chart_add_series(
      chart, &(MyakuSeries){.count = 2, .x = (double[]){first, last}, .y = (double[]){0, 1}});

  MyakuChartScale scale = myaku_chart_get_scale(chart, MYAKU_ALONG_X, 5);

  for (guint i = 0; i < scale.ticks->len; i++)
    g_string_append_printf(ticks, "%s|", g_array_index(scale.ticks, MyakuChartLabel, i).text);
  myaku_chart_scale_clear(&scale);
  g_assert_cmpstr(ticks->str, ==, expected);
}

static double
local_day_s(int year, int month, int day)
{
  g_autoptr(GDateTime) date = g_date_time_new_local(year, month, day, 12, 0, 0);

  return (double)g_date_time_to_unix(date);
}

static void
test_ticks(void)
{
  MyakuAxis dates = {.kind = MYAKU_AXIS_DATE};

  assert_ticks((MyakuAxis){0}, -0.21, 0.21, "−0.2|−0.1|0.0|0.1|0.2|");
  assert_ticks((MyakuAxis){.least_span = 20}, 72, 72.1, "65|70|75|80|");
  assert_ticks((MyakuAxis){.from_zero = TRUE}, 3, 4, "0|1|2|3|4|");
  assert_ticks((MyakuAxis){.kind = MYAKU_AXIS_DURATION}, 0, 130, "0:00|0:30|1:00|1:30|2:00|");
  assert_ticks((MyakuAxis){.kind = MYAKU_AXIS_DURATION}, 0, 7300,
               "0:00|30:00|1:00:00|1:30:00|2:00:00|");
  assert_ticks((MyakuAxis){.kind = MYAKU_AXIS_BARE}, 0, 1, "");
  assert_ticks(dates, local_day_s(2025, 10, 20), local_day_s(2026, 2, 10),
               "Nov 2025|Dec 2025|Jan 2026|Feb 2026|");
  assert_ticks(dates, local_day_s(2026, 2, 26), local_day_s(2026, 3, 2),
               "27 Feb|28 Feb|1 Mar|2 Mar|");
}

static gboolean
column_has_ink(cairo_surface_t *surface, int x)
{
  const guint32 *pixels = (const guint32 *)cairo_image_surface_get_data(surface);

  for (int y = 0; y < SIDE; y++)
    if ((pixels[y * SIDE + x] >> 16 & 0xff) > (pixels[y * SIDE + x] & 0xff) + 50)
      return TRUE;
  return FALSE;
}

static void
test_gap_is_not_bridged(void)
{
  g_autoptr(MyakuChart) chart = myaku_chart_new(&(MyakuAxis){0}, &(MyakuAxis){0});
  g_autoptr(PangoFontDescription) font = pango_font_description_from_string("Sans 8");
  MyakuChartTheme theme = myaku_chart_theme(FALSE, font);
  cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, SIDE, SIDE);
  cairo_t *cr = cairo_create(surface);

  myaku_chart_add_series(chart,
                         &(MyakuSeries){.count = 1, .x = (double[]){1}, .y = (double[]){NAN}});
  g_assert_true(myaku_chart_is_empty(chart));
  myaku_chart_add_series(chart, &(MyakuSeries){.ink = MYAKU_INK_BAD,
                                               .count = 5,
                                               .x = (double[]){0, 1, 2, 3, 4},
                                               .y = (double[]){1, 2, NAN, 2, 1}});
  g_assert_false(myaku_chart_is_empty(chart));
  myaku_chart_paint(chart, cr, SIDE, SIDE, &theme);
  cairo_surface_flush(surface);
  g_assert_true(column_has_ink(surface, SIDE / 5));
  g_assert_false(column_has_ink(surface, SIDE / 2));
  g_assert_true(column_has_ink(surface, SIDE * 9 / 10));

  myaku_chart_paint(chart, cr, 3, 3, &theme);
  g_assert_cmpint(cairo_status(cr), ==, CAIRO_STATUS_SUCCESS);
  cairo_destroy(cr);
  cairo_surface_destroy(surface);
}

static void
test_pressure_figure(void)
{
  MyakuMeasures measures = {0};

  measures.of[MYAKU_MEASURE_ESTIMATED_SYSTOLIC] =
      myaku_measure_reason(MYAKU_PHRASE("Needs a cuff"));

  g_auto(MyakuFigure) none = myaku_figure_of_pressure(&measures);

  measures.of[MYAKU_MEASURE_SHAPE_SYSTOLIC] =
      (MyakuMeasure){TRUE, 120.4, 13, .note = MYAKU_PHRASE("By shape")};
  measures.of[MYAKU_MEASURE_SHAPE_DIASTOLIC] = myaku_measure_value(79.6);

  g_auto(MyakuFigure) shape = myaku_figure_of_pressure(&measures);

  g_assert_cmpstr(none.value, ==, "—");
  g_assert_cmpstr(none.remark, ==, "Needs a cuff");
  g_assert_cmpstr(shape.value, ==, "120/80");
  g_assert_cmpstr(shape.remark, ==, "±13 · By shape");
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/chart/ticks", test_ticks);
  g_test_add_func("/chart/gap-is-not-bridged", test_gap_is_not_bridged);
  g_test_add_func("/figure/pressure", test_pressure_figure);
  return g_test_run();
}
