#include "analysis/pressure/learning/t-method.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

/* An item that fits perfectly has no error; this share of its variation stands in. */
#define ERROR_FLOOR 1e-12
/* With 56 items, a smaller class fits its own noise. */
#define MIN_CLASS_PEOPLE 30
#define N_CONTOUR_WAVES 2

#define YOUNG_FROM_YEARS 20
#define YOUNG_BELOW_YEARS 30
#define OLD_FROM_YEARS 50
/* Near level 0, noise crosses so often that young and old alike would be in class F. */
#define MAX_CLASS_CROSSINGS 6

MyakuTItem
myaku_t_item_fit(const double *items, const double *outputs, guint count)
{
  double r = 0;
  double product = 0;
  double total = 0;

  for (guint i = 0; i < count; i++) {
    r += outputs[i] * outputs[i];
    product += outputs[i] * items[i];
    total += items[i] * items[i];
  }
  if (count < 2 || r == 0)
    return (MyakuTItem){0};

  double proportional = product * product / r;
  double error = fmax((total - proportional) / (count - 1), ERROR_FLOOR * total);

  return (MyakuTItem){product / r, proportional > error ? (proportional - error) / (r * error) : 0};
}

/* What the estimate gains for each unit of one item. */
static double
get_weight(const MyakuTItem *fits, guint n_items, guint item)
{
  double etas = 0;

  for (guint i = 0; i < n_items; i++)
    etas += fits[i].eta;
  return fits[item].eta > 0 ? fits[item].eta / fits[item].beta / etas : 0;
}

double
myaku_t_estimate(const MyakuTItem *fits, const double *items, guint n_items)
{
  double estimate = 0;

  for (guint i = 0; i < n_items; i++)
    estimate += get_weight(fits, n_items, i) * items[i];
  return estimate;
}

int
myaku_find_class_feature(const MyakuTrainingSet *rows)
{
  double sums[2][MYAKU_N_CONTOURS] = {0};
  guint counts[2] = {0};
  double widest = 0;
  int found = -1;

  for (guint row = 0; row < rows->n_rows; row++) {
    const MyakuExample *example = rows->examples[row];
    guint age = example->person.has_age ? example->person.age_years : 0;
    gboolean old = age >= OLD_FROM_YEARS;

    if (!old && (age < YOUNG_FROM_YEARS || age >= YOUNG_BELOW_YEARS))
      continue;
    counts[old]++;
    for (guint i = 0; i < MYAKU_N_CONTOURS; i++)
      sums[old][i] += example->features.of[i];
  }
  for (guint i = 0; counts[0] > 0 && counts[1] > 0 && i < MYAKU_N_CONTOURS; i++) {
    double young = sums[0][i] / counts[0];
    double old = sums[1][i] / counts[1];

    if (i % MYAKU_N_WAVE_CONTOURS < MYAKU_N_LEVELS && fabs(young - old) > widest &&
        fmin(young, old) <= MAX_CLASS_CROSSINGS) {
      widest = fabs(young - old);
      found = (int)i;
    }
  }
  return found;
}

/* Some rows, with their own means as the unit space. */
typedef struct {
  guint count;
  double *outputs;
  double *items; /* `count` values of each contour feature in turn */
  double output_mean;
  double item_means[MYAKU_N_CONTOURS];
} Signal;

static double
centre(double *values, guint count)
{
  double mean = gsl_stats_mean(values, 1, count);

  for (guint i = 0; i < count; i++)
    values[i] -= mean;
  return mean;
}

/* Fits one wave's items, and gives their weights and the wave's estimate for each row. */
static void
fit_wave(const Signal *signal, guint wave, double *weights, double *estimates)
{
  const double *items = signal->items + wave * MYAKU_N_WAVE_CONTOURS * signal->count;
  MyakuTItem fits[MYAKU_N_WAVE_CONTOURS];

  for (guint i = 0; i < MYAKU_N_WAVE_CONTOURS; i++)
    fits[i] = myaku_t_item_fit(items + i * signal->count, signal->outputs, signal->count);
  for (guint i = 0; i < MYAKU_N_WAVE_CONTOURS; i++) {
    weights[i] = get_weight(fits, MYAKU_N_WAVE_CONTOURS, i);
    for (guint row = 0; row < signal->count; row++)
      estimates[row] += weights[i] * items[i * signal->count + row];
  }
}

