/* The estimates over one recording, with its cuff readings. The past is analysed again on a thread
 * whenever the calibration changes; while the recording runs, new estimates are added as they come.
 */
#pragma once

#include "app/workspace.h"
#include "store/recordings.h"

#define MYAKU_TYPE_PRESSURE_TREND (myaku_pressure_trend_get_type())
G_DECLARE_FINAL_TYPE(MyakuPressureTrend, myaku_pressure_trend, MYAKU, PRESSURE_TREND, GtkBox)

void myaku_pressure_trend_attach(MyakuPressureTrend *self, MyakuWorkspace *workspace);
/* The recording may be NULL, like the patient's MyakuCuffEntries. */
void myaku_pressure_trend_load(MyakuPressureTrend *self, const MyakuRecording *recording,
                               GPtrArray *entries);
