#include "analysis/pressure/learning/model.h"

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
