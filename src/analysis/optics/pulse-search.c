#include "analysis/optics/pulse-search.h"

#include <math.h>

#include "analysis/optics/gain-rules.h"

/* The rest of the 5 s is for the sensor to obey. */
#define REVIEW_S 4.75
/* A change later than this before the review would leave it next to nothing to go by. */
#define BLIND_S 1.6
/* So many windows outweigh an odd beat. */
#define TELLING_WINDOWS 1.6
#define OUTWEIGHING_WINDOWS 3

/* Distances from the target. A level at the band's edge is as likely outside it as in it. */
#define PLAIN_MISS 0.23
#define BAND_MISS (MYAKU_BAND_HIGH - MYAKU_TARGET_LEVEL)
#define EDGE_MISS 0.12
/* A height errs by a share of itself, so there is less room above the target than below it. */
#define ROOM_ABOVE 0.04
#define ROOM_BELOW 0.07

gboolean
myaku_pulse_search_is_before_review(const MyakuPulseSearch *self, double now_s)
{
  return now_s < self->began_s + REVIEW_S;
}

static double
get_tolerance(const MyakuPulseSearch *self, double height, double now_s, double n_windows)
{
  if (self->reviewed)
    return n_windows > OUTWEIGHING_WINDOWS ? BAND_MISS : PLAIN_MISS;
  if (!myaku_pulse_search_is_before_review(self, now_s)) {
    if (self->moved)
      return height > MYAKU_TARGET_LEVEL ? ROOM_ABOVE : ROOM_BELOW;
    return self->from_saved ? BAND_MISS : EDGE_MISS;
  }
  if (!myaku_pulse_search_is_before_review(self, now_s + BLIND_S))
    return PLAIN_MISS;
  return self->moved || n_windows > TELLING_WINDOWS ? BAND_MISS : PLAIN_MISS;
}

gboolean
myaku_pulse_search_rejects(const MyakuPulseSearch *self, double height, double now_s,
                           double n_windows)
{
  return fabs(height - MYAKU_TARGET_LEVEL) > get_tolerance(self, height, now_s, n_windows);
}
