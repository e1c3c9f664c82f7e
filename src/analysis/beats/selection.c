#include "analysis/beats/selection.h"

#include <math.h>

#define MAX_NODES 96
/* The bar stands this far above the noise, but the noise never lifts it above this share of the
 * height that a beat should have. */
#define BAR_OVER_NOISE 2.6
#define HIGHEST_BAR_SHARE 0.62
/* At any rate above 25 a minute, a beat lies this near to every moment. */
#define NEIGHBOURHOOD_S 1.2
#define MASK_REACH_S 0.65
/* Nothing is masked where the next beat is due. */
#define MASK_PERIOD_SHARE 0.75
/* A T wave does not look like a QRS complex, so a bump that does is masked this much less. */
#define FAMILIAR_UNMASKING 0.3
/* When all neighbours are low, a beat may be this much lower than usual: little if its outline is
 * strange, since a pause leaves P waves and noise, and much if it is familiar. */
#define STRANGE_DROP 0.6
#define FAMILIAR_DROP 0.05
/* The usual height is forgotten at this pace while no beat comes, as after a change of lead. */
#define FORGETTING_HALF_LIFE_S 8.0
#define MOST_HALVINGS 7.0
/* A bump this much broader than the beats, and under this share of their size, is a P wave. When
 * the ventricles stand still these go on, and must not soon pass for beats. */
#define P_WAVE_BREADTH 1.2
#define P_WAVE_SIZE 0.4
#define P_WAVE_HALF_LIFE_S 60.0
/* A P wave can also outdo a small complex, which follows it this soon with this share of its
 * height. */
#define PR_S 0.24
#define SMALL_COMPLEX_SHARE 0.35
#define P_WAVE_COST 1.5

/* Correlations of outlines. */
#define STRANGE_LIKENESS 0.6
#define ECHO_LIKENESS 0.7
#define CLOSE_LIKENESS 0.85
#define FAMILIAR_LIKENESS 0.9
#define SAME_LIKENESS 0.95
/* The background, as a share of a beat's height. */
#define QUIET_SHARE 0.05
#define NOISY_SHARE 0.3

/* Scores are in doublings of height over the bar. */
#define BEST_HEIGHT_SCORE 3.0
/* A candidate below this share of the bar is not worth measuring. */
#define HOPELESS_SHARE 0.3
#define STRANGE_IN_NOISE_COST 0.6
/* However tall, a strange bump without a complex's form counts only where a beat is missing. */
#define FORMLESS_SCORE (-0.3)
/* A heart needs about this long to beat again, unless it is racing already. */
#define CROWDED_S 0.31
#define FULLY_CROWDED_S 0.2
#define CROWDING_COST 3.0
/* Intervals as a share of the usual one. An early bump in a clean trace is an ectopic beat, and
 * costs little; in noise, against a regular rhythm, it is likely to be the noise. */
#define EARLY_FROM 0.9
#define EARLY_FULLY 0.5
#define EARLY_COST 0.15
#define EARLY_IN_RHYTHM_COST 0.2
#define EARLY_IN_NOISE_COST 0.7
#define RUN_COST_SHARE 0.25
#define LATE_FROM 1.2
#define LATE_FULLY 1.9
#define LATE_COST 0.65

typedef struct {
  double tallest;
  double mask;
} Surroundings;

typedef struct {
  MyakuChoice choice;
  double time_s;
  Surroundings around;
  double noisiness; /* 0 to 1 */
  double score;
  double total;      /* of the best sequence that ends here */
  double interval_s; /* that ends here in that sequence */
  int previous;
} Node;

static Surroundings
survey(const MyakuFinder *finder, MyakuCandidate *const *all, guint count, guint index,
       double mask_reach_s)
{
  const MyakuCandidate *candidate = all[index];
  Surroundings found = {.tallest = candidate->height};
  guint first = index;

  while (first > 0 && candidate->near_s - all[first - 1]->near_s < NEIGHBOURHOOD_S)
    first--;
  for (guint i = first; i < count && all[i]->near_s - candidate->near_s < NEIGHBOURHOOD_S; i++) {
    double after_s = candidate->near_s - all[i]->near_s;

    found.tallest = MAX(found.tallest, all[i]->height);
    if (fabs(after_s) < mask_reach_s && all[i]->height > candidate->height) {
      double mask = all[i]->height * finder->get_mask(after_s);

      found.mask = MAX(found.mask, mask);
    }
  }
  return found;
}

