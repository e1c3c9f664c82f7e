/* Linear fits. `emphasis` has a number for each input: 0 leaves it out, and a larger one lets it
 * count for more against the other inputs once all are standardised. */
#pragma once

#include "analysis/pressure/learning/examples.h"

/* `penalty` is in people: the slopes shrink as if so many more had shown no effect. */
void myaku_fit_ridge(const MyakuTrainingSet *rows, const double *emphasis, double penalty,
                     MyakuLinear *linear);
/* Partial least squares. */
void myaku_fit_pls(const MyakuTrainingSet *rows, const double *emphasis, guint n_components,
                   MyakuLinear *linear);
