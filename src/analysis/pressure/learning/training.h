/* Fits pulse shape models, and validates them on people whom they have not seen. */
#pragma once

#include "analysis/pressure/learning/model.h"
#include "core/source.h"

/* All zeros tries every method on every target that the examples have. */
typedef struct {
  guint targets; /* bits, 1 << MyakuTarget */
  guint methods; /* likewise */
} MyakuTrainingPlan;

/* How one target fared. Errors that were not measured have a count of 0. */
typedef struct {
  guint n_people;
  MyakuBaselines baselines;
  MyakuErrors errors[MYAKU_N_GIVENS][MYAKU_N_METHODS];
} MyakuTrial;

/* Gives the model the best fit for each target, and fills MYAKU_N_TARGETS trials. */
gboolean myaku_train(MyakuShapeModel *model, const GArray *examples, const MyakuTrainingPlan *plan,
                     MyakuTrial *trials, const MyakuProgress *progress, GError **error);

/* The selection holds at least MYAKU_MIN_PEOPLE. */
MyakuBaselines myaku_validate_baselines(const GPtrArray *selection, MyakuTarget target);
