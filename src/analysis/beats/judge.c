#include "analysis/beats/judge.h"

#include <math.h>

#include "analysis/beats/sequence.h"
#include "analysis/beats/spans.h"

/* Polarity: upright is presumed, and once beats are known it takes more to turn it. */
#define FIRST_LEAN_TO_INVERT (-0.1)
#define LEAN_MEMORY 12

/* Once believed, a signal stays so for this long after a clear beat, wherever the beats within
 * reach have the least quality. */
#define BELIEF_S 6.0
#define CLEAR_QUALITY 0.85
#define LEAST_QUALITY 0.3
#define QUALITY_REACH 3
#define DOUBTFUL_QUALITY 0.35
/* Noise in a narrow band passes for beats now and then, but not on average over this many. */
#define MERIT_MEMORY 8
#define LEAST_MERIT (-0.03)

/* An outline is odd when it is this many times further from the template than normal ones are.
 * Below the first correlation it always is, above the second only if the beat is also early. */
#define ODD_RATIO 5.0
#define ODD_LIKENESS_LOW 0.6
#define ODD_LIKENESS_HIGH 0.8
/* A very odd complex that is this much broader than usual, and is not just noise, is ventricular
 * even when on time. */
#define BROAD_RATIO 1.3
#define BROAD_QUALITY 0.6
/* Breathing seldom makes a complex this much taller than usual, and never that much. */
#define TALL_RATIO 1.6
#define TOWERING_RATIO 2.5
#define FIRST_LIKENESS 0.95
#define LIKENESS_MEMORY_BEATS 16
/* Early beats count for less, so that in bigeminy the others make the usual template. */
#define EARLY_SHARE 0.9
#define LESSER_WEIGHT 0.3

/* A beat this near to a span is not timed reliably. */
#define SPAN_MARGIN_S 0.08
/* A change of gain breaks an interval only if it is long enough to hide a beat. */
#define HIDING_RATIO 1.4
#define AFTER_LOSS_S 0.5
/* The expected height is that of the smaller beats, since ectopic ones may be far taller. */
#define HEIGHTS_TO_EXPECT 4
#define HEIGHT_QUANTILE 0.3

/* The first beat from the line in the spectrum comes this share of a period after the last one. */
#define LEAST_PERIOD_SHARE 0.55
#define SPOTLESS_QUALITY 0.94
#define IN_STEP_SHARE 0.07
#define LINE_QUALITY 0.3F
/* Beats of less quality are buried in noise, and a convincing line is a better guide. */
#define BURIED_QUALITY 0.5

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
      .usual_likeness = FIRST_LIKENESS,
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
  else if (sign * self->lean < -self->finder->lean_to_turn)
    sign = -sign;
  /* A finder that aligns its beats keeps to the same peak, whichever side is now the taller. */
  if (sign != self->sign && !self->finder->align) {
    self->templates = (MyakuTemplates){0};
    self->heights = (MyakuRecent){0};
    self->broken = TRUE;
  }
  self->sign = sign;
}

