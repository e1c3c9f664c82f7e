#include "analysis/pressure/regularity.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/rhythm/screening-stage.h"

#define LATEST_BEATS 30
#define MIN_CHANGES 3
/* The mean change from one interval to the next, as a share: about 0.2 in fibrillation. */
#define MAX_EVEN_CHANGE 0.08

MyakuRhythm
myaku_regularity_get_rhythm(const MyakuResults *results)
{
  const MyakuScreeningDetail *screening = myaku_results_get_detail(results, &myaku_screening_stage);

  return screening ? screening->rhythm : MYAKU_RHYTHM_UNKNOWN;
}

static gboolean
looks_uneven(const GArray *beats)
{
  double changes = 0;
  guint count = 0;

  for (guint i = MAX(beats->len, LATEST_BEATS + 1) - LATEST_BEATS; i < beats->len; i++) {
    double before_s;
    double after_s;

    if (myaku_beats_get_interval(beats, i - 1, &before_s) &&
        myaku_beats_get_interval(beats, i, &after_s)) {
      changes += fabs(after_s - before_s) / before_s;
      count++;
    }
  }
  return count >= MIN_CHANGES && changes > MAX_EVEN_CHANGE * count;
}

MyakuPhrase
myaku_regularity_get_objection(MyakuAnalyzer *analyzer, MyakuRhythm rhythm)
{
  const GArray *ecg = myaku_analyzer_get_beats(analyzer, MYAKU_SIGNAL_ECG);
  const GArray *pulse = myaku_analyzer_get_beats(analyzer, MYAKU_SIGNAL_PULSE);

  if (myaku_rhythm_is_irregular(rhythm))
    return MYAKU_PHRASE(N_("The rhythm is irregular"));
  if (rhythm == MYAKU_RHYTHM_UNKNOWN && looks_uneven(2 * ecg->len >= pulse->len ? ecg : pulse))
    return MYAKU_PHRASE(N_("The rhythm may be irregular"));
  return (MyakuPhrase){0};
}
