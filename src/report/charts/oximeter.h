#pragma once

#include "monitor/optics/oximeter.h"
#include "report/chart.h"

/* SpO2 against p: the generic line, the sensor's table and its reference readings. */
MyakuChart *myaku_oximeter_chart_new(const MyakuOximeter *oximeter);
