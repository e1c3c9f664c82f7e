/* How the level answers the LED: level = a · LED ^ exponent. Its inverse is the response curve C.
 * A jump needs only C(T) / C(H), in which the person's factor a cancels. */
#pragma once

#include <glib.h>

#define MYAKU_CURVE_POINTS 6
#define MYAKU_MIN_LED_EXPONENT 0.3
#define MYAKU_MAX_LED_EXPONENT 3.0

/* All zeros is a proportional LED of which nothing was seen yet. */
typedef struct {
  double stored_exponent; /* the sensor's; 0 for none */
  double log_leds[MYAKU_CURVE_POINTS];
  double log_levels[MYAKU_CURVE_POINTS];
  double weights[MYAKU_CURVE_POINTS];
  guint n_points; /* the newest first */
} MyakuResponseCurve;

/* Adds what was seen, with its relative error. It replaces any point at the same LED value. */
void myaku_response_curve_add(MyakuResponseCurve *self, double led, double level, double error);
/* The exponent from three or more points that pin it down; FALSE without. */
gboolean myaku_response_curve_fit(const MyakuResponseCurve *self, double *exponent);
/* That fit, if there is one. Else the stored exponent, or 1, moved toward the points as far as
 * their errors allow. */
double myaku_response_curve_get_exponent(const MyakuResponseCurve *self);
/* The level at the newest point's LED value, weighing all the points. FALSE if `led` is another. */
gboolean myaku_response_curve_refine(const MyakuResponseCurve *self, double led, double *level);
