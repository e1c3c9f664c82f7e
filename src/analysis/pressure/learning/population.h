/* The clinic's line α / T + β for one sensor: least squares over many people's cuff readings, with
 * a line each for the younger and the older if that validates better. */
#pragma once

#include "analysis/pressure/arrival-fit.h"
#include "analysis/pressure/learning/model.h"

/* In a sensor's scope: what myaku_population_to_variant() gives. */
#define MYAKU_SETTING_POPULATION "pressure-population"

/* Each person counts once, however many readings they have. x is 1 / T, per second. */
typedef struct {
  double alpha_mmhg_s; /* never negative */
  double beta_mmhg;
  double mean_mmhg;
  double variance_mmhg2;
  double correlation;
  double scatter_mmhg;
} MyakuPopulationLine;

typedef struct {
  guint n_people;
  double mean_x;
  double variance_x;
  double shortest_s;
  double longest_s;
  MyakuPopulationLine lines[MYAKU_N_PRESSURES];
} MyakuPopulationGroup;

typedef enum {
  MYAKU_GROUP_ALL,
  MYAKU_GROUP_YOUNGER,
  MYAKU_GROUP_OLDER,
  MYAKU_N_GROUPS,
} MyakuGroup;

typedef struct {
  guint split_years; /* the oldest age of the younger group; 0 for one line */
  MyakuPopulationGroup groups[MYAKU_N_GROUPS];
  MyakuErrors errors[MYAKU_N_PRESSURES]; /* cross-validated by person, like the baselines */
  MyakuBaselines baselines[MYAKU_N_PRESSURES];
} MyakuPopulation;

/* From MyakuExamples that have both pressures and an arrival time. */
gboolean myaku_population_fit(MyakuPopulation *self, const GArray *examples, GError **error);
/* Fails with the reason why the fit is not to be used on patients. */
gboolean myaku_population_check(const MyakuPopulation *self, GError **error);
/* The line of this person's group. */
MyakuArrivalFit myaku_population_get_fit(const MyakuPopulation *self, const MyakuPerson *person);
/* Translated: a line for each group, with its formulas. */
char *myaku_population_describe(const MyakuPopulation *self);

/* A stored format. The variant is floating; reading fails for any other type or version. */
GVariant *myaku_population_to_variant(const MyakuPopulation *self);
gboolean myaku_population_from_variant(MyakuPopulation *self, GVariant *variant);
