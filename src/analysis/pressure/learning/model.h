/* A pulse shape model: an estimator for each target, with the errors that validation found. */
#pragma once

#include "analysis/pressure/errors.h"
#include "analysis/pressure/learning/examples.h"

/* Pressures are fitted both ways, as a person's age may not be known. */
typedef enum {
  MYAKU_GIVEN_SHAPE,
  MYAKU_GIVEN_SHAPE_AND_PERSON,
  MYAKU_N_GIVENS,
} MyakuGiven;

/* The errors of guessing without the pulse. */
typedef struct {
  MyakuErrors mean;
  MyakuErrors age_and_sex; /* none for the age itself */
} MyakuBaselines;

typedef struct {
  MyakuEstimator estimator;
  MyakuErrors errors; /* cross-validated by person, like the baselines */
  MyakuBaselines baselines;
} MyakuValidated;

typedef struct {
  char *name;
  char *credit; /* for the data; may be empty */
  guint n_people;
  guint youngest_years;                                  /* 0 when no age was known */
  int class_feature;                                     /* -1 for none */
  MyakuValidated *fits[MYAKU_N_TARGETS][MYAKU_N_GIVENS]; /* each may be NULL */
} MyakuShapeModel;

MyakuShapeModel *myaku_shape_model_new(const char *name, const char *credit);
void myaku_shape_model_free(MyakuShapeModel *self);

/* The fit that validated best of those that what is known of the person allows; NULL for none. */
const MyakuValidated *myaku_shape_model_get_fit(const MyakuShapeModel *self, MyakuTarget target,
                                                const MyakuPerson *person);

/* Whether the fit did better than both baselines. */
gboolean myaku_validated_beats_baselines(const MyakuValidated *self);

/* Translated: "PLS with age and sex"; and a sentence on what the model learnt from. */
char *myaku_method_describe(MyakuMethod method, MyakuGiven given);
char *myaku_shape_model_describe(const MyakuShapeModel *self);
/* A sentence that sets the mean error of a fit beside those of the baselines. */
char *myaku_baselines_describe(const MyakuBaselines *self, const MyakuErrors *errors);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuShapeModel, myaku_shape_model_free)
