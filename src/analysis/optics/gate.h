/* Windows for the pulse's level that follow the ECG: from each R peak to 70% of the R-R interval,
 * shifted if the sensor delays one channel against the other. */
#pragma once

#include "core/beat.h"

typedef struct {
  double beat_s; /* the R peak */
  double from_s, to_s;
} MyakuGate;

/* The median of the last few intervals; 0 if the newest beat is too old or too lonely for that. */
double myaku_gate_get_beat_s(const GArray *beats, double now_s);
/* Whether the last ten intervals are all near that one. */
gboolean myaku_gate_is_regular(const GArray *beats, double beat_s);
/* The window of the first beat after `after_s`. FALSE if there is none yet, or no pulse to tell the
 * delay by. */
gboolean myaku_gate_find(const GArray *ecg, const GArray *pulse, double after_s, double now_s,
                         MyakuGate *gate);
