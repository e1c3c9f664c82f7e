/* The charts of the screening, for the window and the PDF alike. One with nothing to show is empty,
 * never NULL. */
#pragma once

#include "analysis/rhythm/hrv-stage.h"
#include "analysis/rhythm/screening-stage.h"
#include "report/chart.h"

/* With `screening`, which may be NULL, the intervals that gave CVR-R are shaded. */
MyakuChart *myaku_interval_chart_new(const MyakuHrvDetail *hrv,
                                     const MyakuScreeningDetail *screening);
MyakuChart *myaku_spectrum_chart_new(const MyakuHrvDetail *hrv);
MyakuChart *myaku_poincare_chart_new(const MyakuHrvDetail *hrv);
/* A patient's CVR-R from visit to visit (MyakuTrendPoints), against the norm for their age. */
MyakuChart *myaku_cvrr_chart_new(const GArray *trend, const MyakuPerson *person);
