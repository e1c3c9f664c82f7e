/* The parts of a visit's report. Each leaves itself out when it has nothing to say. */
#pragma once

#include "monitor/pressure/calibration.h"
#include "report/pdf/flow.h"
#include "report/subject.h"

/* The measures of one moment. */
typedef struct {
  double time_s;
  double values[MYAKU_N_MEASURES]; /* NAN where there was none */
} MyakuMoment;

typedef struct {
  const MyakuSubject *subject;
  MyakuReview *review;
  const MyakuMeasures *measures;
  GPtrArray *strips;
  GArray *moments; /* of MyakuMoment */
  guint moment_step_s;
  GPtrArray *cuffs;   /* MyakuCuffEntries taken during the recording */
  GArray *cvrr_trend; /* the patient's MyakuTrendPoints up to this visit; NULL if anonymous */
  MyakuCalibration *calibration;
  GArray *pressure_track;
} MyakuReportData;

void myaku_report_add_opening(MyakuFlow *flow, const MyakuReportData *data);
void myaku_report_add_summary(MyakuFlow *flow, const MyakuReportData *data);
void myaku_report_add_screening(MyakuFlow *flow, const MyakuReportData *data);
void myaku_report_add_strips(MyakuFlow *flow, const MyakuReportData *data);
void myaku_report_add_pressure(MyakuFlow *flow, const MyakuReportData *data);
void myaku_report_add_variability(MyakuFlow *flow, const MyakuReportData *data);
void myaku_report_add_trends(MyakuFlow *flow, const MyakuReportData *data);
void myaku_report_add_events(MyakuFlow *flow, const MyakuReportData *data);
void myaku_report_add_closing(MyakuFlow *flow, const MyakuReportData *data);

void myaku_report_add_figure_row(MyakuFlow *flow, const char *label, const char *value,
                                 const char *remark);
/* A row for each of these measures that applies: its name, value, and note or reason. */
void myaku_report_add_measure_rows(MyakuFlow *flow, const MyakuMeasures *measures,
                                   MyakuMeasureId first, MyakuMeasureId last);
/* The same in two columns, kept on one page. */
void myaku_report_add_measure_pairs(MyakuFlow *flow, const MyakuMeasures *measures,
                                    MyakuMeasureId first, MyakuMeasureId last);
/* The patient's name and id, or what stands in for them. */
const char *myaku_report_get_patient_name(const MyakuSubject *subject);
