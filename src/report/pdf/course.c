/* What happened over time: trends, alarms and notes. */
#include <glib/gi18n-lib.h>
#include <math.h>

#include "report/charts/rhythm.h"
#include "report/pdf/sections.h"

#define CHART_HEIGHT 120.0
/* About six pages. Marks are always listed. */
#define MAX_LISTED_EVENTS 250

static void
plot_measure(MyakuChart *chart, const MyakuReportData *data, MyakuMeasureId id,
             MyakuSeriesStyle style, MyakuInk ink, const char *label)
{
  guint count = data->moments->len;
  g_autofree double *x = g_new(double, count);
  g_autofree double *y = g_new(double, count);
  gboolean any = FALSE;

  for (guint i = 0; i < count; i++) {
    x[i] = g_array_index(data->moments, MyakuMoment, i).time_s;
    y[i] = g_array_index(data->moments, MyakuMoment, i).values[id];
    any |= !isnan(y[i]);
  }
  if (any)
    myaku_chart_add_series(
        chart, &(MyakuSeries){label, style, .ink = ink, .count = count, .x = x, .y = y});
}

static MyakuChart *
trend_chart_new(const MyakuReportData *data, MyakuMeasureId id, MyakuInk ink, double least_span)
{
  MyakuChart *chart = myaku_chart_new(
      &(MyakuAxis){.kind = MYAKU_AXIS_DURATION, .max = data->subject->recording->duration_s},
      &(MyakuAxis){.label = myaku_measure_id_get_unit_label(id), .least_span = least_span});

  plot_measure(chart, data, id, MYAKU_SERIES_LINE, ink,
               id == MYAKU_MEASURE_HEART_RATE ? myaku_measure_id_get_label(id) : NULL);
  return chart;
}

void
myaku_report_add_trends(MyakuFlow *flow, const MyakuReportData *data)
{
  MyakuChart *charts[] = {
      trend_chart_new(data, MYAKU_MEASURE_HEART_RATE, MYAKU_INK_ECG, 20),
      trend_chart_new(data, MYAKU_MEASURE_SPO2, MYAKU_INK_PULSE, 6),
      trend_chart_new(data, MYAKU_MEASURE_RESPIRATION_RATE, MYAKU_INK_RESPIRATION, 10),
      data->cvrr_trend && data->cvrr_trend->len > 1
          ? myaku_cvrr_chart_new(data->cvrr_trend, &data->review->person)
          : NULL,
  };
  const char *const titles[] = {_("Rate"), myaku_measure_id_get_label(MYAKU_MEASURE_SPO2),
                                myaku_measure_id_get_label(MYAKU_MEASURE_RESPIRATION_RATE),
                                _("CVR-R Over Visits")};
  g_autofree char *step =
      g_strdup_printf(_("The monitor’s reading every %u s."), data->moment_step_s);
  gboolean any = FALSE;

  plot_measure(charts[0], data, MYAKU_MEASURE_PULSE_RATE, MYAKU_SERIES_DASHED, MYAKU_INK_PULSE,
               _("Pulse rate"));
  for (gsize i = 0; i < G_N_ELEMENTS(charts); i++)
    any |= charts[i] && !myaku_chart_is_empty(charts[i]);
  if (any) {
    myaku_flow_heading(flow, _("Trends"), CHART_HEIGHT + 24);
    myaku_flow_paragraph(flow, MYAKU_TEXT_SMALL, step);
  }

  /* Without SpO₂, respiration takes its place beside the rate. */
  guint n_first = myaku_chart_is_empty(charts[1]) ? 3 : 2;

  myaku_flow_charts(flow, charts, titles, n_first, CHART_HEIGHT);
  myaku_flow_charts(flow, charts + n_first, titles + n_first, G_N_ELEMENTS(charts) - n_first,
                    CHART_HEIGHT);
}

static void
add_event_row(MyakuFlow *flow, const MyakuEvent *event)
{
  gboolean raises = myaku_event_raises_alarm(event);
  const MyakuColumn columns[] = {{0.1, MYAKU_TEXT_BODY},
                                 {0.12, MYAKU_TEXT_SMALL},
                                 {0.78, raises ? MYAKU_TEXT_STRONG : MYAKU_TEXT_BODY},
                                 {0}};
  g_autofree char *time = myaku_format_duration(event->time_s);
  g_autofree char *text = myaku_event_to_text(event, TRUE);
  const char *kind = g_str_equal(event->category, MYAKU_EVENT_ALARM)  ? _("Alarm")
                     : g_str_equal(event->category, MYAKU_EVENT_MARK) ? _("Mark")
                                                                      : _("Notice");

  myaku_flow_row(flow, columns, (const char *[]){time, kind, text});
}

void
myaku_report_add_events(MyakuFlow *flow, const MyakuReportData *data)
{
  const MyakuSubject *subject = data->subject;
  guint n_listed = 0, n_left_out = 0;

  myaku_flow_heading(flow, _("Alarms and Notes"), 30);
  myaku_flow_paragraph(flow, MYAKU_TEXT_BODY, subject->recording->notes);
  for (guint i = 0; i < subject->events->len; i++) {
    const MyakuEvent *event = &g_array_index(subject->events, MyakuEvent, i);

    if (g_str_equal(event->category, MYAKU_EVENT_GAIN))
      continue;
    if (n_listed++ < MAX_LISTED_EVENTS || g_str_equal(event->category, MYAKU_EVENT_MARK))
      add_event_row(flow, event);
    else
      n_left_out++;
  }

  g_autofree char *more =
      g_strdup_printf(_("Further events, to be seen in review: %u"), n_left_out);

  if (n_left_out > 0)
    myaku_flow_paragraph(flow, MYAKU_TEXT_STRONG, more);
  if (n_listed == 0)
    myaku_flow_paragraph(flow, MYAKU_TEXT_BODY, _("No alarm or mark was recorded."));
  if (subject->recording->origin == MYAKU_ORIGIN_FILE)
    myaku_flow_paragraph(
        flow, MYAKU_TEXT_SMALL,
        _("A file raises alarms only when it is replayed, not when it is imported."));
}
