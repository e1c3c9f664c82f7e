#include "analysis/beats/judge.h"

#include <math.h>

#include "analysis/beats/spans.h"

/* Polarity: upright is presumed, and once beats are known it takes more to turn it. */
#define FIRST_LEAN_TO_INVERT (-0.1)
#define LEAN_TO_TURN 0.25
#define LEAN_MEMORY 12

/* A signal is first believed when its beats have this mean quality, and more if they are few
 * or have no rhythm, since noise of a narrow band also makes waves that look alike. */
#define QUALITY_TO_BELIEVE 0.6
#define ORDERLY_CHANGE 0.05
#define DISORDERLY_CHANGE 0.2
#define QUALITY_FOR_DISORDER 0.22
#define QUALITY_FOR_FEW 0.25
/* It stays believed this long after a clear beat, wherever the quality around is above the least.
 */
#define BELIEF_S 6.0
#define CLEAR_QUALITY 0.85
#define LEAST_QUALITY 0.3
#define QUALITY_REACH 3
#define DOUBTFUL_QUALITY 0.35

/* An outline is odd when it is this many times further from the template than normal ones are,
 * within these limits of correlation. */
#define ODD_RATIO 5.0
#define ODD_LIKENESS_LOW 0.6
#define ODD_LIKENESS_HIGH 0.8
#define WIDE_RATIO 1.5
#define LIKENESS_MEMORY_BEATS 16
/* Early beats count for less, so that in bigeminy the others make the usual template. */
#define EARLY_SHARE 0.9
#define EARLY_WEIGHT 0.3

/* A beat this near to a span is not timed reliably. */
#define SPAN_MARGIN_S 0.08
/* A change of gain breaks an interval only if it is long enough to hide a beat. */
#define HIDING_RATIO 1.4
#define LEAST_PERIOD_SHARE 0.55
#define LINE_QUALITY 0.3F
#define HEIGHTS_TO_EXPECT 4

/* The chosen candidates of the open seconds. */
typedef struct {
  MyakuChoice chosen[MYAKU_MAX_CHOSEN];
  double qualities[MYAKU_MAX_CHOSEN];
  guint count;
  gboolean orderly;
  gboolean sudden;     /* they rise out of a calm, as no swing of the arm does */
  gboolean believable; /* on their own, with no help from the past */
} Sequence;

void
myaku_judge_init(MyakuJudge *self, const MyakuFinder *finder, gpointer finder_state,
                 const GArray *spans)
{
  *self = (MyakuJudge){
      .finder = finder,
      .finder_state = finder_state,
      .spans = spans,
      .settled_s = -INFINITY,
      .sign = 1,
      .usual_likeness = 0.95,
      .last_beat_s = -INFINITY,
      .last_clear_s = -INFINITY,
  };
}

/* Tall candidates have by far the most say. */
static double
find_lean(const GArray *candidates)
{
  double sum = 0;
  double total = 0;

  for (guint i = 0; i < candidates->len; i++) {
    const MyakuCandidate *candidate = &g_array_index(candidates, MyakuCandidate, i);
    double weight = candidate->height * candidate->height * candidate->height;

    sum += weight * candidate->lean;
    total += weight;
  }
  return total > 0 ? sum / total : 0;
}

static void
choose_sign(MyakuJudge *self, double lean)
{
  int sign = self->sign;

  if (self->n_leans == 0)
    sign = lean < FIRST_LEAN_TO_INVERT ? -1 : 1;
  else if (sign * self->lean < -LEAN_TO_TURN)
    sign = -sign;
  if (sign != self->sign) {
    self->sign = sign;
    self->templates = (MyakuTemplates){0};
    self->heights = (MyakuRecent){0};
    self->broken = TRUE;
  }
}

static double
get_steady_time_s(const Sequence *sequence, guint index)
{
  return sequence->chosen[index].candidate->time_s - sequence->chosen[index].candidate->lead_s;
}

