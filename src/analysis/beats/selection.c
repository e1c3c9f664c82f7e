#include "analysis/beats/selection.h"

#include <math.h>

#define MAX_NODES 96
/* The bar stands at this share of the height that a beat should have, and this far above the noise,
 * but the noise never lifts it above the last share of that height. */
#define BAR_SHARE 0.3
#define BAR_OVER_NOISE 2.5
#define HIGHEST_BAR_SHARE 0.7
/* At any rate above 25 a minute, a beat lies this near to every moment. */
#define NEIGHBOURHOOD_S 1.2
#define MASK_REACH_S 0.65
/* When all neighbours are low, a beat may be this much lower than usual: little if its outline is
 * strange, since a pause leaves P waves and noise, and much if it is familiar. */
#define STRANGE_DROP 0.6
#define FAMILIAR_DROP 0.05
/* The usual height is forgotten at this pace while no beat comes, as after a change of lead. */
#define FORGETTING_HALF_LIFE_S 8.0

/* Scores are in doublings of height over the bar. */
#define BEST_HEIGHT_SCORE 1.5
#define HOPELESS_SHARE 0.3
#define FAMILIAR_SCORE 0.7
#define STRANGE_IN_NOISE_COST 1.0
#define EARLY_COST 0.6
#define LATE_COST 1.0

typedef struct {
  MyakuChoice choice;
  double time_s;
  double score;
  double total;      /* of the best sequence that ends here */
  double interval_s; /* that ends here in that sequence */
  int previous;
} Node;

typedef struct {
  double tallest;
  double mask;
} Surroundings;

static Surroundings
survey(const MyakuFinder *finder, MyakuCandidate *const *all, guint count, guint index,
       double usual_interval_s)
{
  const MyakuCandidate *candidate = all[index];
  Surroundings found = {.tallest = candidate->height};
  guint first = index;

  while (first > 0 && candidate->near_s - all[first - 1]->near_s < NEIGHBOURHOOD_S)
    first--;
  for (guint i = first; i < count && all[i]->near_s - candidate->near_s < NEIGHBOURHOOD_S; i++) {
    double after_s = candidate->near_s - all[i]->near_s;

    found.tallest = MAX(found.tallest, all[i]->height);
    if (fabs(after_s) < MASK_REACH_S && all[i]->height > candidate->height) {
      double mask = all[i]->height * finder->get_mask(after_s, usual_interval_s);

      found.mask = MAX(found.mask, mask);
    }
  }
  return found;
}

/* The height that a beat should have here. */
static double
get_due_height(const MyakuExpectation *expected, const MyakuCandidate *candidate, double tallest,
               double familiar)
{
  if (expected->height <= 0 || tallest >= expected->height)
    return expected->height > 0 ? MAX(expected->height, 0.3 * tallest) : tallest;

  double silence_s =
      candidate->near_s - expected->from_s + MIN(expected->from_s - expected->last_beat_s, 60);
  double drop = STRANGE_DROP + (FAMILIAR_DROP - STRANGE_DROP) * familiar;

  if (silence_s > FORGETTING_HALF_LIFE_S)
    drop *= exp2(1 - silence_s / FORGETTING_HALF_LIFE_S);
  return MAX(tallest, drop * expected->height);
}

static double
score(const MyakuExpectation *expected, const MyakuChoice *choice, Surroundings around)
{
  const MyakuCandidate *candidate = choice->candidate;
  double familiar = myaku_ramp(choice->familiarity, 0.6, 0.9);
  double due = get_due_height(expected, candidate, around.tallest,
                              myaku_ramp(choice->familiarity, 0.85, 0.95));
  double noise = MIN(BAR_OVER_NOISE * candidate->background, HIGHEST_BAR_SHARE * due);
  double mask = around.mask * (1 - 0.3 * familiar);
  double bar = MAX(MAX(BAR_SHARE * due, noise), mask);
  double height_score = log2f((float)(candidate->height / bar));

  if (myaku_templates_are_empty(expected->templates))
    return height_score;
  return MIN(height_score, BEST_HEIGHT_SCORE) + FAMILIAR_SCORE * (familiar - 0.5) -
         STRANGE_IN_NOISE_COST * (1 - familiar) *
             myaku_ramp(candidate->background / due, 0.05, 0.2);
}

static guint
make_nodes(const MyakuFinder *finder, gpointer finder_state, GArray *candidates,
           const MyakuExpectation *expected, Node *nodes)
{
  MyakuCandidate *all[MAX_NODES];
  guint count = 0;
  guint n_nodes = 0;

  for (guint i = 0; i < candidates->len && count < MAX_NODES; i++)
    if (g_array_index(candidates, MyakuCandidate, i).only_sign != -expected->sign)
      all[count++] = &g_array_index(candidates, MyakuCandidate, i);

  for (guint i = 0; i < count; i++) {
    MyakuCandidate *candidate = all[i];

    if (candidate->near_s < expected->from_s)
      continue;

    Surroundings around = survey(finder, all, count, i, expected->interval_s);
    double lowest_due =
        expected->height > 0 ? MIN(expected->height, around.tallest) : around.tallest;

    if (candidate->height < HOPELESS_SHARE * MAX(BAR_SHARE * lowest_due, around.mask))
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
        .score = score(expected, &choice, around),
    };
  }
  return n_nodes;
}

/* Both costs are capped, so that no rhythm is forced on a heart that has none. */
static double
get_cost_against(double interval_s, double due_s)
{
  double ratio = interval_s / due_s;

  return EARLY_COST * myaku_ramp(-ratio, -0.9, -0.5) + LATE_COST * myaku_ramp(ratio, 1.2, 1.9);
}

/* A run of early beats is a new rhythm, and pays only once. */
static double
get_cost(const MyakuExpectation *expected, double interval_s, double previous_s)
{
  if (expected->interval_s <= 0)
    return 0;

  double cost = get_cost_against(interval_s, expected->interval_s);

  if (cost > 0 && previous_s > 0 && interval_s < expected->interval_s) {
    double in_run = 0.5 * cost + get_cost_against(interval_s, previous_s);

    return MIN(cost, in_run);
  }
  return cost;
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
                    : -get_cost(expected, interval_s, expected->last_interval_s);
  for (int i = index - 1; i >= 0; i--) {
    interval_s = node->time_s - nodes[i].time_s;
    if (interval_s < finder->refractory_s || nodes[i].total <= node->total)
      continue;

    double total = nodes[i].total - get_cost(expected, interval_s, nodes[i].interval_s);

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
  return get_cost(expected, MAX(expected->until_s - last_s, expected->interval_s), 0);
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
