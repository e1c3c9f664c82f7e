#include "dsp/canceller.h"

double
myaku_canceller_predict(const MyakuCanceller *self, const double references[MYAKU_N_REFERENCES])
{
  double sum = 0;

  for (gsize i = 0; i < MYAKU_N_REFERENCES; i++)
    sum += self->weights[i] * references[i];
  return sum;
}

/* One Gauss-Seidel pass a sample keeps up with the normal equations. Unlike a direct solution, it
 * is not troubled by a reference that is silent, or the copy of another. */
void
myaku_canceller_learn(MyakuCanceller *self, double value,
                      const double references[MYAKU_N_REFERENCES])
{
  for (gsize i = 0; i < MYAKU_N_REFERENCES; i++) {
    double *products = self->products[i];

    self->with_signal[i] = self->fading * self->with_signal[i] + references[i] * value;
    for (gsize j = 0; j < MYAKU_N_REFERENCES; j++)
      products[j] = self->fading * products[j] + references[i] * references[j];
    if (products[i] > DBL_MIN)
      self->weights[i] +=
          (self->with_signal[i] - myaku_canceller_predict(self, products)) / products[i];
  }
}
