#include "analysis/optics/response-curve.h"

#include <gsl/gsl_fit.h>
#include <math.h>

#define SAME_LED 0.1 /* in natural logarithms */
#define MIN_FIT_POINTS 3
/* Standard errors of the exponent. */
#define FIT_ERROR 0.12
#define STORED_ERROR 0.1
#define UNKNOWN_ERROR 0.3

void
myaku_response_curve_add(MyakuResponseCurve *self, double led, double level, double error)
{
  guint dropped = 0;

  if (led <= 0 || level <= 0)
    return;
  while (dropped < self->n_points && fabs(self->log_leds[dropped] - log(led)) > SAME_LED)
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

/* FALSE if the points give no slope that an LED could have. */
static gboolean
fit_slope(const MyakuResponseCurve *self, double *slope, double *variance)
{
  double intercept, unused, chi_squared;

  if (self->n_points < 2)
    return FALSE;
  gsl_fit_wlinear(self->log_leds, 1, self->weights, 1, self->log_levels, 1, self->n_points,
                  &intercept, slope, &unused, &unused, variance, &chi_squared);
  *variance *= fmax(chi_squared / MAX(self->n_points - 2, 1), 1);
  return *slope >= MYAKU_MIN_LED_EXPONENT && *slope <= MYAKU_MAX_LED_EXPONENT;
}

gboolean
myaku_response_curve_fit(const MyakuResponseCurve *self, double *exponent)
{
  double variance;

  return self->n_points >= MIN_FIT_POINTS && fit_slope(self, exponent, &variance) &&
         variance <= FIT_ERROR * FIT_ERROR;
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
  return expected + (slope - expected) * doubt / (doubt + variance);
}
