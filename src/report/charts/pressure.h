/* The charts of blood pressure and pulse shape, for the window and the PDF alike. One with nothing
 * to show is empty, never NULL. */
#pragma once

#include "analysis/pressure/shape-stage.h"
#include "monitor/pressure/calibration.h"
#include "report/chart.h"

/* The readings against arrival time, with both lines and their uncertainty. `arrival_s` marks the
 * present arrival time, unless it is 0. */
MyakuChart *myaku_calibration_chart_new(const MyakuCalibration *calibration, double arrival_s);
/* MyakuPressurePoints over time, with those of the MyakuCuffEntries that are of this recording. */
MyakuChart *myaku_pressure_chart_new(const GArray *track, const GPtrArray *entries,
                                     gint64 recording_id);
/* The averaged beat or one of its derivatives, which have contour lines. */
MyakuChart *myaku_pulse_wave_chart_new(const MyakuShapeDetail *shape, MyakuWaveKind kind);
