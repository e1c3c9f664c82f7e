#include "analysis/pressure/learning/examples.h"

#include <glib/gi18n-lib.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

/* An input further from its mean is held there, so that one odd clip cannot steer a fit. */
#define RANGE_SDS 3.0

static const struct {
  const char *name;
  const char *label;
} targets[MYAKU_N_TARGETS] = {
    [MYAKU_TARGET_SYSTOLIC] = {"systolic", N_("Systolic (mmHg)")},
    [MYAKU_TARGET_DIASTOLIC] = {"diastolic", N_("Diastolic (mmHg)")},
    [MYAKU_TARGET_AGE] = {"age", N_("Age (years)")},
};

const char *
myaku_target_to_name(MyakuTarget target)
{
  return targets[target].name;
}

gboolean
myaku_target_from_name(const char *name, MyakuTarget *target)
{
  for (*target = 0; *target < MYAKU_N_TARGETS; (*target)++)
    if (g_str_equal(name, targets[*target].name))
      return TRUE;
  return FALSE;
}

const char *
myaku_target_get_label(MyakuTarget target)
{
  return _(targets[target].label);
}

/* Numbers the people from 0 as they first appear, by subject. */
static GHashTable *
number_people(const GPtrArray *selection)
{
  GHashTable *numbers = g_hash_table_new(g_int64_hash, g_int64_equal);

  for (guint i = 0; i < selection->len; i++) {
    MyakuExample *example = selection->pdata[i];

    if (!g_hash_table_contains(numbers, &example->subject))
      g_hash_table_insert(numbers, &example->subject, GUINT_TO_POINTER(g_hash_table_size(numbers)));
  }
  return numbers;
}

guint
myaku_selection_count_people(const GPtrArray *selection)
{
  g_autoptr(GHashTable) numbers = number_people(selection);

  return g_hash_table_size(numbers);
}

void
myaku_selection_split(const GPtrArray *selection, guint fold, GPtrArray **training,
                      GPtrArray **testing)
{
  g_autoptr(GHashTable) numbers = number_people(selection);

  *training = g_ptr_array_new();
  *testing = g_ptr_array_new();
  for (guint i = 0; i < selection->len; i++) {
    MyakuExample *example = selection->pdata[i];
    guint number = GPOINTER_TO_UINT(g_hash_table_lookup(numbers, &example->subject));

    g_ptr_array_add(number % MYAKU_N_FOLDS == fold ? *testing : *training, example);
  }
}

static void
hold_column(MyakuTrainingSet *self, guint input)
{
  g_autofree double *known = g_new(double, self->n_rows);
  MyakuRange *range = &self->ranges[input];
  guint count = 0;

  for (guint row = 0; row < self->n_rows; row++)
    if (!isnan(self->inputs[row][input]))
      known[count++] = self->inputs[row][input];
  if (count > 0)
    gsl_stats_minmax(&range->low, &range->high, known, 1, count);
  if (count > 1) {
    double mean = gsl_stats_mean(known, 1, count);
    double reach = RANGE_SDS * gsl_stats_sd_m(known, 1, count, mean);

    *range =
        (MyakuRange){myaku_range_hold(range, mean - reach), myaku_range_hold(range, mean + reach)};
  }
  for (guint row = 0; row < self->n_rows; row++)
    self->inputs[row][input] = myaku_range_hold(range, self->inputs[row][input]);
}

MyakuTrainingSet *
myaku_training_set_new(const GPtrArray *selection, MyakuTarget target)
{
  MyakuTrainingSet *self = g_new0(MyakuTrainingSet, 1);

  self->n_rows = selection->len;
  self->n_people = myaku_selection_count_people(selection);
  self->examples = (const MyakuExample **)selection->pdata;
  self->inputs = g_malloc_n(self->n_rows, sizeof *self->inputs);
  self->truths = g_new(double, self->n_rows);
  for (guint row = 0; row < self->n_rows; row++) {
    const MyakuExample *example = self->examples[row];

    myaku_inputs_gather(self->inputs[row], &example->features, &example->person);
    self->truths[row] = example->truth[target];
  }
  for (guint input = 0; input < MYAKU_N_INPUTS; input++)
    hold_column(self, input);
  return self;
}

void
myaku_training_set_free(MyakuTrainingSet *self)
{
  g_free(self->inputs);
  g_free(self->truths);
  g_free(self);
}
