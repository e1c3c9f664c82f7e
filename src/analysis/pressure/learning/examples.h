/* What models learn from. */
#pragma once

#include "analysis/pressure/learning/estimator.h"

/* The pressures have the numbers of MyakuPressureKind. */
typedef enum {
  MYAKU_TARGET_SYSTOLIC,
  MYAKU_TARGET_DIASTOLIC,
  MYAKU_TARGET_AGE,
  MYAKU_N_TARGETS,
} MyakuTarget;

/* A clip, or the beats around a cuff reading. Lists are GArrays. */
typedef struct {
  gint64 subject; /* equal for all examples of one person */
  MyakuPerson person;
  double truth[MYAKU_N_TARGETS]; /* 0 where it is not known */
  MyakuFeatures features;
  double arrival_s;
} MyakuExample;

const char *myaku_target_to_name(MyakuTarget target);
gboolean myaku_target_from_name(const char *name, MyakuTarget *target);
/* Translated, with the unit. */
const char *myaku_target_get_label(MyakuTarget target);

#define MYAKU_N_FOLDS 10
/* One for each fold. */
#define MYAKU_MIN_PEOPLE MYAKU_N_FOLDS

/* Some examples as a fit sees them: held to their ranges, and with one target. */
typedef struct {
  guint n_rows;
  guint n_people;
  const MyakuExample **examples;
  double (*inputs)[MYAKU_N_INPUTS];
  double *truths;
  MyakuRange ranges[MYAKU_N_INPUTS];
} MyakuTrainingSet;

/* Selections are GPtrArrays that borrow their MyakuExamples. */
guint myaku_selection_count_people(const GPtrArray *selection);
/* Splits off one of MYAKU_N_FOLDS folds, the same way each time. No person is on both sides. */
void myaku_selection_split(const GPtrArray *selection, guint fold, GPtrArray **training,
                           GPtrArray **testing);

/* The selection must not be empty, and must outlive the rows. */
MyakuTrainingSet *myaku_training_set_new(const GPtrArray *selection, MyakuTarget target);
void myaku_training_set_free(MyakuTrainingSet *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuTrainingSet, myaku_training_set_free)