/* The mean change from one interval to the next, as a share. */
static double
find_disorder(const Sequence *sequence)
{
  double sum = 0;

  for (guint i = 2; i < sequence->count; i++) {
    double before_s = get_steady_time_s(sequence, i - 1) - get_steady_time_s(sequence, i - 2);
    double after_s = get_steady_time_s(sequence, i) - get_steady_time_s(sequence, i - 1);

    sum += fabs(after_s - before_s) / MAX(after_s, before_s);
  }
  return sequence->count > 2 ? sum / (sequence->count - 2) : 0;
}

/* Each is compared with the two to either side, so that alternating outlines find their like. */
static void
assess(const MyakuJudge *self, Sequence *sequence)
{
  double likenesses[MYAKU_MAX_CHOSEN];
  double sum = 0;
  double lean = 0;

  for (guint i = 0; i < sequence->count; i++) {
    likenesses[i] = sequence->chosen[i].familiarity;
    for (guint j = i > 2 ? i - 2 : 0; j < i; j++) {
      double likeness = myaku_shape_compare(&sequence->chosen[i].candidate->shape,
                                            &sequence->chosen[j].candidate->shape);

      likenesses[i] = MAX(likenesses[i], likeness);
      likenesses[j] = MAX(likenesses[j], likeness);
    }
  }
  for (guint i = 0; i < sequence->count; i++) {
    sequence->qualities[i] =
        self->finder->get_quality(sequence->chosen[i].candidate, likenesses[i]);
    sum += sequence->qualities[i];
    lean += fabs(sequence->chosen[i].candidate->lean);
  }

  double disorder = myaku_ramp(find_disorder(sequence), ORDERLY_CHANGE, DISORDERLY_CHANGE);
  double needed = QUALITY_TO_BELIEVE + QUALITY_FOR_DISORDER * disorder;

  sequence->orderly = disorder < 0.5 && sequence->count > 2;
  sequence->sudden = lean > 0.5 * sequence->count;
  sequence->believable = sum >= needed * sequence->count + QUALITY_FOR_FEW &&
                         lean >= disorder * self->finder->least_lean * sequence->count;
}

static void
choose(const MyakuJudge *self, GArray *candidates, double known_s, Sequence *sequence)
{
  MyakuExpectation expected = {
      .sign = self->sign,
      .height = self->heights.count >= HEIGHTS_TO_EXPECT
                    ? myaku_recent_get_quantile(&self->heights, 0.3)
                    : 0,
      .interval_s = myaku_recent_get_median(&self->cadence.intervals_s),
      .period_s = self->movement.steady ? 1 / self->movement.hz : 0,
      .regularity = myaku_cadence_get_regularity(&self->cadence),
      .templates = &self->templates,
      .last_beat_s = self->last_beat_s,
      .last_interval_s = self->last_interval_s,
      .from_s = self->settled_s,
      .until_s = known_s,
  };

  sequence->count =
      myaku_select_beats(self->finder, self->finder_state, candidates, &expected, sequence->chosen);
  assess(self, sequence);
}

static double
get_weight(double interval_s, double usual_s)
{
  return interval_s > 0 && interval_s < EARLY_SHARE * usual_s ? EARLY_WEIGHT : 1;
}

/* The first beats are judged by those that follow them. */
static void
seed_templates(MyakuJudge *self, const Sequence *sequence)
{
  guint last = sequence->count - 1;
  double mean_s =
      (get_steady_time_s(sequence, last) - get_steady_time_s(sequence, 0)) / MAX(last, 1);

  for (guint i = 0; i <= last; i++) {
    double interval_s =
        i > 0 ? get_steady_time_s(sequence, i) - get_steady_time_s(sequence, i - 1) : mean_s / 2;

    myaku_templates_learn(&self->templates, &sequence->chosen[i].candidate->shape,
                          get_weight(interval_s, mean_s));
  }
}

