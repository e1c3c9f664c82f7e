#include "analysis/pressure/learning/estimator.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* Diastolic pressure rises until about this age and then falls, which no line can follow. */
#define DIASTOLIC_PEAK_YEARS 55

static const struct {
  const char *name;
  const char *label;
  const char *note;
  const char *note_with_offset;
} methods[MYAKU_N_METHODS] = {
    [MYAKU_METHOD_T] = {"t-method", N_("T-method"),
                        N_("Rough estimate from pulse shape (T-method)"),
                        N_("Rough estimate from pulse shape (T-method), with the cuff offset")},
    [MYAKU_METHOD_PLS] = {"pls", N_("PLS"), N_("Rough estimate from pulse shape (PLS)"),
                          N_("Rough estimate from pulse shape (PLS), with the cuff offset")},
    [MYAKU_METHOD_CART] = {"cart", N_("CART"), N_("Rough estimate from pulse shape (CART)"),
                           N_("Rough estimate from pulse shape (CART), with the cuff offset")},
    [MYAKU_METHOD_RIDGE] =
        {"ridge", N_("Ridge regression"), N_("Rough estimate from pulse shape (ridge regression)"),
         N_("Rough estimate from pulse shape (ridge regression), with the cuff offset")},
};

const char *
myaku_method_to_name(MyakuMethod method)
{
  return methods[method].name;
}

gboolean
myaku_method_from_name(const char *name, MyakuMethod *method)
{
  for (*method = 0; *method < MYAKU_N_METHODS; (*method)++)
    if (g_str_equal(name, methods[*method].name))
      return TRUE;
  return FALSE;
}

const char *
myaku_method_get_label(MyakuMethod method)
{
  return _(methods[method].label);
}

MyakuPhrase
myaku_method_get_note(MyakuMethod method, gboolean with_cuff_offset)
{
  return MYAKU_PHRASE(with_cuff_offset ? methods[method].note_with_offset : methods[method].note);
}

double
myaku_range_hold(const MyakuRange *self, double value)
{
  return isnan(value) ? (self->low + self->high) / 2 : CLAMP(value, self->low, self->high);
}

void
myaku_inputs_gather(double *inputs, const MyakuFeatures *features, const MyakuPerson *person)
{
  memcpy(inputs, features->of, sizeof features->of);
  inputs[MYAKU_INPUT_AGE] = person->has_age ? (double)person->age_years : NAN;
  inputs[MYAKU_INPUT_AGE_CURVE] = pow(inputs[MYAKU_INPUT_AGE] - DIASTOLIC_PEAK_YEARS, 2);
  inputs[MYAKU_INPUT_MALE] = 0.5;
  if (person->sex == MYAKU_SEX_MALE || person->sex == MYAKU_SEX_FEMALE)
    inputs[MYAKU_INPUT_MALE] = person->sex == MYAKU_SEX_MALE;
}

static double
apply_linear(const MyakuLinear *self, const double *inputs)
{
  double sum = self->intercept;

  for (guint i = 0; i < MYAKU_N_INPUTS; i++)
    sum += self->weights[i] * inputs[i];
  return sum;
}

static double
apply_tree(const MyakuTreeNode *tree, const double *inputs)
{
  guint at = 0;

  while (tree[at].splits)
    at = 2 * at + (inputs[tree[at].input] <= tree[at].value ? 1 : 2);
  return tree[at].value;
}

double
myaku_estimator_apply(const MyakuEstimator *self, const MyakuFeatures *features,
                      const MyakuPerson *person)
{
  double inputs[MYAKU_N_INPUTS];

  myaku_inputs_gather(inputs, features, person);
  for (guint i = 0; i < MYAKU_N_INPUTS; i++)
    inputs[i] = myaku_range_hold(&self->inputs[i], inputs[i]);
  if (self->method == MYAKU_METHOD_CART)
    return myaku_range_hold(&self->output, apply_tree(self->tree, inputs));

  guint found = myaku_class_from_crossings(features->of[self->class_feature]);
  const MyakuLinear *sum = self->has_class[found] ? &self->classes[found] : &self->pooled;

  return myaku_range_hold(&self->output, apply_linear(sum, inputs));
}