/* The height that a beat should have here. */
static double
get_due_height(const MyakuFinder *finder, const MyakuExpectation *expected,
               const MyakuCandidate *candidate, double tallest, double familiar)
{
  if (expected->height <= 0 || tallest >= expected->height)
    return expected->height > 0 ? MAX(expected->height, finder->rise_share * tallest) : tallest;

  gboolean atrial =
      candidate->breadth > P_WAVE_BREADTH * expected->breadth &&
      candidate->breadth * candidate->height < P_WAVE_SIZE * expected->breadth * expected->height;
  double half_life_s = atrial ? P_WAVE_HALF_LIFE_S : FORGETTING_HALF_LIFE_S;
  double silence_s = candidate->near_s - expected->last_beat_s;
  double drop = atrial ? 1 : STRANGE_DROP + (FAMILIAR_DROP - STRANGE_DROP) * familiar;

  if (silence_s > half_life_s)
    drop *= exp2(-MIN(silence_s / half_life_s - 1, MOST_HALVINGS));
  return MAX(tallest, drop * expected->height);
}

static double
score(const MyakuFinder *finder, const MyakuExpectation *expected, Node *node, double echo)
{
  const MyakuChoice *choice = &node->choice;
  Surroundings around = node->around;
  const MyakuCandidate *candidate = choice->candidate;
  double known = myaku_ramp(choice->familiarity, STRANGE_LIKENESS, FAMILIAR_LIKENESS);
  double familiar = MAX(known, echo);
  double due = get_due_height(finder, expected, candidate, around.tallest,
                              myaku_ramp(choice->familiarity, CLOSE_LIKENESS, SAME_LIKENESS));
  double noise = MIN(BAR_OVER_NOISE * candidate->background, HIGHEST_BAR_SHARE * due);
  double mask = around.mask * (finder->shape_tells_origin ? 1 - FAMILIAR_UNMASKING * familiar : 1);
  double share = finder->bar_share * (1 - finder->familiar_relief * familiar);
  double bar = MAX(MAX(share * due, noise), mask);
  double height_score = log2f((float)(candidate->height / bar));

  node->noisiness = myaku_ramp(candidate->background / due, QUIET_SHARE, NOISY_SHARE);
  if (myaku_templates_are_empty(expected->templates))
    return height_score;
  height_score = MIN(height_score, BEST_HEIGHT_SCORE);
  if (finder->shape_tells_origin && height_score > FORMLESS_SCORE)
    height_score += (FORMLESS_SCORE - height_score) * (1 - known) * (1 - candidate->form);
  return height_score - STRANGE_IN_NOISE_COST * (1 - familiar) * node->noisiness;
}

static guint
make_nodes(const MyakuFinder *finder, gpointer finder_state, GArray *candidates,
           const MyakuExpectation *expected, Node *nodes)
{
  MyakuCandidate *all[MAX_NODES];
  guint count = 0;
  guint n_nodes = 0;
  double mask_reach_s = expected->period_s > 0
                            ? MIN(MASK_REACH_S, MASK_PERIOD_SHARE * expected->period_s)
                            : MASK_REACH_S;

  for (guint i = 0; i < candidates->len && count < MAX_NODES; i++)
    if (g_array_index(candidates, MyakuCandidate, i).only_sign != -expected->sign)
      all[count++] = &g_array_index(candidates, MyakuCandidate, i);

  for (guint i = 0; i < count; i++) {
    MyakuCandidate *candidate = all[i];

    if (candidate->near_s < expected->from_s)
      continue;

    Surroundings around = survey(finder, all, count, i, mask_reach_s);
    double lowest_due =
        expected->height > 0 ? MIN(expected->height, around.tallest) : around.tallest;

    if (candidate->height < HOPELESS_SHARE * MAX(finder->bar_share * lowest_due, around.mask))
      continue;
    if (candidate->measured_sign != expected->sign)
      finder->measure(finder_state, candidate, expected->sign);
    candidate->measured_sign = expected->sign;
    if (!candidate->is_wave)
      continue;

    MyakuChoice choice = {candidate, myaku_templates_match(expected->templates, &candidate->shape)};

    nodes[n_nodes++] = (Node){
        .choice = choice,
        .time_s = candidate->time_s - candidate->lead_s,
        .around = around,
    };
  }
  return n_nodes;
}

/* From 0 to 1: whether the next bump repeats this one, as in a run of ectopic beats. */
static double
get_echo(const Node *node)
{
  const MyakuCandidate *first = node[0].choice.candidate;
  const MyakuCandidate *second = node[1].choice.candidate;

  if (node[1].time_s - node[0].time_s > MASK_REACH_S)
    return 0;
  return myaku_ramp(myaku_shape_compare(&first->shape, &second->shape), ECHO_LIKENESS,
                    SAME_LIKENESS);
}

