/* The estimates from arrival time over a recording: a GArray of MyakuPressurePoints. */
#pragma once

#include "analysis/pressure/arrival-stage.h"
#include "core/source.h"
#include "store/store.h"

#define MYAKU_TRACK_STEP_S 5

GArray *myaku_pressure_track_new(void);
/* Call it at each second of an analysis. */
void myaku_pressure_track_follow(GArray *track, MyakuAnalyzer *analyzer);

/* Analyses a stored recording with today's calibration. `after_exercise` treats all of it as a
 * recovery from exercise. The results of the whole recording are given too, if they are wanted. */
GArray *myaku_pressure_track_read(MyakuStore *store, gint64 recording_id, gboolean after_exercise,
                                  MyakuResults **results, const MyakuProgress *progress,
                                  GError **error);
