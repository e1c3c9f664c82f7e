/* Pressure from arrival time T, as α / T + β, calibrated to one patient on one sensor.
 *
 * Least squares on a few similar cuff readings often gives α the wrong sign. So α starts from a
 * prior, is positive by construction, and follows the patient's own readings only as far as they
 * span a real range of T and agree with each other. β is always the patient's. */
#pragma once

#include "analysis/pressure/errors.h"
#include "analysis/pressure/reading.h"

/* With T this far from every reading, something other than the pressure has changed. */
#define MYAKU_MAX_EXCESS_S 0.15

/* A cuff reading with the beats around it. */
typedef struct {
  gint64 taken_unix_s;
  double mmhg[MYAKU_N_PRESSURES];
  double arrival_s;
  double rate_bpm;
  gboolean after_exercise;
} MyakuArrivalPoint;

typedef struct {
  double alpha_mmhg_s;
  double beta_mmhg;
  double alpha_sd_mmhg_s;
  double own_share;    /* 0 to 1: how far α rests on the patient's own readings */
  double scatter_mmhg; /* the SD of a new cuff reading about the line, at its centre */
  double gamma;        /* the exercise factor; 0 until it is fitted */
} MyakuArrivalLine;

typedef struct {
  guint n_readings; /* the patient's own, at rest; 0 for the clinic's line alone */
  double centre_s;  /* the typical, the shortest and the longest T that was seen */
  double shortest_s;
  double longest_s;
  double resting_bpm;
  MyakuArrivalLine lines[MYAKU_N_PRESSURES];
} MyakuArrivalFit;

typedef struct {
  double mmhg[MYAKU_N_PRESSURES];
  double uncertainty_mmhg[MYAKU_N_PRESSURES]; /* one SD, against a cuff */
  gboolean exercise_applied;
} MyakuPressureEstimate;

/* Each resting reading but the first, as it would have been foretold from those before it. */
typedef struct {
  MyakuErrors estimate[MYAKU_N_PRESSURES];
  MyakuErrors repeat[MYAKU_N_PRESSURES]; /* by repeating the reading before */
} MyakuArrivalCheck;

/* Points are in order of time. `population` gives the prior α, and may be NULL. FALSE without a
 * resting point. */
gboolean myaku_arrival_fit_points(MyakuArrivalFit *self, const MyakuArrivalPoint *points,
                                  guint count, const MyakuArrivalFit *population);
MyakuArrivalCheck myaku_arrival_check_points(const MyakuArrivalPoint *points, guint count,
                                             const MyakuArrivalFit *population);

/* `exercise_bpm` is the heart rate after exercise, and 0 at rest. */
MyakuPressureEstimate myaku_arrival_fit_estimate(const MyakuArrivalFit *self, double arrival_s,
                                                 double exercise_bpm);
/* How far T lies outside the range that was seen; 0 within it. */
double myaku_arrival_fit_get_excess_s(const MyakuArrivalFit *self, double arrival_s);
/* The fall in pressure for each ms by which T grows, at the centre. */
double myaku_arrival_fit_get_slope(const MyakuArrivalFit *self, MyakuPressureKind kind);
