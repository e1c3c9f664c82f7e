/* The T-method, PLS, CART, ridge regression, validation by person and model files. */
#include <math.h>

#include "analysis/pressure/learning/model-file.h"
#include "analysis/pressure/learning/regression.h"
#include "analysis/pressure/learning/t-method.h"
#include "analysis/pressure/learning/training.h"
#include "core/error.h"
#include "support/support.h"

/* A crossing count and a width of the velocity, and a width of the acceleration. */
#define COUNT 5
#define FIRST 20
#define SECOND 45

static void
test_t_method_example(void)
{
  static const double outputs[] = {-10, -5, 5, 10};
  static const double items[3][4] = {{-2.1, -0.9, 1.2, 1.8}, {1, 1, -2, -1}, {1, -1, -1, 1}};
  static const MyakuTItem expected[] = {{0.198, 1.184}, {-0.14, 0.024}, {0, 0}};
  MyakuTItem fits[3];
  double estimates[4];

  for (guint i = 0; i < 3; i++) {
    fits[i] = myaku_t_item_fit(items[i], outputs, 4);
    g_assert_cmpfloat_with_epsilon(fits[i].beta, expected[i].beta, 1e-9);
    g_assert_cmpfloat_with_epsilon(fits[i].eta, expected[i].eta, 1e-9);
  }
  g_assert_cmpfloat_with_epsilon(myaku_t_estimate(fits, (double[]){1, -1, 0}, 3), 5.0921, 5e-5);
  for (guint i = 0; i < 4; i++)
    estimates[i] = myaku_t_estimate(fits, (double[]){items[0][i], items[1][i], items[2][i]}, 3);
  g_assert_cmpfloat_with_epsilon(10 * log10(myaku_t_item_fit(estimates, outputs, 4).eta), 0.210,
                                 5e-4);
}

static void
test_t_method_degenerate(void)
{
  MyakuTItem perfect = myaku_t_item_fit((double[]){-2, 2}, (double[]){-1, 1}, 2);

  g_assert_cmpfloat_with_epsilon(myaku_t_estimate(&perfect, (double[]){3}, 1), 1.5, 1e-9);
  g_assert_cmpfloat(myaku_t_item_fit((double[]){1}, (double[]){1}, 1).eta, ==, 0);
  g_assert_cmpfloat(myaku_t_item_fit((double[]){-1, 1}, (double[]){0, 0}, 2).eta, ==, 0);
}

static void
test_errors(void)
{
  MyakuErrors errors = {0};

  myaku_errors_add(&errors, 110, 100);
  myaku_errors_add(&errors, 190, 200);
  myaku_errors_add(&errors, 56, 50);
  g_assert_cmpfloat_with_epsilon(errors.bias, 2, 1e-9);
  g_assert_cmpfloat_with_epsilon(errors.mae, 26.0 / 3, 1e-9);
  g_assert_cmpfloat_with_epsilon(errors.sd, sqrt(112), 1e-9);
  g_assert_cmpfloat_with_epsilon(errors.mape, 9, 1e-9);
}

typedef double (*Law)(const double *features);

static double
plane(const double *features)
{
  return 100 + 30 * features[FIRST] - 20 * features[SECOND];
}

static double
steps(const double *features)
{
  return features[FIRST] < 0.5 ? 100 : features[SECOND] < 0.5 ? 120 : 150;
}

/* The slope has one sign in class A, and the other in class C. */
static double
by_class(const double *features)
{
  return 120 + (features[COUNT] < 3 ? 40 : -40) * (features[FIRST] - 0.5);
}

/* The young have four crossings, and the old two. */
static GArray *
make_examples(guint count, Law law)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(7);
  GArray *examples = g_array_new(FALSE, FALSE, sizeof(MyakuExample));

  for (guint i = 0; i < count; i++) {
    MyakuExample example = {.subject = i, .person = {TRUE, i % 2 ? 25 : 65, MYAKU_SEX_MALE}};

    example.features.of[COUNT] = i % 2 ? 4 : 2;
    example.features.of[FIRST] = g_rand_double(random);
    example.features.of[SECOND] = g_rand_double(random);
    example.truth[MYAKU_TARGET_SYSTOLIC] = law(example.features.of);
    g_array_append_val(examples, example);
  }
  return examples;
}

static GPtrArray *
select_all(GArray *examples)
{
  GPtrArray *selection = g_ptr_array_new();

  for (guint i = 0; i < examples->len; i++)
    g_ptr_array_add(selection, &g_array_index(examples, MyakuExample, i));
  return selection;
}

