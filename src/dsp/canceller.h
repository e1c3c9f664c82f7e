/* An adaptive noise canceller: finds how much of a signal follows a few references, by least
 * squares over a fading past. */
#pragma once

#include <glib.h>

#define MYAKU_N_REFERENCES 3

/* All zeros, with `fading` set, knows nothing. The references may be in any units. */
typedef struct {
  double fading; /* what is left of the past after each sample */
  double products[MYAKU_N_REFERENCES][MYAKU_N_REFERENCES];
  double with_signal[MYAKU_N_REFERENCES];
  double weights[MYAKU_N_REFERENCES];
} MyakuCanceller;

void myaku_canceller_learn(MyakuCanceller *self, double value,
                           const double references[MYAKU_N_REFERENCES]);
/* The part of the signal that these references account for. */
double myaku_canceller_predict(const MyakuCanceller *self,
                               const double references[MYAKU_N_REFERENCES]);
