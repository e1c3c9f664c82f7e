/* Taguchi's T-method: each item gives an estimate of its own, and these are averaged with their
 * signal-to-noise ratios as weights. */
#pragma once

#include "analysis/pressure/learning/examples.h"

typedef struct {
  double beta; /* the item's change for each unit of the output */
  double eta;  /* its SN ratio, not in dB; 0 leaves it out */
} MyakuTItem;

/* In these two, items and outputs are already less the means of the unit space. */
MyakuTItem myaku_t_item_fit(const double *items, const double *outputs, guint count);
/* 0 if every ratio is 0. */
double myaku_t_estimate(const MyakuTItem *fits, const double *items, guint n_items);

/* The crossing count that differs most between people in their twenties and those of 50 and over;
 * -1 without both. */
int myaku_find_class_feature(const MyakuTrainingSet *rows);

/* Fits the velocity's and the acceleration's contour features, merges the two estimates in the
 * same way, and rescales the result by least squares: pooled, and for each class of enough people.
 */
void myaku_fit_t_method(const MyakuTrainingSet *rows, MyakuEstimator *estimator);
