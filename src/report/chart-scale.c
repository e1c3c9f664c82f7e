/* Fits an axis to its data, and puts ticks on round values. */
#include "report/chart-private.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define DAY_S 86400.0
#define MONTH_S (30.44 * DAY_S)
#define MARGIN 0.05 /* of the span, so that no marker lies on the frame */
/* A round step is at most 2.5 times the least, so this many always leaves two ticks. */
#define LEAST_TICKS 5
#define MAX_TICKS 40

static void
include(MyakuChartScale *scale, const double *values, gsize count)
{
  for (gsize i = 0; values && i < count; i++) {
    if (isfinite(values[i])) {
      scale->min = fmin(scale->min, values[i]);
      scale->max = fmax(scale->max, values[i]);
    }
  }
}

/* Returns whether any series has marks that need room around them. */
static gboolean
find_extent(const MyakuChart *chart, MyakuAlong along, MyakuChartScale *scale)
{
  gboolean marked = FALSE;

  for (guint i = 0; i < chart->series->len; i++) {
    const MyakuSeries *series = &g_array_index(chart->series, MyakuSeries, i);

    if (along == MYAKU_ALONG_X || chart->square)
      include(scale, series->x, series->count);
    if (along == MYAKU_ALONG_Y || chart->square) {
      include(scale, series->y, series->count);
      include(scale, series->y2, series->count);
    }
    marked |= series->marker != MYAKU_MARKER_NONE || series->style == MYAKU_SERIES_POINTS ||
              series->style == MYAKU_SERIES_RANGES;
  }
  return marked;
}

static MyakuChartScale
fit(const MyakuChart *chart, MyakuAlong along)
{
  const MyakuAxis *axis = &chart->axes[chart->square ? MYAKU_ALONG_X : along];
  MyakuChartScale scale = {INFINITY, -INFINITY};

  if (axis->min < axis->max)
    return (MyakuChartScale){axis->min, axis->max};

  gboolean padded = find_extent(chart, along, &scale) || along == MYAKU_ALONG_Y || chart->square;

  if (scale.min > scale.max)
    return (MyakuChartScale){0, 1};

  double span = fmax(scale.max - scale.min, axis->least_span);
  double middle = (scale.min + scale.max) / 2;

  if (span <= fabs(middle) * 1e-12)
    span = axis->kind == MYAKU_AXIS_DATE ? 4 * DAY_S : fmax(fabs(middle) * 0.1, 1);
  span *= padded ? 1 + 2 * MARGIN : 1;
  if (axis->from_zero)
    return (MyakuChartScale){0, fmax(fmax(scale.max * (1 + MARGIN), axis->least_span), 1e-12)};
  if (axis->kind == MYAKU_AXIS_DURATION && scale.min >= 0 && middle < span / 2)
    return (MyakuChartScale){0, span};
  return (MyakuChartScale){middle - span / 2, middle + span / 2};
}

/* The least of 1, 2 and 5 times a power of ten that is no smaller. */
static double
round_step(double least)
{
  double power = pow(10, floor(log10(least)));
  double digit = least / power;

  return power * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}

double
myaku_clock_step_s(double least_s)
{
  static const double steps_s[] = {1,   2,   5,    10,   15,   30,    60,    120,  300,
                                   600, 900, 1800, 3600, 7200, 10800, 21600, 43200};

  for (gsize i = 0; i < G_N_ELEMENTS(steps_s); i++)
    if (steps_s[i] >= least_s)
      return steps_s[i];
  return ceil(least_s / DAY_S) * DAY_S;
}

static void
add_tick(MyakuChartScale *scale, double value, char *text)
{
  MyakuChartLabel tick = {.x = value, .text = text};

  g_array_append_val(scale->ticks, tick);
}

static void
add_even_ticks(MyakuChartScale *scale, MyakuAxisKind kind, double least)
{
  double step = kind == MYAKU_AXIS_DURATION ? myaku_clock_step_s(least) : round_step(least);
  int decimals = (int)CLAMP(-floor(log10(step) + 1e-9), 0, 9);
  double first = ceil(scale->min / step - 1e-9);

  for (int i = 0; i < MAX_TICKS && (first + i) * step <= scale->max + step * 1e-9; i++) {
    double value = (first + i) * step;

    add_tick(scale, value,
             kind == MYAKU_AXIS_DURATION
                 ? myaku_format_duration(value)
                 : g_strdup_printf("%s%.*f", value < 0 ? "−" : "", decimals, fabs(value)));
  }
}

/* Counted on the calendar, so that ticks stay on midnight and on the first of the month. */
static GDateTime *
step_date(GDateTime *date, double least_s)
{
  if (least_s > MONTH_S / 2)
    return g_date_time_add_months(date, (int)ceil(least_s / MONTH_S));
  if (least_s > DAY_S / 2)
    return g_date_time_add_days(date, (int)ceil(least_s / DAY_S));
  return g_date_time_add_seconds(date, myaku_clock_step_s(fmax(least_s, 60)));
}

static char *
format_date(GDateTime *date, double least_s)
{
  if (least_s > MONTH_S / 2)
    /* Translators: a month on a chart's axis; see g_date_time_format(). */
    /* xgettext:no-c-format */
    return g_date_time_format(date, _("%b %Y"));
  if (least_s > DAY_S / 2 || (g_date_time_get_hour(date) == 0 && g_date_time_get_minute(date) == 0))
    /* Translators: a day on a chart's axis; see g_date_time_format(). */
    /* xgettext:no-c-format */
    return g_date_time_format(date, _("%-d %b"));
  return g_date_time_format(date, "%R");
}

static void
add_date_ticks(MyakuChartScale *scale, double least_s)
{
  g_autoptr(GDateTime) start = g_date_time_new_from_unix_local((gint64)scale->min);
  g_autoptr(GDateTime) date = NULL;

  if (!start)
    return;
  date = g_date_time_new_local(g_date_time_get_year(start), g_date_time_get_month(start),
                               least_s > MONTH_S / 2 ? 1 : g_date_time_get_day_of_month(start), 0,
                               0, 0);
  while (date && g_date_time_to_unix(date) <= scale->max) {
    g_autoptr(GDateTime) tick = date;

    if (g_date_time_to_unix(tick) >= scale->min)
      add_tick(scale, (double)g_date_time_to_unix(tick), format_date(tick, least_s));
    date = step_date(tick, least_s);
  }
}

MyakuChartScale
myaku_chart_get_scale(const MyakuChart *self, MyakuAlong along, double most_ticks)
{
  MyakuChartScale scale = fit(self, along);
  MyakuAxisKind kind = self->axes[along].kind;
  double least = (scale.max - scale.min) / CLAMP(most_ticks, LEAST_TICKS, MAX_TICKS);

  scale.ticks = myaku_chart_labels_new();
  if (kind == MYAKU_AXIS_DATE)
    add_date_ticks(&scale, least);
  else if (kind != MYAKU_AXIS_BARE)
    add_even_ticks(&scale, kind, least);
  return scale;
}

void
myaku_chart_scale_clear(MyakuChartScale *self)
{
  g_clear_pointer(&self->ticks, g_array_unref);
}
