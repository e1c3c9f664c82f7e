#include "analysis/pressure/learning/training.h"

#include <glib/gi18n-lib.h>
#include <gsl/gsl_statistics_double.h>

#include "analysis/pressure/learning/regression.h"
#include "analysis/pressure/learning/t-method.h"
#include "analysis/pressure/learning/tree.h"
#include "core/error.h"

/* These are fixed, not tuned on the examples: with a few hundred people tuning mostly finds noise,
 * and the errors hardly change over a fourfold range of each. */
#define RIDGE_PENALTY 80.0
#define PLS_COMPONENTS 3
/* Age and sex are sure inputs among ninety noisy ones. */
#define PERSON_EMPHASIS 3.0
/* As good as none: it only keeps the equations solvable. */
#define BASELINE_PENALTY 1e-6

static gboolean
is_wanted(guint bits, guint number)
{
  return bits == 0 || (bits & 1U << number);
}

static gboolean
can_be_given(MyakuMethod method, MyakuGiven given)
{
  return given == MYAKU_GIVEN_SHAPE || method != MYAKU_METHOD_T;
}

static void
fit_estimator(const MyakuTrainingSet *rows, MyakuMethod method, MyakuGiven given,
              MyakuEstimator *estimator)
{
  guint n_features = method == MYAKU_METHOD_RIDGE ? MYAKU_N_FEATURES : MYAKU_FEATURE_OUTLINE;
  double emphasis[MYAKU_N_INPUTS] = {0};

  for (guint i = 0; i < n_features; i++)
    emphasis[i] = 1;
  for (guint i = MYAKU_N_FEATURES; given == MYAKU_GIVEN_SHAPE_AND_PERSON && i < MYAKU_N_INPUTS; i++)
    emphasis[i] = PERSON_EMPHASIS;

  *estimator = (MyakuEstimator){.method = method};
  memcpy(estimator->inputs, rows->ranges, sizeof rows->ranges);
  gsl_stats_minmax(&estimator->output.low, &estimator->output.high, rows->truths, 1, rows->n_rows);
  if (method == MYAKU_METHOD_T)
    myaku_fit_t_method(rows, estimator);
  else if (method == MYAKU_METHOD_PLS)
    myaku_fit_pls(rows, emphasis, PLS_COMPONENTS, &estimator->pooled);
  else if (method == MYAKU_METHOD_CART)
    myaku_fit_tree(rows, emphasis, estimator->tree);
  else
    myaku_fit_ridge(rows, emphasis, RIDGE_PENALTY, &estimator->pooled);
}

static void
test_estimator(const MyakuEstimator *estimator, const GPtrArray *testing, MyakuTarget target,
               MyakuErrors *errors)
{
  for (guint i = 0; i < testing->len; i++) {
    const MyakuExample *example = testing->pdata[i];

    myaku_errors_add(errors, myaku_estimator_apply(estimator, &example->features, &example->person),
                     example->truth[target]);
  }
}

/* Age and sex can help with a pressure, if most people's age is known. */
static gboolean
can_use_person(const GPtrArray *selection, MyakuTarget target)
{
  guint n_known = 0;

  for (guint i = 0; i < selection->len; i++)
    n_known += ((const MyakuExample *)selection->pdata[i])->person.has_age;
  return target != MYAKU_TARGET_AGE && 2 * n_known > selection->len;
}

static void
test_baselines(const MyakuTrainingSet *rows, const GPtrArray *testing, MyakuTarget target,
               gboolean with_person, MyakuBaselines *baselines)
{
  double emphasis[MYAKU_N_INPUTS] = {0};
  MyakuEstimator estimator = {.method = MYAKU_METHOD_RIDGE, .output = {-G_MAXDOUBLE, G_MAXDOUBLE}};

  memcpy(estimator.inputs, rows->ranges, sizeof rows->ranges);
  myaku_fit_ridge(rows, emphasis, BASELINE_PENALTY, &estimator.pooled);
  test_estimator(&estimator, testing, target, &baselines->mean);
  if (!with_person)
    return;
  emphasis[MYAKU_INPUT_AGE] = emphasis[MYAKU_INPUT_MALE] = 1;
  myaku_fit_ridge(rows, emphasis, BASELINE_PENALTY, &estimator.pooled);
  test_estimator(&estimator, testing, target, &baselines->age_and_sex);
}

