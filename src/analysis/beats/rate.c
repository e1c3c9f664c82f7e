#include "analysis/beats/rate.h"

/* The rate of the moment is that of these last seconds, but of no fewer intervals than this. */
#define RECENT_S 6.0
#define RECENT_INTERVALS 3
/* Nothing older counts, however few the intervals. */
#define OLDEST_S 15.0
#define LEAST_INTERVALS 2
#define QUALITY_BEATS 5

static void
add_interval(MyakuTally *self, const GArray *beats, guint index)
{
  double interval_s;

  if (!myaku_beats_get_interval(beats, index, &interval_s) || interval_s <= 0)
    return;

  gboolean doubtful = myaku_beats_at(beats, index)->kind == MYAKU_BEAT_DOUBTFUL ||
                      myaku_beats_at(beats, index - 1)->kind == MYAKU_BEAT_DOUBTFUL;
  MyakuIntervalSum *sum = doubtful ? &self->doubtful : &self->sure;

  sum->duration_s += interval_s;
  sum->count++;
}

void
myaku_tally_add(MyakuTally *self, const GArray *beats, double until_s)
{
  guint first = beats->len;

  while (first > 0 &&
         (self->n_beats == 0 || myaku_beats_at(beats, first - 1)->time_s > self->last_s))
    first--;
  for (guint i = first; i < beats->len && myaku_beats_at(beats, i)->time_s < until_s; i++) {
    add_interval(self, beats, i);
    self->quality_sum += myaku_beats_at(beats, i)->quality;
    self->n_beats++;
    self->last_s = myaku_beats_at(beats, i)->time_s;
  }
}

/* A few doubtful intervals are left out. Where they are many, as in movement, the rest would not
 * stand for the whole. */
gboolean
myaku_tally_get_rate(const MyakuTally *self, double *rate_bpm)
{
  MyakuIntervalSum sum = self->sure;

  if (2 * self->doubtful.count > sum.count) {
    sum.duration_s += self->doubtful.duration_s;
    sum.count += self->doubtful.count;
  }
  if (sum.count > 0)
    *rate_bpm = 60 * (double)sum.count / sum.duration_s;
  return sum.count > 0;
}

gboolean
myaku_beats_get_recent_rate(const GArray *beats, double *rate_bpm)
{
  MyakuTally tally = {0};

  for (guint i = beats->len; i-- > 0;) {
    double age_s = myaku_beats_at(beats, beats->len - 1)->time_s - myaku_beats_at(beats, i)->time_s;

    if (age_s > (tally.sure.count + tally.doubtful.count < RECENT_INTERVALS ? OLDEST_S : RECENT_S))
      break;
    add_interval(&tally, beats, i);
  }
  return tally.sure.count + tally.doubtful.count >= LEAST_INTERVALS &&
         myaku_tally_get_rate(&tally, rate_bpm);
}

double
myaku_beats_get_recent_quality(const GArray *beats)
{
  guint count = MIN(beats->len, QUALITY_BEATS);
  double quality = 0;

  for (guint i = beats->len - count; i < beats->len; i++)
    quality += myaku_beats_at(beats, i)->quality / (double)count;
  return quality;
}
