/* Which dark samples tell the room's light at the moment of a lit sample.
 *
 * Hum and lamp flicker repeat with the mains, so dark samples a whole number of mains periods away
 * hold the same share of them. Between two of those, drifting daylight is interpolated. */
#pragma once

#include "dsp/ring.h"

typedef struct {
  gboolean from_other; /* of the other pattern */
  gint64 shift;        /* the dark sample's index less the lit sample's */
  double weight;
} MyakuDarkTap;

typedef struct {
  guint n_taps;
  MyakuDarkTap taps[3];
} MyakuDarkPlan;

/* No tap lies further back than this. */
#define MYAKU_DARK_REACH_S 0.26

/* Lit and dark samples share a rate. A delay is the time from a lit sample to the dark sample of
 * the same index: in its own pattern, and in another (or again its own, if there is no other). */
MyakuDarkPlan myaku_dark_plan(double rate_hz, double delay_s, double other_delay_s,
                              double mains_hz);

/* The fewest samples that span whole mains periods; 0 if that is out of reach. */
guint myaku_mains_get_lag(double rate_hz, double mains_hz);
/* 50 or 60: the frequency that a sensor with this timing was built for. */
double myaku_mains_guess(double rate_hz, double delay_s);
/* 50 or 60, if the last second of a dark channel repeats with only that one; else 0. */
double myaku_mains_detect(const MyakuRing *dark, double rate_hz);
