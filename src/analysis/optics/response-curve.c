#include "analysis/optics/response-curve.h"

#include <gsl/gsl_fit.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

#define MIN_FIT_POINTS 3
/* Standard errors of the exponent. */
#define FIT_ERROR 0.12
#define STORED_ERROR 0.1
#define UNKNOWN_ERROR 0.3
/* No LED follows a power law exactly, so a point says less the further off it lies. */
#define BEND_ERROR 0.2

void
myaku_response_curve_add(MyakuResponseCurve *self, double led, double level, double error)
{
  guint dropped = 0;

  if (led <= 0 || level <= 0)
    return;
  while (dropped < self->n_points && self->log_leds[dropped] != log(led))
    dropped++;
  self->n_points = MIN(MAX(self->n_points, dropped + 1), MYAKU_CURVE_POINTS);
  for (guint i = MIN(dropped, MYAKU_CURVE_POINTS - 1); i > 0; i--) {
    self->log_leds[i] = self->log_leds[i - 1];
    self->log_levels[i] = self->log_levels[i - 1];
    self->weights[i] = self->weights[i - 1];
  }
  self->log_leds[0] = log(led);
  self->log_levels[0] = log(level);
  self->weights[0] = 1 / (error * error);
}

/* FALSE if there are too few points for a slope. */
static gboolean
fit_slope(const MyakuResponseCurve *self, double *slope, double *variance)
{
  double intercept, unused, chi_squared;

  if (self->n_points < 2)
    return FALSE;
  gsl_fit_wlinear(self->log_leds, 1, self->weights, 1, self->log_levels, 1, self->n_points,
                  &intercept, slope, &unused, &unused, variance, &chi_squared);
  *variance *= fmax(chi_squared / MAX(self->n_points - 2, 1), 1);
  return TRUE;
}

gboolean
myaku_response_curve_fit(const MyakuResponseCurve *self, double *exponent)
{
  double variance;

  return self->n_points >= MIN_FIT_POINTS && fit_slope(self, exponent, &variance) &&
         variance <= FIT_ERROR * FIT_ERROR && *exponent >= MYAKU_MIN_LED_EXPONENT &&
         *exponent <= MYAKU_MAX_LED_EXPONENT;
}

double
myaku_response_curve_get_exponent(const MyakuResponseCurve *self)
{
  double expected = self->stored_exponent > 0 ? self->stored_exponent : 1;
  double doubt = pow(self->stored_exponent > 0 ? STORED_ERROR : UNKNOWN_ERROR, 2);
  double slope, variance;

  if (myaku_response_curve_fit(self, &slope))
    return slope;
  if (!fit_slope(self, &slope, &variance))
    return expected;
  slope = CLAMP(slope, MYAKU_MIN_LED_EXPONENT, MYAKU_MAX_LED_EXPONENT);
  return expected + (slope - expected) * doubt / (doubt + variance);
}

gboolean
myaku_response_curve_refine(const MyakuResponseCurve *self, double led, double *level)
{
  if (self->n_points == 0 || self->log_leds[0] != log(led))
    return FALSE;

  double exponent = myaku_response_curve_get_exponent(self);
  double log_levels[MYAKU_CURVE_POINTS];
  double weights[MYAKU_CURVE_POINTS];

  for (guint i = 0; i < self->n_points; i++) {
    double distance = log(led) - self->log_leds[i];

    log_levels[i] = self->log_levels[i] + exponent * distance;
    weights[i] = 1 / (1 / self->weights[i] + pow(BEND_ERROR * distance, 2));
  }
  *level = exp(gsl_stats_wmean(weights, 1, log_levels, 1, self->n_points));
  return TRUE;
}
