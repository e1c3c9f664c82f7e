#include "analysis/pressure/learning/model.h"

#include <glib/gi18n-lib.h>

MyakuShapeModel *
myaku_shape_model_new(const char *name, const char *credit)
{
  MyakuShapeModel *self = g_new0(MyakuShapeModel, 1);

  self->name = g_utf8_make_valid(name, -1);
  self->credit = g_utf8_make_valid(credit ? credit : "", -1);
  self->class_feature = -1;
  return self;
}

void
myaku_shape_model_free(MyakuShapeModel *self)
{
  for (MyakuTarget target = 0; target < MYAKU_N_TARGETS; target++)
    for (MyakuGiven given = 0; given < MYAKU_N_GIVENS; given++)
      g_free(self->fits[target][given]);
  g_free(self->name);
  g_free(self->credit);
  g_free(self);
}

const MyakuValidated *
myaku_shape_model_get_fit(const MyakuShapeModel *self, MyakuTarget target,
                          const MyakuPerson *person)
{
  const MyakuValidated *plain = self->fits[target][MYAKU_GIVEN_SHAPE];
  const MyakuValidated *informed = self->fits[target][MYAKU_GIVEN_SHAPE_AND_PERSON];

  if (!informed || !person->has_age)
    return plain;
  return plain && plain->errors.mae < informed->errors.mae ? plain : informed;
}

gboolean
myaku_validated_beats_baselines(const MyakuValidated *self)
{
  const MyakuBaselines *baselines = &self->baselines;

  return self->errors.mae < baselines->mean.mae &&
         (baselines->age_and_sex.count == 0 || self->errors.mae < baselines->age_and_sex.mae);
}

char *
myaku_method_describe(MyakuMethod method, MyakuGiven given)
{
  if (given == MYAKU_GIVEN_SHAPE)
    return g_strdup(myaku_method_get_label(method));
  /* Translators: %s is a method, such as “PLS”. */
  return g_strdup_printf(_("%s with age and sex"), myaku_method_get_label(method));
}

char *
myaku_shape_model_describe(const MyakuShapeModel *self)
{
  g_autofree char *people = g_strdup_printf(
      ngettext("Trained on %u person.", "Trained on %u people.", self->n_people), self->n_people);

  return g_strjoin(" ", people, *self->credit ? self->credit : NULL, NULL);
}

char *
myaku_baselines_describe(const MyakuBaselines *self, const MyakuErrors *errors)
{
  if (self->age_and_sex.count == 0)
    return g_strdup_printf(_("Off by %.1f, against %.1f for the population mean"), errors->mae,
                           self->mean.mae);
  return g_strdup_printf(
      _("Off by %.1f, against %.1f for age and sex alone and %.1f for the population mean"),
      errors->mae, self->age_and_sex.mae, self->mean.mae);
}
