#pragma once

#include "report/chart.h"

/* An axis of dates that suits visits, however few. */
MyakuAxis myaku_trend_axis(void);

/* Adds MyakuTrendPoints. Simulated and replayed visits get markers and legends of their own, and no
 * line joins them to real ones. */
void myaku_chart_add_trend(MyakuChart *chart, const GArray *trend, MyakuInk ink);
