#include "analysis/beats/intervals.h"

#include <math.h>

/* No heart beats faster. */
#define SHORTEST_S 0.2
/* An interval that starts further than this from the last beat does not follow on from it. */
#define JOIN_TOLERANCE_S 0.15

static MyakuBeatKind
judge_last(const MyakuIntervals *self, double next_s)
{
  return self->last_doubtful ? MYAKU_BEAT_DOUBTFUL
                             : myaku_cadence_judge(&self->cadence, self->last_interval_s, next_s);
}

static void
append(MyakuIntervals *self, GArray *beats, MyakuBeat beat, double interval_s, gboolean doubtful)
{
  if (beats->len > 0) {
    MyakuBeat *last = myaku_beats_at(beats, beats->len - 1);

    last->kind = judge_last(self, doubtful ? 0 : interval_s);
    myaku_cadence_learn(&self->cadence, self->last_doubtful ? 0 : self->last_interval_s,
                        last->kind);
  }
  self->last_interval_s = interval_s;
  self->last_doubtful = doubtful;
  beat.kind = judge_last(self, 0);
  beat.quality = doubtful ? 0 : 1;
  g_array_append_val(beats, beat);
}

void
myaku_intervals_take(MyakuIntervals *self, const MyakuPacket *packet, GArray *beats)
{
  double interval_s = packet->value / 1000;
  double start_s = packet->time_s - interval_s;
  MyakuBeat last =
      beats->len > 0 ? *myaku_beats_at(beats, beats->len - 1) : (MyakuBeat){.time_s = -INFINITY};
  MyakuBeat beat = {.time_s = packet->time_s};

  if (!isfinite(interval_s) || interval_s <= 0 || packet->time_s <= last.time_s)
    return;
  if (start_s > last.time_s + JOIN_TOLERANCE_S) {
    append(self, beats, (MyakuBeat){.time_s = start_s, .after_gap = beats->len > 0}, 0, FALSE);
  } else {
    /* The sensor's own figure is exact, and the time at which it arrived is not. */
    beat.lead_s = (float)(start_s - (last.time_s - last.lead_s));
    if (fabs(start_s - last.time_s) > JOIN_TOLERANCE_S)
      beat = (MyakuBeat){.time_s = packet->time_s, .after_gap = TRUE};
  }
  append(self, beats, beat, beat.after_gap ? 0 : interval_s,
         g_strcmp0(packet->name, MYAKU_DOUBTFUL) == 0 || interval_s < SHORTEST_S ||
             interval_s > MYAKU_LONGEST_INTERVAL_S);
}
