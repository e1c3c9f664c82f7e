/* Passes on the numbers that a device works out for itself, labelled as the device's, and the
 * skin temperature. A device's SpO2 comes before ours, since it has its maker's calibration; its
 * other numbers serve only where the waveforms give none. While no data comes, it
 * blanks every number of the moment. */
#pragma once

#include "analysis/stage.h"

extern const MyakuStage myaku_readings_stage;
