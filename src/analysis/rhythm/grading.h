/* The two screening tables and the age norms, all in terms of CVR-R in per cent. */
#pragma once

#include "core/measure.h"
#include "core/person.h"

/* CVR-R is defined on this many consecutive normal intervals. */
#define MYAKU_CVRR_INTERVALS 100

#define MYAKU_N_GRADES 3
#define MYAKU_N_RISK_COLUMNS 2

/* The grades of each table, the best first. */
extern const char *const myaku_risk_grades[MYAKU_N_GRADES];
extern const char *const myaku_stress_grades[MYAKU_N_GRADES];

/* A column of the diabetes-risk table: the mean CVR-R of healthy and of diabetic people. */
typedef struct {
  guint from_age;
  double healthy;
  double diabetic;
} MyakuRiskColumn;

extern const MyakuRiskColumn myaku_risk_columns[MYAKU_N_RISK_COLUMNS];

#define MYAKU_STRESS_GOOD_FROM 5.0
#define MYAKU_STRESS_FAIR_FROM 4.0

/* Resting CVR-R of healthy people, from the ECG. Below the limit it suggests neuropathy. */
typedef struct {
  guint from_age;
  guint to_age;
  double mean;
  double lower_limit;
} MyakuCvrrNorm;

/* The person's column; -1 if their age is unknown or too low. */
int myaku_risk_find_column(const MyakuPerson *person);
/* NULL if the age is unknown or has no published norm. */
const MyakuCvrrNorm *myaku_cvrr_find_norm(const MyakuPerson *person);

/* These judge CVR-R as it is displayed, so that a figure and its verdict never disagree. */
MyakuMeasure myaku_grade_diabetes_risk(double cvrr, const MyakuPerson *person);
MyakuMeasure myaku_grade_stress(double cvrr);
gboolean myaku_cvrr_is_below_limit(double cvrr, const MyakuCvrrNorm *norm);