/* The plain T-method is unbiased, so weak items make it scatter far more than the target does.
 * This is the factor that gives it the least squared error. */
static double
find_rescaling(const Signal *signal, const MyakuTItem *merge, const double *estimates)
{
  double product = 0;
  double squares = 0;

  for (guint row = 0; row < signal->count; row++) {
    double pair[N_CONTOUR_WAVES] = {estimates[row], estimates[signal->count + row]};
    double merged = myaku_t_estimate(merge, pair, N_CONTOUR_WAVES);

    product += merged * signal->outputs[row];
    squares += merged * merged;
  }
  return squares > 0 ? product / squares : 0;
}

static void
fit_signal(const Signal *signal, MyakuLinear *linear)
{
  g_autofree double *estimates = g_new0(double, N_CONTOUR_WAVES * signal->count);
  MyakuTItem merge[N_CONTOUR_WAVES];

  *linear = (MyakuLinear){.intercept = signal->output_mean};
  for (guint wave = 0; wave < N_CONTOUR_WAVES; wave++) {
    double *own = estimates + wave * signal->count;

    fit_wave(signal, wave, linear->weights + wave * MYAKU_N_WAVE_CONTOURS, own);
    merge[wave] = myaku_t_item_fit(own, signal->outputs, signal->count);
  }

  double rescaling = find_rescaling(signal, merge, estimates);

  for (guint i = 0; i < MYAKU_N_CONTOURS; i++) {
    linear->weights[i] *= rescaling * get_weight(merge, N_CONTOUR_WAVES, i / MYAKU_N_WAVE_CONTOURS);
    linear->intercept -= linear->weights[i] * signal->item_means[i];
  }
}

static void
fit_members(const MyakuTrainingSet *rows, const guint *members, guint count, MyakuLinear *linear)
{
  g_autofree double *outputs = g_new(double, count);
  g_autofree double *items = g_new(double, MYAKU_N_CONTOURS *count);
  Signal signal = {count, outputs, items};

  for (guint row = 0; row < count; row++) {
    outputs[row] = rows->truths[members[row]];
    for (guint i = 0; i < MYAKU_N_CONTOURS; i++)
      items[i * count + row] = rows->inputs[members[row]][i];
  }
  signal.output_mean = centre(outputs, count);
  for (guint i = 0; i < MYAKU_N_CONTOURS; i++)
    signal.item_means[i] = centre(items + i * count, count);
  fit_signal(&signal, linear);
}

static void
fit_class(const MyakuTrainingSet *rows, guint wanted, MyakuEstimator *estimator)
{
  g_autofree guint *members = g_new(guint, rows->n_rows);
  g_autoptr(GPtrArray) selection = g_ptr_array_new();

  for (guint row = 0; row < rows->n_rows; row++) {
    const MyakuExample *example = rows->examples[row];

    if (myaku_class_from_crossings(example->features.of[estimator->class_feature]) == wanted) {
      members[selection->len] = row;
      g_ptr_array_add(selection, (gpointer)example);
    }
  }
  estimator->has_class[wanted] = myaku_selection_count_people(selection) >= MIN_CLASS_PEOPLE;
  if (estimator->has_class[wanted])
    fit_members(rows, members, selection->len, &estimator->classes[wanted]);
}

void
myaku_fit_t_method(const MyakuTrainingSet *rows, MyakuEstimator *estimator)
{
  g_autofree guint *everyone = g_new(guint, rows->n_rows);
  int class_feature = myaku_find_class_feature(rows);

  for (guint row = 0; row < rows->n_rows; row++)
    everyone[row] = row;
  fit_members(rows, everyone, rows->n_rows, &estimator->pooled);
  estimator->class_feature = MAX(class_feature, 0);
  for (guint each = 0; class_feature >= 0 && each < MYAKU_N_CLASSES; each++)
    fit_class(rows, each, estimator);
}
