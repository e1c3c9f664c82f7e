/* Judges blocks of pairs, and combines the last few seconds of them into one ratio p. */
#pragma once

#include "analysis/optics/pairs.h"

#define MYAKU_RATIO_BLOCKS 6
/* A pulse under this share of the light is easily lost in noise. */
#define MYAKU_WEAK_PERFUSION 0.003

typedef enum {
  MYAKU_RATIO_STARTING,
  MYAKU_RATIO_GOOD,
  MYAKU_RATIO_NO_FINGER,
  MYAKU_RATIO_DAZZLED,
  MYAKU_RATIO_WEAK,
  MYAKU_RATIO_MOVING,
  MYAKU_RATIO_UNCLEAR,
  MYAKU_N_RATIO_VERDICTS,
} MyakuRatioVerdict;

typedef struct {
  double p;
  double perfusion; /* a share of the light */
  double quality;   /* 0 to 1 */
  double power;
  double scatter;
  double time_s; /* of the newest block in it */
} MyakuRatioEstimate;

/* All zeros, with `min_light` set, is the start. */
typedef struct {
  double min_light;    /* less than this means that no finger is there */
  double finger_light; /* of the last good block */

  struct {
    MyakuBlock block;
    double time_s;
  } good[MYAKU_RATIO_BLOCKS]; /* the newest first */
  guint n_good;
  MyakuRatioVerdict trouble; /* the last reason against a block */
  double trouble_s;
  gboolean has_estimate;
  MyakuRatioEstimate estimate; /* the last that there was, however old */
} MyakuRatio;

void myaku_ratio_restart(MyakuRatio *self);
void myaku_ratio_add(MyakuRatio *self, const MyakuBlock *block, double time_s);
/* Whether the estimate holds now, and if not, why. */
MyakuRatioVerdict myaku_ratio_judge(const MyakuRatio *self, double now_s);
