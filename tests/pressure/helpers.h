#pragma once

#include "analysis/analyzer.h"
#include "analysis/pressure/arrival-fit.h"

/* A pulse of about 1 high, `since_s` after its foot. */
double myaku_test_pulse(double since_s);

/* An analyzer with this calibration, or NULL, that has read nothing yet. */
MyakuAnalyzer *myaku_test_analyzer_new(MyakuSource *source, const MyakuArrivalFit *fit);
void myaku_test_calibrate(MyakuAnalyzer *analyzer, const MyakuArrivalFit *fit);
/* Reads on, and gives the results of that moment. */
MyakuResults *myaku_test_read_until(MyakuAnalyzer *analyzer, MyakuSource *source, double until_s);

MyakuSource *myaku_test_simulate(const char *scenario);
