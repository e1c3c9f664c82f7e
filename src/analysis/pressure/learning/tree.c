#include "analysis/pressure/learning/tree.h"

#include <gsl/gsl_sort_double.h>

/* A leaf holds at least this share of the rows, and this many people's worth of them. */
#define MIN_LEAF_SHARE 0.08
#define MIN_LEAF_PEOPLE 5

typedef struct {
  const MyakuTrainingSet *rows;
  guint min_leaf;
  guint *node_of; /* the node that each row has reached */
} Growth;

typedef struct {
  guint count;
  double sum;
} Tally;

typedef struct {
  double score; /* higher as the two sides' squared errors are lower */
  guint input;
  double threshold;
} Split;

static double
explained(double sum, guint count)
{
  return sum * sum / count;
}

/* `order` lists the rows by the value of the input. */
static void
try_input(const Growth *self, guint node, Tally all, guint input, const size_t *order, Split *best)
{
  Tally below = {0};
  double previous = 0;

  for (guint i = 0; i < self->rows->n_rows && all.count - below.count >= self->min_leaf; i++) {
    double value = self->rows->inputs[order[i]][input];

    if (self->node_of[order[i]] != node)
      continue;
    if (below.count >= self->min_leaf && value > previous) {
      double score = explained(below.sum, below.count) +
                     explained(all.sum - below.sum, all.count - below.count);

      if (score > best->score)
        *best = (Split){score, input, (previous + value) / 2};
    }
    below.count++;
    below.sum += self->rows->truths[order[i]];
    previous = value;
  }
}

static Tally
tally_node(const Growth *self, guint node)
{
  Tally all = {0};

  for (guint row = 0; row < self->rows->n_rows; row++) {
    if (self->node_of[row] == node) {
      all.count++;
      all.sum += self->rows->truths[row];
    }
  }
  return all;
}

static MyakuTreeNode
grow_node(Growth *self, guint node, const double *emphasis, const size_t *orders)
{
  const MyakuTrainingSet *rows = self->rows;
  Tally all = tally_node(self, node);

  if (all.count == 0)
    return (MyakuTreeNode){0};

  double unsplit = explained(all.sum, all.count);
  Split best = {.score = unsplit};

  for (guint input = 0; node < MYAKU_TREE_SIZE / 2 && input < MYAKU_N_INPUTS; input++)
    if (emphasis[input] != 0)
      try_input(self, node, all, input, orders + input * rows->n_rows, &best);
  if (best.score == unsplit)
    return (MyakuTreeNode){.value = all.sum / all.count};
  for (guint row = 0; row < rows->n_rows; row++)
    if (self->node_of[row] == node)
      self->node_of[row] = 2 * node + (rows->inputs[row][best.input] <= best.threshold ? 1 : 2);
  return (MyakuTreeNode){TRUE, best.input, best.threshold};
}

void
myaku_fit_tree(const MyakuTrainingSet *rows, const double *emphasis, MyakuTreeNode *tree)
{
  g_autofree guint *node_of = g_new0(guint, rows->n_rows);
  g_autofree size_t *orders = g_new0(size_t, MYAKU_N_INPUTS * rows->n_rows);
  guint min_leaf =
      MAX((guint)(MIN_LEAF_SHARE * rows->n_rows), MIN_LEAF_PEOPLE * rows->n_rows / rows->n_people);
  Growth growth = {rows, min_leaf, node_of};

  for (guint input = 0; input < MYAKU_N_INPUTS; input++)
    if (emphasis[input] != 0)
      gsl_sort_index(orders + input * rows->n_rows, &rows->inputs[0][input], MYAKU_N_INPUTS,
                     rows->n_rows);
  for (guint node = 0; node < MYAKU_TREE_SIZE; node++)
    tree[node] = grow_node(&growth, node, emphasis, orders);
}