static void
choose(const MyakuJudge *self, GArray *candidates, double known_s, MyakuSequence *sequence)
{
  MyakuExpectation expected = {
      .sign = self->sign,
      .height = self->heights.count >= HEIGHTS_TO_EXPECT
                    ? myaku_recent_get_quantile(&self->heights, HEIGHT_QUANTILE)
                    : 0,
      .breadth = self->usual_breadth,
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
}

static double
get_weight(double interval_s, double usual_s)
{
  return interval_s > 0 && interval_s < EARLY_SHARE * usual_s ? LESSER_WEIGHT : 1;
}

/* The first beats are judged by those that follow them. */
static void
seed_templates(MyakuJudge *self, const MyakuSequence *sequence)
{
  double mean_s = myaku_sequence_get_mean_interval_s(sequence);

  for (guint i = 0; i < sequence->count; i++) {
    double interval_s =
        i > 0 ? myaku_sequence_get_time_s(sequence, i) - myaku_sequence_get_time_s(sequence, i - 1)
              : mean_s / 2;

    myaku_templates_learn(&self->templates, &sequence->chosen[i].candidate->shape,
                          get_weight(interval_s, mean_s));
  }
}

static gboolean
is_believed(const MyakuJudge *self, const MyakuSequence *sequence, guint index)
{
  guint end = MIN(index + QUALITY_REACH + 1, sequence->count);
  double quality = sequence->qualities[index];
  double time_s = myaku_sequence_get_time_s(sequence, index);
  double peak_s = sequence->chosen[index].candidate->time_s;
  double ahead = 0;

  /* A peak well inside a gap was not seen. */
  if (myaku_spans_find(self->spans, peak_s, peak_s) &
      myaku_spans_find(self->spans, peak_s - SPAN_MARGIN_S, peak_s - SPAN_MARGIN_S) &
      MYAKU_SPAN_GAP)
    return FALSE;
  /* The second wave of a beat that a gap or a change of gain took has nothing to mask it. */
  if (sequence->chosen[index].familiarity < ODD_LIKENESS_HIGH &&
      myaku_spans_find(self->spans, time_s - AFTER_LOSS_S, time_s) &
          (MYAKU_SPAN_STEP | MYAKU_SPAN_GAP))
    return FALSE;
  for (guint i = index; i < end; i++)
    ahead += sequence->qualities[i] / (end - index);
  if (time_s - self->last_clear_s > BELIEF_S + myaku_movement_get_credit_s(&self->movement))
    return sequence->believable && MIN(quality * 2, ahead) >= LEAST_QUALITY;
  return quality >= CLEAR_QUALITY || (ahead + self->past_quality) / 2 >= LEAST_QUALITY;
}

/* The interval between two times, or 0 if beats may be missing in it. */
static double
get_interval_s(const MyakuJudge *self, double from_s, double until_s)
{
  guint spans = myaku_spans_find(self->spans, from_s, until_s);
  double interval_s = until_s - from_s;

  if (interval_s > MYAKU_LONGEST_INTERVAL_S || spans & (MYAKU_SPAN_GAP | MYAKU_SPAN_DETACHED))
    return 0;
  if (spans & MYAKU_SPAN_STEP &&
      interval_s > HIDING_RATIO * myaku_recent_get_median(&self->cadence.intervals_s))
    return 0;
  return interval_s;
}

/* Sinus arrhythmia delays a beat but does not change it. One that is late and changed, or that
 * towers over the rest, is an escape beat or an artefact that has hidden the true one. */
static gboolean
is_stranger(const MyakuJudge *self, const MyakuCandidate *candidate, gboolean odd,
            double interval_s)
{
  double ratio = self->heights.count >= HEIGHTS_TO_EXPECT
                     ? candidate->height / myaku_recent_get_median(&self->heights)
                     : 1;

  return ratio > TOWERING_RATIO ||
         ((odd || ratio > TALL_RATIO) && myaku_cadence_is_tardy(&self->cadence, interval_s));
}

static MyakuBeatKind
classify(MyakuJudge *self, const MyakuCandidate *candidate, double quality, double interval_s,
         double next_s)
{
  MyakuBeatKind by_time = myaku_cadence_judge(&self->cadence, interval_s, next_s);
  double likeness =
      myaku_shape_compare(&self->templates.shapes[self->templates.usual], &candidate->shape);
  double odd_below = MAX(1 - ODD_RATIO * (1 - self->usual_likeness), ODD_LIKENESS_LOW);
  gboolean broad =
      self->usual_breadth > 0 && candidate->breadth > BROAD_RATIO * self->usual_breadth;

  if (myaku_spans_find(self->spans, candidate->time_s - candidate->lead_s - SPAN_MARGIN_S,
                       candidate->time_s + SPAN_MARGIN_S))
    return MYAKU_BEAT_DOUBTFUL;
  if (self->finder->shape_tells_origin && likeness < odd_below &&
      ((broad && likeness < ODD_LIKENESS_LOW && quality > BROAD_QUALITY) ||
       myaku_cadence_is_hasty(&self->cadence, interval_s, next_s)))
    return MYAKU_BEAT_ECTOPIC;
  if (self->finder->shape_tells_origin && by_time == MYAKU_BEAT_NORMAL &&
      is_stranger(self, candidate, likeness < odd_below, interval_s))
    return MYAKU_BEAT_DOUBTFUL;
  if (likeness >= MIN(odd_below, ODD_LIKENESS_HIGH)) {
    self->usual_likeness += (likeness - self->usual_likeness) / LIKENESS_MEMORY_BEATS;
    self->usual_breadth += (candidate->breadth - self->usual_breadth) /
                           (self->usual_breadth > 0 ? LIKENESS_MEMORY_BEATS : 1);
    return by_time;
  }
  /* An odd complex that is clear is a change of posture or of lead, and one that keeps time exactly
   * is a beat under noise. */
  if (self->finder->shape_tells_origin)
    return quality >= DOUBTFUL_QUALITY ||
                   myaku_cadence_is_punctual(&self->cadence, interval_s, next_s)
               ? by_time
               : MYAKU_BEAT_DOUBTFUL;
  return by_time == MYAKU_BEAT_ECTOPIC && self->past_quality >= CLEAR_QUALITY ? MYAKU_BEAT_ECTOPIC
                                                                              : MYAKU_BEAT_DOUBTFUL;
}

/* Whether the last while has been like noise, with no form, no rhythm and no line. */
static gboolean
has_been_noise(const MyakuJudge *self)
{
  return self->merit < LEAST_MERIT && !self->movement.steady;
}

static MyakuBeat
accept(MyakuJudge *self, const MyakuSequence *sequence, guint index)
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
                      ? get_interval_s(self, time_s, myaku_sequence_get_time_s(sequence, index + 1))
                      : 0;
  MyakuBeat beat = {
      .time_s = MAX(candidate->time_s, 0),
      .lead_s = (float)candidate->centre_lead_s,
      .amplitude = (float)candidate->amplitude,
      .quality = (float)quality,
      .kind = classify(self, candidate, quality, interval_s, next_s),
      .after_gap = interval_s == 0 && isfinite(self->last_beat_s),
  };

  if (quality >= DOUBTFUL_QUALITY) {
    myaku_templates_learn(
        &self->templates, &candidate->shape,
        get_weight(interval_s, myaku_recent_get_median(&self->cadence.intervals_s)));
    /* Its like will again be offered at that other peak, and should be known there. */
    if (candidate->time_s != sequence->chosen[index].candidate->time_s)
      myaku_templates_learn(&self->templates, &sequence->chosen[index].candidate->shape,
                            LESSER_WEIGHT);
    myaku_recent_add(&self->heights, candidate->height);
  }
  if ((quality >= CLEAR_QUALITY && !has_been_noise(self)) || sequence->believable)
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

    if (!(time_s < until_s) || myaku_spans_find(self->spans, time_s, time_s) & MYAKU_SPAN_DETACHED)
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
    if (self->movement.sure)
      self->last_clear_s = time_s;
    self->last_beat_s = time_s;
    self->last_interval_s = interval_s;
    self->broken = FALSE;
  }
}

