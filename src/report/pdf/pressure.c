/* Blood pressure: the cuff's readings, the estimates, and how far they can be trusted. */
#include <glib/gi18n-lib.h>

#include "core/calendar.h"
#include "monitor/pressure/cuff-log.h"
#include "monitor/pressure/pairing.h"
#include "report/charts/pressure.h"
#include "report/pdf/sections.h"

#define CHART_HEIGHT 135.0

static void
add_cuff_row(MyakuFlow *flow, const MyakuCuffEntry *entry)
{
  g_autofree char *time = myaku_format_duration(entry->at_s);
  g_autofree char *label = g_strdup_printf(_("Cuff, at %s"), time);
  g_autofree char *value = g_strdup_printf("%.0f/%.0f mmHg", entry->reading.systolic_mmhg,
                                           entry->reading.diastolic_mmhg);
  g_autofree char *circumstances = myaku_cuff_describe_circumstances(entry);
  g_autofree char *use = myaku_cuff_describe_use(entry);
  g_autofree char *remark = g_strconcat(circumstances, *circumstances ? " · " : "", use, NULL);

  myaku_report_add_figure_row(flow, label, value, remark);
}

static void
add_last_reading(MyakuFlow *flow, const MyakuCuffReading *reading)
{
  g_autofree char *time = myaku_format_moment(reading->taken_unix_s);
  g_autofree char *value =
      g_strdup_printf("%.0f/%.0f mmHg", reading->systolic_mmhg, reading->diastolic_mmhg);

  myaku_report_add_figure_row(flow, _("Latest cuff reading"), value, time);
}

static void
add_calibration(MyakuFlow *flow, const MyakuReportData *data)
{
  g_autofree char *basis = myaku_calibration_describe(data->calibration);
  g_autofree char *errors = myaku_calibration_describe_errors(data->calibration);

  myaku_flow_charts(flow,
                    (MyakuChart *[]){myaku_pressure_chart_new(data->pressure_track, data->cuffs,
                                                              data->subject->recording->id),
                                     myaku_calibration_chart_new(data->calibration, 0)},
                    (const char *[]){_("Estimates Over Time"), _("Calibration")}, 2, CHART_HEIGHT);
  myaku_flow_paragraph(flow, MYAKU_TEXT_BODY, basis);
  myaku_flow_paragraph(flow, MYAKU_TEXT_BODY, errors);
}

void
myaku_report_add_pressure(MyakuFlow *flow, const MyakuReportData *data)
{
  const MyakuCuffEntry *last = data->calibration->last;
  gboolean any = data->cuffs->len > 0;

  for (MyakuMeasureId id = MYAKU_MEASURE_PAT; id <= MYAKU_MEASURE_OSCILLOMETRIC_MEAN; id++)
    any |= myaku_measure_applies(&data->measures->of[id]);
  if (!any)
    return;
  myaku_flow_heading(flow, _("Blood Pressure and Pulse Shape"), 60);
  for (guint i = 0; i < data->cuffs->len; i++)
    add_cuff_row(flow, g_ptr_array_index(data->cuffs, i));
  if (last && last->recording_id != data->subject->recording->id)
    add_last_reading(flow, &last->reading);
  myaku_report_add_measure_rows(flow, data->measures, MYAKU_MEASURE_PAT,
                                MYAKU_MEASURE_OSCILLOMETRIC_MEAN);
  flow->y += 4;
  myaku_flow_paragraph(flow, MYAKU_TEXT_SMALL,
                       _("Only the cuff measures pressure. The other pressures are estimates, with "
                         "their typical error after ±: confirm them with a cuff before acting."));
  /* The calibration is of arrival time, and says nothing of the other estimates. */
  if (data->calibration->has_fit && data->measures->of[MYAKU_MEASURE_ESTIMATED_SYSTOLIC].has_value)
    add_calibration(flow, data);
}
