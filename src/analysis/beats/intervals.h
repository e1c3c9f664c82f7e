/* Turns the intervals that a sensor or a file gives into beats. */
#pragma once

#include "analysis/beats/cadence.h"
#include "core/packet.h"

/* All zeros is the start. */
typedef struct {
  MyakuCadence cadence; /* up to the beat before the last */
  double last_interval_s;
  gboolean last_doubtful;
} MyakuIntervals;

/* Appends the beat that ends the interval, and the one that starts it if that is not the last in
 * the list. The last beat's kind may change when the next interval comes. */
void myaku_intervals_take(MyakuIntervals *self, const MyakuPacket *packet, GArray *beats);
