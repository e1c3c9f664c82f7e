#include "analysis/optics/gate.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

#define WINDOW_SHARE 0.7
#define N_RECENT 5
/* In an irregular rhythm the beats differ so much that fixed windows give the steadier level. */
#define REGULAR_SHARE 0.2
#define STALE_S 3.0
/* An undelayed pulse peaks in this part of the beat, with its foot inside the window too. */
#define EARLIEST_PEAK 0.3
#define LATEST_PEAK 0.6

static gboolean
is_fresh(const GArray *beats, double now_s)
{
  return beats->len > 0 && myaku_beats_at(beats, beats->len - 1)->time_s > now_s - STALE_S;
}

double
myaku_gate_get_beat_s(const GArray *beats, double now_s)
{
  double intervals_s[N_RECENT];
  guint count = 0;

  if (!is_fresh(beats, now_s))
    return 0;
  for (guint i = beats->len - MIN(beats->len, N_RECENT); i < beats->len; i++)
    count += myaku_beats_get_interval(beats, i, &intervals_s[count]);
  return count > 1 ? gsl_stats_median(intervals_s, 1, count) : 0;
}

/* From R peak to pulse peak. A delay of a whole beat more makes no difference here. */
static gboolean
get_lag(const GArray *ecg, const GArray *pulse, double *lag_s)
{
  double lags_s[N_RECENT];
  guint count = 0;

  for (guint i = pulse->len - MIN(pulse->len, N_RECENT); i < pulse->len; i++) {
    double peak_s = myaku_beats_at(pulse, i)->time_s;
    guint next = myaku_beats_find(ecg, peak_s);

    if (next > 0)
      lags_s[count++] = peak_s - myaku_beats_at(ecg, next - 1)->time_s;
  }
  /* An odd count, so that the median is one of the lags even where they wrap round. */
  if (count > 0)
    *lag_s = gsl_stats_median(lags_s, 1, count - 1 + count % 2);
  return count > 0;
}

gboolean
myaku_gate_is_regular(const GArray *beats, double beat_s)
{
  double interval_s;

  for (guint i = beats->len - MIN(beats->len, 2 * N_RECENT); i < beats->len; i++)
    if (myaku_beats_get_interval(beats, i, &interval_s) &&
        fabs(interval_s - beat_s) > REGULAR_SHARE * beat_s)
      return FALSE;
  return beat_s > 0;
}

gboolean
myaku_gate_find(const GArray *ecg, const GArray *pulse, double after_s, double now_s,
                MyakuGate *gate)
{
  guint index = myaku_beats_find(ecg, nextafter(after_s, INFINITY));
  double interval_s, lag_s;

  if (index + 1 >= ecg->len || !is_fresh(pulse, now_s) || !get_lag(ecg, pulse, &lag_s))
    return FALSE;
  gate->beat_s = myaku_beats_at(ecg, index)->time_s;
  interval_s = fmin(myaku_beats_at(ecg, index + 1)->time_s - gate->beat_s, STALE_S);
  gate->from_s = gate->beat_s;
  if (lag_s < EARLIEST_PEAK * interval_s || lag_s > LATEST_PEAK * interval_s)
    gate->from_s += lag_s - (EARLIEST_PEAK + LATEST_PEAK) / 2 * interval_s;
  gate->to_s = gate->from_s + WINDOW_SHARE * interval_s;
  return gate->to_s <= now_s;
}
