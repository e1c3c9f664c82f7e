/* The numbers by which a beat's shape is described to a model. */
#pragma once

#include "analysis/pressure/pulse-wave.h"

/* The levels run from -0.3 to 1.0 in steps of 0.1. */
#define MYAKU_N_LEVELS 14
#define MYAKU_N_WAVE_CONTOURS (2 * MYAKU_N_LEVELS)
#define MYAKU_N_CONTOURS (2 * MYAKU_N_WAVE_CONTOURS)
#define MYAKU_N_OUTLINE_POINTS 11

/* Features by position. First the velocity's crossings at each level and its widths, then the same
 * of the acceleration; the pulse rate; and the outline: each wave's height at fixed times after
 * the upstroke. Models take the person's age and sex as further inputs. */
enum {
  MYAKU_FEATURE_RATE = MYAKU_N_CONTOURS,
  MYAKU_FEATURE_OUTLINE,
  MYAKU_N_FEATURES = MYAKU_FEATURE_OUTLINE + MYAKU_N_WAVES * MYAKU_N_OUTLINE_POINTS,
  MYAKU_INPUT_AGE = MYAKU_N_FEATURES,
  MYAKU_INPUT_MALE,
  MYAKU_INPUT_AGE_CURVE,
  MYAKU_N_INPUTS,
};

typedef struct {
  double of[MYAKU_N_FEATURES];
} MyakuFeatures;

typedef struct {
  guint crossings;
  double width; /* in samples: spent above the level, or below a negative one */
} MyakuContour;

/* Classes A to F are 0 to 5. */
#define MYAKU_N_CLASSES 6

double myaku_level_get_height(guint level);
/* Of the velocity or the acceleration. */
guint myaku_feature_crossings(MyakuWaveKind kind, guint level);
guint myaku_feature_width(MyakuWaveKind kind, guint level);

/* The name in a model file, such as "velocity_width_0.3". */
char *myaku_input_get_name(guint input);

/* Of one period of a wave, joined by straight lines. */
MyakuContour myaku_contour_measure(const double *wave, guint length, double height);
void myaku_features_measure(MyakuFeatures *self, const MyakuPulseWave *wave);

/* From the mean number of crossings at the level that training chose. */
guint myaku_class_from_crossings(double crossings);