static gboolean
is_believed(const MyakuJudge *self, const Sequence *sequence, guint index)
{
  guint end = MIN(index + QUALITY_REACH + 1, sequence->count);
  double quality = sequence->qualities[index];
  double ahead = 0;

  for (guint i = index; i < end; i++)
    ahead += sequence->qualities[i] / (end - index);
  if (get_steady_time_s(sequence, index) - self->last_clear_s > BELIEF_S)
    return sequence->believable && MIN(quality * 2, ahead) >= LEAST_QUALITY;
  return quality >= CLEAR_QUALITY || (ahead + self->past_quality) / 2 >= LEAST_QUALITY;
}

/* The interval between two times, or 0 if beats may be missing in it. */
static double
get_interval_s(const MyakuJudge *self, double from_s, double until_s)
{
  guint spans = myaku_spans_find(self->spans, from_s, until_s);
  double interval_s = until_s - from_s;

  if (isinf(interval_s) || spans & (MYAKU_SPAN_GAP | MYAKU_SPAN_DETACHED))
    return 0;
  if (spans & MYAKU_SPAN_STEP &&
      interval_s > HIDING_RATIO * myaku_recent_get_median(&self->cadence.intervals_s))
    return 0;
  return interval_s;
}

static MyakuBeatKind
classify(MyakuJudge *self, const MyakuCandidate *candidate, double quality, double interval_s,
         double next_s)
{
  MyakuBeatKind by_time = myaku_cadence_judge(&self->cadence, interval_s, next_s);
  double likeness =
      myaku_shape_compare(&self->templates.shapes[self->templates.usual], &candidate->shape);
  double bluntness = fabs(candidate->amplitude) / candidate->height;
  double odd_below =
      CLAMP(1 - ODD_RATIO * (1 - self->usual_likeness), ODD_LIKENESS_LOW, ODD_LIKENESS_HIGH);

  if (myaku_spans_find(self->spans, candidate->time_s - candidate->lead_s - SPAN_MARGIN_S,
                       candidate->time_s + SPAN_MARGIN_S))
    return MYAKU_BEAT_DOUBTFUL;
  if (likeness >= odd_below) {
    self->usual_likeness += (likeness - self->usual_likeness) / LIKENESS_MEMORY_BEATS;
    self->usual_bluntness += (bluntness - self->usual_bluntness) /
                             (self->usual_bluntness > 0 ? LIKENESS_MEMORY_BEATS : 1);
    return by_time;
  }
  /* An odd complex that is on time and narrow is a change of posture or of lead, unless it is
   * noise. */
  if (self->finder->shape_tells_origin) {
    if (by_time == MYAKU_BEAT_ECTOPIC ||
        (self->usual_bluntness > 0 && bluntness > WIDE_RATIO * self->usual_bluntness) ||
        myaku_cadence_is_hasty(&self->cadence, interval_s, next_s))
      return MYAKU_BEAT_ECTOPIC;
    return quality >= DOUBTFUL_QUALITY ? by_time : MYAKU_BEAT_DOUBTFUL;
  }
  return by_time == MYAKU_BEAT_ECTOPIC && self->past_quality >= CLEAR_QUALITY ? MYAKU_BEAT_ECTOPIC
                                                                              : MYAKU_BEAT_DOUBTFUL;
}

static MyakuBeat
accept(MyakuJudge *self, const Sequence *sequence, guint index)
{
  MyakuCandidate aligned = *sequence->chosen[index].candidate;
  const MyakuCandidate *candidate = &aligned;

  if (self->finder->align)
    self->finder->align(self->finder_state, &aligned,
                        &self->templates.shapes[self->templates.usual]);

  double quality = sequence->qualities[index];
  double time_s = candidate->time_s - candidate->lead_s;
  double interval_s = self->broken ? 0 : get_interval_s(self, self->last_beat_s, time_s);
  double next_s = index + 1 < sequence->count
                      ? get_interval_s(self, time_s, get_steady_time_s(sequence, index + 1))
                      : 0;
  MyakuBeat beat = {
      .time_s = MAX(candidate->time_s, 0),
      .lead_s = (float)candidate->lead_s,
      .amplitude = (float)candidate->amplitude,
      .quality = (float)quality,
      .kind = classify(self, candidate, quality, interval_s, next_s),
      .after_gap = interval_s == 0 && isfinite(self->last_beat_s),
  };

  if (quality >= DOUBTFUL_QUALITY) {
    myaku_templates_learn(
        &self->templates, &candidate->shape,
        get_weight(interval_s, myaku_recent_get_median(&self->cadence.intervals_s)));
    myaku_recent_add(&self->heights, candidate->height);
  }
  if (quality >= CLEAR_QUALITY || sequence->believable)
    self->last_clear_s = time_s;
  myaku_cadence_learn(&self->cadence, interval_s, beat.kind);
  self->last_beat_s = time_s;
  self->last_amplitude = beat.amplitude;
  self->last_interval_s = interval_s;
  self->broken = FALSE;
  return beat;
}