static void
test_linear_fits(void)
{
  g_autoptr(GArray) examples = make_examples(50, plane);
  g_autoptr(GPtrArray) selection = select_all(examples);
  g_autoptr(MyakuTrainingSet) rows = myaku_training_set_new(selection, MYAKU_TARGET_SYSTOLIC);
  double emphasis[MYAKU_N_INPUTS] = {[FIRST] = 1, [SECOND] = 1, [0] = 1};
  MyakuLinear fits[2];

  myaku_fit_pls(rows, emphasis, 5, &fits[0]);
  myaku_fit_ridge(rows, emphasis, 1e-9, &fits[1]);
  for (guint i = 0; i < 2; i++) {
    g_assert_cmpfloat_with_epsilon(fits[i].intercept, 100, 1e-6);
    g_assert_cmpfloat_with_epsilon(fits[i].weights[FIRST], 30, 1e-6);
    g_assert_cmpfloat_with_epsilon(fits[i].weights[SECOND], -20, 1e-6);
  }
}

/* By hand: the covariances are as 7 : 8 and the variances equal, so the score is 7 x + 8 y, and
 * least squares on it gives a slope of 113 / 1013. */
static void
test_pls_one_component(void)
{
  static const double table[4][3] = {{0, 0, 100}, {1, 2, 102}, {2, 1, 101}, {3, 3, 105}};
  g_autoptr(GArray) examples = make_examples(4, plane);
  g_autoptr(GPtrArray) selection = select_all(examples);
  double emphasis[MYAKU_N_INPUTS] = {[FIRST] = 1, [SECOND] = 1};
  MyakuLinear fit;

  for (guint i = 0; i < 4; i++) {
    MyakuExample *example = selection->pdata[i];

    example->features.of[FIRST] = table[i][0];
    example->features.of[SECOND] = table[i][1];
    example->truth[MYAKU_TARGET_SYSTOLIC] = table[i][2];
  }

  g_autoptr(MyakuTrainingSet) rows = myaku_training_set_new(selection, MYAKU_TARGET_SYSTOLIC);

  myaku_fit_pls(rows, emphasis, 1, &fit);
  g_assert_cmpfloat_with_epsilon(fit.weights[FIRST], 7 * 113.0 / 1013, 1e-9);
  g_assert_cmpfloat_with_epsilon(fit.weights[SECOND], 8 * 113.0 / 1013, 1e-9);
}

static MyakuShapeModel *
train(GArray *examples, guint methods, MyakuTrial *trial)
{
  MyakuShapeModel *model = myaku_shape_model_new("Test \"model\"", "Nobody");
  MyakuTrial trials[MYAKU_N_TARGETS];

  g_assert_true(
      myaku_train(model, examples, &(MyakuTrainingPlan){.methods = methods}, trials, NULL, NULL));
  *trial = trials[MYAKU_TARGET_SYSTOLIC];
  return model;
}

static void
test_best_is_chosen(void)
{
  static const struct {
    Law law;
    MyakuMethod best;
  } cases[] = {{plane, MYAKU_METHOD_PLS}, {steps, MYAKU_METHOD_CART}, {by_class, MYAKU_METHOD_T}};

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GArray) examples = make_examples(100, cases[i].law);
    MyakuTrial trial;
    g_autoptr(MyakuShapeModel) model = train(examples, 0, &trial);
    const MyakuValidated *fit = model->fits[MYAKU_TARGET_SYSTOLIC][MYAKU_GIVEN_SHAPE];

    g_assert_cmpint(fit->estimator.method, ==, cases[i].best);
    g_assert_cmpfloat(fit->errors.mae, <, trial.baselines.mean.mae / 5);
    g_assert_cmpfloat(trial.baselines.mean.mae, >, 7);
    g_assert_cmpint(model->class_feature, ==, COUNT);
    g_assert_null(model->fits[MYAKU_TARGET_DIASTOLIC][MYAKU_GIVEN_SHAPE]);
  }
}

/* With 40 people, each class is too small for a fit of its own. */
static void
test_small_classes_are_pooled(void)
{
  g_autoptr(GArray) examples = make_examples(40, plane);
  MyakuTrial trial;
  g_autoptr(MyakuShapeModel) model = train(examples, 1U << MYAKU_METHOD_T, &trial);
  const MyakuValidated *fit = model->fits[MYAKU_TARGET_SYSTOLIC][MYAKU_GIVEN_SHAPE];

  for (guint each = 0; each < MYAKU_N_CLASSES; each++)
    g_assert_false(fit->estimator.has_class[each]);
  g_assert_cmpfloat(fit->estimator.pooled.weights[FIRST], >, 0);
  g_assert_cmpfloat(fit->estimator.pooled.weights[SECOND], <, 0);
  g_assert_cmpfloat(fit->errors.mae, <, trial.baselines.mean.mae / 2);
}

