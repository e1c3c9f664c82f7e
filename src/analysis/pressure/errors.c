#include "analysis/pressure/errors.h"

#include <math.h>

void
myaku_errors_add(MyakuErrors *self, double estimate, double truth)
{
  double error = estimate - truth;
  double squares = self->count > 1 ? self->sd * self->sd * (self->count - 1) : 0;
  double surprise = error - self->bias;

  /* Welford's update. */
  self->count++;
  self->bias += surprise / self->count;
  squares += surprise * (error - self->bias);
  self->sd = self->count > 1 ? sqrt(squares / (self->count - 1)) : 0;
  self->mae += (fabs(error) - self->mae) / self->count;
  self->mape += (100 * fabs(error / truth) - self->mape) / self->count;
}
