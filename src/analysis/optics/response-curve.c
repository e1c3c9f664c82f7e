#include "analysis/optics/response-curve.h"

#include <gsl/gsl_fit.h>
#include <math.h>

/* In natural logarithms. Beats differ by a tenth or so, so nearer points would only fit that. */
#define SAME_LED 0.1
#define MIN_SPAN 0.35
#define MAX_RMS_ERROR 0.12
#define MIN_FIT_POINTS 3

void
myaku_response_curve_add(MyakuResponseCurve *self, double led, double level)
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
  }
  self->log_leds[0] = log(led);
  self->log_levels[0] = log(level);
}

static gboolean
fit_newest(const MyakuResponseCurve *self, guint count, double *exponent)
{
  double span = 0;
  double intercept, slope, unused, squares;

  for (guint i = 1; i < count; i++)
    span = fmax(span, fabs(self->log_leds[i] - self->log_leds[0]));
  if (span < MIN_SPAN)
    return FALSE;
  gsl_fit_linear(self->log_leds, 1, self->log_levels, 1, count, &intercept, &slope, &unused,
                 &unused, &unused, &squares);
  if (sqrt(squares / count) > MAX_RMS_ERROR || slope < MYAKU_MIN_LED_EXPONENT ||
      slope > MYAKU_MAX_LED_EXPONENT)
    return FALSE;
  *exponent = slope;
  return TRUE;
}

gboolean
myaku_response_curve_fit(const MyakuResponseCurve *self, double *exponent)
{
  return self->n_points >= MIN_FIT_POINTS && fit_newest(self, self->n_points, exponent);
}

double
myaku_response_curve_get_exponent(const MyakuResponseCurve *self)
{
  double exponent = 1;

  if (myaku_response_curve_fit(self, &exponent))
    return exponent;
  if (self->stored_exponent > 0 && self->n_points < MIN_FIT_POINTS)
    return self->stored_exponent;
  fit_newest(self, MIN(self->n_points, 2), &exponent);
  return exponent;
}