static gboolean
is_p_wave_of_next(const Node *node, const MyakuExpectation *expected)
{
  const MyakuCandidate *wave = node[0].choice.candidate;
  const MyakuCandidate *next = node[1].choice.candidate;

  return next->near_s - wave->near_s < PR_S && wave->breadth > P_WAVE_BREADTH * next->breadth &&
         next->height > SMALL_COMPLEX_SHARE * wave->height &&
         (node[1].choice.familiarity > CLOSE_LIKENESS ||
          myaku_templates_are_empty(expected->templates));
}

static void
score_nodes(const MyakuFinder *finder, const MyakuExpectation *expected, Node *nodes, int count)
{
  double before = 0;

  for (int i = 0; i < count; i++) {
    double after = i + 1 < count ? get_echo(&nodes[i]) : 0;

    nodes[i].score = score(finder, expected, &nodes[i], MAX(before, after));
    if (i + 1 < count && is_p_wave_of_next(&nodes[i], expected))
      nodes[i].score -= P_WAVE_COST;
    before = after;
  }
}

/* Both costs are capped, so that no rhythm is forced on a heart that has none. */
static double
get_cost_against(double interval_s, double due_s, double early_cost)
{
  double ratio = interval_s / due_s;

  return early_cost * myaku_ramp(ratio, EARLY_FROM, EARLY_FULLY) +
         LATE_COST * myaku_ramp(ratio, LATE_FROM, LATE_FULLY);
}

/* A run of early beats is a new rhythm, and pays only once. */
static double
get_cost(const MyakuExpectation *expected, double interval_s, double previous_s, double noisiness)
{
  double early_cost =
      EARLY_COST + expected->regularity * (EARLY_IN_RHYTHM_COST + EARLY_IN_NOISE_COST * noisiness);
  double crowding = CROWDING_COST * myaku_ramp(interval_s, CROWDED_S, FULLY_CROWDED_S) *
                    myaku_ramp(previous_s, interval_s, 2 * interval_s);

  if (expected->interval_s <= 0)
    return crowding;

  double cost = get_cost_against(interval_s, expected->interval_s, early_cost);

  if (cost > 0 && previous_s > 0 && interval_s < expected->interval_s) {
    double in_run = RUN_COST_SHARE * cost + get_cost_against(interval_s, previous_s, early_cost);

    cost = MIN(cost, in_run);
  }
  return cost + crowding;
}

static void
link_node(const MyakuFinder *finder, const MyakuExpectation *expected, Node *nodes, int index)
{
  Node *node = &nodes[index];
  double interval_s = node->time_s - expected->last_beat_s;

  node->previous = -1;
  node->interval_s = interval_s;
  node->total = interval_s < finder->refractory_s
                    ? -INFINITY
                    : -get_cost(expected, interval_s, expected->last_interval_s, node->noisiness);
  for (int i = index - 1; i >= 0; i--) {
    interval_s = node->time_s - nodes[i].time_s;
    if (interval_s < finder->refractory_s || nodes[i].total <= node->total)
      continue;

    double total =
        nodes[i].total - get_cost(expected, interval_s, nodes[i].interval_s, node->noisiness);

    if (total > node->total) {
      node->total = total;
      node->previous = i;
      node->interval_s = interval_s;
    }
  }
  node->total += node->score;
}

/* The interval that is still open can only be too long. */
static double
get_open_cost(const MyakuExpectation *expected, double last_s)
{
  return get_cost(expected, MAX(expected->until_s - last_s, expected->interval_s), 0, 0);
}

guint
myaku_select_beats(const MyakuFinder *finder, gpointer finder_state, GArray *candidates,
                   const MyakuExpectation *expected, MyakuChoice chosen[MYAKU_MAX_CHOSEN])
{
  Node nodes[MAX_NODES];
  int n_nodes = (int)make_nodes(finder, finder_state, candidates, expected, nodes);
  double best = -get_open_cost(expected, expected->last_beat_s);
  int last = -1;
  guint count = 0;

  score_nodes(finder, expected, nodes, n_nodes);
  for (int i = 0; i < n_nodes; i++) {
    link_node(finder, expected, nodes, i);

    double total = nodes[i].total - get_open_cost(expected, nodes[i].time_s);

    if (total > best) {
      best = total;
      last = i;
    }
  }
  for (int i = last; i >= 0 && count < MYAKU_MAX_CHOSEN; i = nodes[i].previous)
    count++;
  for (guint place = count; place-- > 0; last = nodes[last].previous)
    chosen[place] = nodes[last].choice;
  return count;
}
