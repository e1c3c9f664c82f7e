#include "analysis/rhythm/grading.h"

#include <glib/gi18n-lib.h>
#include <math.h>

enum {
  BEST,
  MIDDLE,
  WORST
};

const char *const myaku_risk_grades[] = {N_("low"), N_("intermediate"), N_("high")};
const char *const myaku_stress_grades[] = {N_("good"), N_("fair"), N_("poor")};

const MyakuRiskColumn myaku_risk_columns[] = {{30, 3.4, 2.2}, {60, 2.8, 1.7}};

static const MyakuCvrrNorm norms[] = {
    {5, 9, 7.3, 3.6},   {10, 19, 5.7, 3.0}, {20, 29, 4.9, 2.5}, {30, 39, 4.0, 2.1},
    {40, 49, 3.2, 1.7}, {50, 59, 2.8, 1.4}, {60, 69, 2.7, 1.3}, {70, 79, 2.4, 1.1},
};

static double
as_displayed(double cvrr)
{
  double scale = pow(10, myaku_measure_id_get_decimals(MYAKU_MEASURE_CVRR));

  return round(cvrr * scale) / scale;
}

int
myaku_risk_find_column(const MyakuPerson *person)
{
  for (int i = MYAKU_N_RISK_COLUMNS - 1; person->has_age && i >= 0; i--)
    if (person->age_years >= myaku_risk_columns[i].from_age)
      return i;
  return -1;
}

const MyakuCvrrNorm *
myaku_cvrr_find_norm(const MyakuPerson *person)
{
  for (gsize i = 0; person->has_age && i < G_N_ELEMENTS(norms); i++)
    if (person->age_years >= norms[i].from_age && person->age_years <= norms[i].to_age)
      return &norms[i];
  return NULL;
}

MyakuMeasure
myaku_grade_diabetes_risk(double cvrr, const MyakuPerson *person)
{
  int column = myaku_risk_find_column(person);
  double shown = as_displayed(cvrr);

  if (!person->has_age)
    return myaku_measure_reason(MYAKU_PHRASE(N_("Needs the patient’s age")));
  if (column < 0)
    return myaku_measure_reason(MYAKU_PHRASE(N_("The table has no column for an age under {1}"),
                                             myaku_risk_columns[0].from_age));
  if (shown >= myaku_risk_columns[column].healthy)
    return myaku_measure_grade(myaku_risk_grades[BEST]);
  return myaku_measure_grade(
      myaku_risk_grades[shown > myaku_risk_columns[column].diabetic ? MIDDLE : WORST]);
}

MyakuMeasure
myaku_grade_stress(double cvrr)
{
  double shown = as_displayed(cvrr);

  if (shown >= MYAKU_STRESS_GOOD_FROM)
    return myaku_measure_grade(myaku_stress_grades[BEST]);
  return myaku_measure_grade(myaku_stress_grades[shown >= MYAKU_STRESS_FAIR_FROM ? MIDDLE : WORST]);
}

gboolean
myaku_cvrr_is_below_limit(double cvrr, const MyakuCvrrNorm *norm)
{
  return as_displayed(cvrr) < norm->lower_limit;
}