/* These are not single beats but the steady rhythm under them, so they count only for the rate. */
static void
take_beats_from_line(MyakuJudge *self, double until_s, GArray *beats)
{
  double period_s = 1 / self->movement.hz;

  for (;;) {
    double after_s =
        MAX(self->last_beat_s + LEAST_PERIOD_SHARE * period_s, self->settled_s - period_s / 2);
    double time_s = myaku_movement_get_beat_s(&self->movement, after_s, self->sign);

    if (time_s >= until_s)
      return;

    double interval_s = self->broken || time_s - self->last_beat_s > 2 * period_s
                            ? 0
                            : get_interval_s(self, self->last_beat_s, time_s);
    MyakuBeat beat = {
        .time_s = time_s,
        .amplitude = self->last_amplitude,
        .quality = LINE_QUALITY,
        .kind = MYAKU_BEAT_DOUBTFUL,
        .after_gap = interval_s == 0 && isfinite(self->last_beat_s),
    };

    g_array_append_val(beats, beat);
    myaku_cadence_learn(&self->cadence, interval_s, beat.kind);
    self->last_beat_s = self->last_clear_s = time_s;
    self->last_interval_s = interval_s;
    self->broken = FALSE;
  }
}

static void
take_chosen_beats(MyakuJudge *self, const Sequence *sequence, double until_s, GArray *beats)
{
  for (guint i = 0; i < sequence->count && sequence->chosen[i].candidate->near_s < until_s; i++) {
    if (is_believed(self, sequence, i)) {
      MyakuBeat beat = accept(self, sequence, i);

      g_array_append_val(beats, beat);
    } else {
      self->broken = TRUE;
    }
    self->past_quality += (sequence->qualities[i] - self->past_quality) / QUALITY_REACH;
  }
}

static void
learn_from(MyakuJudge *self, const Sequence *sequence, double lean)
{
  guint last = sequence->count - 1;

  self->n_leans = MIN(self->n_leans + 1, LEAN_MEMORY);
  self->lean += (lean - self->lean) / self->n_leans;
  if (myaku_templates_are_empty(&self->templates))
    seed_templates(self, sequence);
  if (sequence->orderly)
    myaku_movement_confirm(&self->movement,
                           last /
                               (get_steady_time_s(sequence, last) - get_steady_time_s(sequence, 0)),
                           sequence->sudden);
}

void
myaku_judge_rule(MyakuJudge *self, GArray *candidates, double until_s, double known_s,
                 GArray *beats)
{
  double lean = find_lean(candidates);
  Sequence sequence;

  if (until_s <= self->settled_s)
    return;
  choose_sign(self, lean);
  choose(self, candidates, known_s, &sequence);
  self->moving = (sequence.believable || self->settled_s - self->last_clear_s < 20.0) &&
                 myaku_movement_prevails(&self->movement, sequence.believable && sequence.sudden);
  if (self->moving) {
    take_beats_from_line(self, MIN(until_s, known_s), beats);
  } else {
    if (sequence.believable)
      learn_from(self, &sequence, lean);
    take_chosen_beats(self, &sequence, until_s, beats);
  }
  self->settled_s = until_s;
}