static void
take_chosen_beats(MyakuJudge *self, const MyakuSequence *sequence, double until_s, GArray *beats)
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

/* A fast pulse leaves no calm to rise out of, but its beats are all alike, and keep step with the
 * line unless that is of breathing. */
static gboolean
looks_sound(const MyakuJudge *self, const MyakuSequence *sequence)
{
  gboolean in_step =
      fabs(myaku_sequence_get_mean_interval_s(sequence) * self->movement.hz - 1) < IN_STEP_SHARE;

  return sequence->sudden ||
         (sequence->believable && sequence->orderly && sequence->quality > CLEAR_QUALITY &&
          (in_step || (myaku_movement_may_be_breathing(&self->movement) &&
                       sequence->quality > SPOTLESS_QUALITY)));
}

static gboolean
should_follow_line(const MyakuJudge *self, const MyakuSequence *sequence)
{
  const MyakuMovement *movement = &self->movement;
  gboolean line_convinces = movement->convincing && sequence->count > 2;

  if (line_convinces && sequence->quality < BURIED_QUALITY)
    return TRUE;
  return (line_convinces || sequence->believable ||
          self->settled_s - self->last_clear_s <
              BELIEF_S + myaku_movement_get_credit_s(movement)) &&
         myaku_movement_prevails(movement, looks_sound(self, sequence));
}

static void
weigh_with_past(MyakuJudge *self, MyakuSequence *sequence)
{
  if (sequence->count == 0)
    return;
  self->n_merits = MIN(self->n_merits + 1, MERIT_MEMORY);
  self->merit += (sequence->merit - self->merit) / self->n_merits;
  sequence->believable &= !has_been_noise(self);
}

static void
learn_from(MyakuJudge *self, const MyakuSequence *sequence, double lean)
{
  self->n_leans = MIN(self->n_leans + 1, LEAN_MEMORY);
  self->lean += (lean - self->lean) / self->n_leans;
  if (myaku_templates_are_empty(&self->templates))
    seed_templates(self, sequence);
  if (sequence->orderly)
    myaku_movement_confirm(&self->movement, 1 / myaku_sequence_get_mean_interval_s(sequence),
                           sequence->sudden);
}

void
myaku_judge_rule(MyakuJudge *self, GArray *candidates, double until_s, double known_s,
                 GArray *beats)
{
  double lean = find_lean(candidates);
  gboolean is_whole_signal = self->settled_s < 0 && until_s > known_s && isfinite(until_s);
  MyakuSequence sequence;

  if (until_s <= self->settled_s)
    return;
  choose_sign(self, lean);
  choose(self, candidates, known_s, &sequence);
  myaku_sequence_assess(&sequence, self->finder, is_whole_signal);
  weigh_with_past(self, &sequence);
  if (myaku_spans_find(self->spans, self->settled_s, known_s) & MYAKU_SPAN_SMOOTHED)
    sequence.sudden = sequence.orderly = FALSE;
  self->moving = should_follow_line(self, &sequence);
  if (self->moving) {
    take_beats_from_line(self, MIN(until_s, known_s), beats);
  } else {
    if (sequence.believable)
      learn_from(self, &sequence, lean);
    take_chosen_beats(self, &sequence, until_s, beats);
  }
  self->settled_s = until_s;
}