/* Each person's features tell who they are and nothing else. A split by clip would look perfect. */
static void
test_validation_is_by_person(void)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(3);
  g_autoptr(GArray) examples = g_array_new(FALSE, FALSE, sizeof(MyakuExample));
  MyakuTrial trial;

  for (guint person = 0; person < 20; person++) {
    MyakuExample example = {.subject = person, .truth = {g_rand_double_range(random, 100, 160)}};

    for (guint i = 0; i < MYAKU_N_FEATURES; i++)
      example.features.of[i] = g_rand_double(random);
    for (guint clip = 0; clip < 3; clip++)
      g_array_append_val(examples, example);
  }

  g_autoptr(MyakuShapeModel) model = train(examples, 1U << MYAKU_METHOD_PLS, &trial);

  g_assert_cmpuint(trial.errors[MYAKU_GIVEN_SHAPE][MYAKU_METHOD_PLS].count, ==, 60);
  g_assert_cmpfloat(trial.errors[MYAKU_GIVEN_SHAPE][MYAKU_METHOD_PLS].mae, >,
                    0.7 * trial.baselines.mean.mae);
}

static void
test_too_few_people(void)
{
  g_autoptr(GArray) examples = make_examples(MYAKU_MIN_PEOPLE - 1, plane);
  g_autoptr(MyakuShapeModel) model = myaku_shape_model_new("", NULL);
  g_autoptr(GError) error = NULL;
  MyakuTrial trials[MYAKU_N_TARGETS];

  g_assert_false(myaku_train(model, examples, &(MyakuTrainingPlan){0}, trials, NULL, &error));
  g_assert_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID);
}

static void
test_file_keeps_every_method(void)
{
  g_autoptr(GArray) examples = make_examples(80, by_class);

  for (MyakuMethod method = 0; method < MYAKU_N_METHODS; method++) {
    MyakuTrial trial;
    g_autoptr(MyakuShapeModel) model = train(examples, 1U << method, &trial);
    g_autofree char *json = myaku_shape_model_to_json(model);
    g_autoptr(MyakuShapeModel) read = myaku_shape_model_from_json(json, -1, NULL);

    g_assert_cmpstr(read->name, ==, model->name);
    for (guint i = 0; i < examples->len; i++) {
      const MyakuExample *each = &g_array_index(examples, MyakuExample, i);
      const MyakuValidated *before = myaku_shape_model_get_fit(model, 0, &each->person);
      const MyakuValidated *after = myaku_shape_model_get_fit(read, 0, &each->person);

      g_assert_cmpfloat_with_epsilon(
          myaku_estimator_apply(&before->estimator, &each->features, &each->person),
          myaku_estimator_apply(&after->estimator, &each->features, &each->person), 1e-3);
    }
  }
}

static void
test_damaged_files(void)
{
  static const char *const cases[][3] = {
      {"\"fits\": [", "\"fits\": [[", "not JSON"},
      {"myaku-shape-model", "other", "not a pulse shape model"},
      {"\"version\": 1", "\"version\": 2", "newer"},
      {"\"weight\": ", "\"weight\": null, \"was\": ", "“weight”"},
      {"\"intercept\": ", "\"intercept\": 1e999, \"was\": ", "“intercept”"},
      {"\"input\": \"pulse_rate", "\"input\": \"shoe_size", "“input”"},
      {"\"target\": \"age", "\"target\": \"systolic", "“target”"},
      {"\"ridge\"", "\"cart\"", "“tree”"},
  };
  g_autofree char *json = myaku_shape_model_to_json(myaku_shape_model_get_shipped());

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GString) text = g_string_new(json);
    g_autoptr(GError) error = NULL;

    g_assert_cmpuint(g_string_replace(text, cases[i][0], cases[i][1], 1), ==, 1);
    g_assert_null(myaku_shape_model_from_json(text->str, -1, &error));
    g_assert_nonnull(strstr(error->message, cases[i][2]));
  }
  g_assert_null(myaku_shape_model_from_json(json, (gssize)strlen(json) / 2, NULL));
  g_assert_null(myaku_shape_model_from_json("", 0, NULL));

  g_autofree char *from_notepad = g_strconcat("\xEF\xBB\xBF", json, NULL);
  g_autoptr(MyakuShapeModel) undamaged = myaku_shape_model_from_json(from_notepad, -1, NULL);

  g_assert_nonnull(undamaged);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/t-method/worked-example", test_t_method_example);
  g_test_add_func("/t-method/degenerate", test_t_method_degenerate);
  g_test_add_func("/t-method/small-classes", test_small_classes_are_pooled);
  g_test_add_func("/regression/exact", test_linear_fits);
  g_test_add_func("/regression/pls-one-component", test_pls_one_component);
  g_test_add_func("/training/errors", test_errors);
  g_test_add_func("/training/best-is-chosen", test_best_is_chosen);
  g_test_add_func("/training/by-person", test_validation_is_by_person);
  g_test_add_func("/training/too-few", test_too_few_people);
  g_test_add_func("/model-file/round-trip", test_file_keeps_every_method);
  g_test_add_func("/model-file/damaged", test_damaged_files);
  return g_test_run();
}