/* Tests the baselines on one fold, and the methods whose bits are set. */
static void
test_fold(const GPtrArray *selection, guint fold, MyakuTarget target, guint methods,
          MyakuTrial *trial)
{
  g_autoptr(GPtrArray) training = NULL;
  g_autoptr(GPtrArray) testing = NULL;
  gboolean with_person = can_use_person(selection, target);
  MyakuGiven most = with_person ? MYAKU_GIVEN_SHAPE_AND_PERSON : MYAKU_GIVEN_SHAPE;

  myaku_selection_split(selection, fold, &training, &testing);

  g_autoptr(MyakuTrainingSet) rows = myaku_training_set_new(training, target);

  test_baselines(rows, testing, target, with_person, &trial->baselines);
  for (MyakuGiven given = 0; given <= most; given++) {
    for (MyakuMethod method = 0; method < MYAKU_N_METHODS; method++) {
      MyakuEstimator estimator;

      if (!(methods & 1U << method) || !can_be_given(method, given))
        continue;
      fit_estimator(rows, method, given, &estimator);
      test_estimator(&estimator, testing, target, &trial->errors[given][method]);
    }
  }
}

MyakuBaselines
myaku_validate_baselines(const GPtrArray *selection, MyakuTarget target)
{
  MyakuTrial trial = {0};

  for (guint fold = 0; fold < MYAKU_N_FOLDS; fold++)
    test_fold(selection, fold, target, 0, &trial);
  return trial.baselines;
}

/* NULL if no method was tried. */
static MyakuValidated *
fit_best(const MyakuTrainingSet *rows, const MyakuTrial *trial, MyakuGiven given)
{
  const MyakuErrors *errors = trial->errors[given];
  MyakuMethod best = 0;

  for (MyakuMethod method = 1; method < MYAKU_N_METHODS; method++)
    if (errors[method].count > 0 &&
        (errors[best].count == 0 || errors[method].mae < errors[best].mae))
      best = method;
  if (errors[best].count == 0)
    return NULL;

  MyakuValidated *fit = g_new(MyakuValidated, 1);

  fit_estimator(rows, best, given, &fit->estimator);
  fit->errors = errors[best];
  fit->baselines = trial->baselines;
  return fit;
}

static void
finish_target(MyakuShapeModel *model, const GPtrArray *selection, MyakuTarget target,
              const MyakuTrial *trial)
{
  g_autoptr(MyakuTrainingSet) rows = myaku_training_set_new(selection, target);

  for (MyakuGiven given = 0; given < MYAKU_N_GIVENS; given++)
    model->fits[target][given] = fit_best(rows, trial, given);
  if (rows->n_people <= model->n_people)
    return;
  model->n_people = rows->n_people;
  model->class_feature = myaku_find_class_feature(rows);
  for (guint row = 0; row < rows->n_rows; row++) {
    const MyakuPerson *person = &rows->examples[row]->person;

    if (person->has_age &&
        (model->youngest_years == 0 || person->age_years < model->youngest_years))
      model->youngest_years = person->age_years;
  }
}

static GPtrArray *
select_known(const GArray *examples, MyakuTarget target)
{
  GPtrArray *selection = g_ptr_array_new();

  for (guint i = 0; i < examples->len; i++)
    if (g_array_index(examples, MyakuExample, i).truth[target] > 0)
      g_ptr_array_add(selection, &g_array_index(examples, MyakuExample, i));
  return selection;
}

static gboolean
refuse_too_few(guint n_people, GError **error)
{
  g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID,
              _("Training needs a clean pulse and the true value from at least %u people, and has "
                "them from %u"),
              MYAKU_MIN_PEOPLE, n_people);
  return FALSE;
}

gboolean
myaku_train(MyakuShapeModel *model, const GArray *examples, const MyakuTrainingPlan *plan,
            MyakuTrial *trials, const MyakuProgress *progress, GError **error)
{
  guint most_people = 0;

  for (MyakuTarget target = 0; target < MYAKU_N_TARGETS; target++) {
    g_autoptr(GPtrArray) selection = select_known(examples, target);
    guint n_people = myaku_selection_count_people(selection);

    trials[target] = (MyakuTrial){0};
    if (!is_wanted(plan->targets, target))
      continue;
    most_people = MAX(most_people, n_people);
    if (n_people < MYAKU_MIN_PEOPLE && plan->targets != 0)
      return refuse_too_few(n_people, error);
    if (n_people < MYAKU_MIN_PEOPLE)
      continue;
    trials[target].n_people = n_people;
    for (guint fold = 0; fold < MYAKU_N_FOLDS; fold++) {
      double done = (target + (double)fold / MYAKU_N_FOLDS) / MYAKU_N_TARGETS;

      if (!myaku_progress_update(progress, done, error))
        return FALSE;
      test_fold(selection, fold, target, plan->methods ? plan->methods : G_MAXUINT,
                &trials[target]);
    }
    finish_target(model, selection, target, &trials[target]);
  }
  return most_people >= MYAKU_MIN_PEOPLE || refuse_too_few(most_people, error);
}
