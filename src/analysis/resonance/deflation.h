/* Reads blood pressure from the oscillations in a cuff that is let down steadily. */
#pragma once

#include "core/phrase.h"

typedef struct {
  double systolic_mmhg;
  double diastolic_mmhg;
  double mean_mmhg;
  MyakuPhrase reason; /* has a text if there are no pressures */
} MyakuDeflation;

/* `pressures_mmhg` is one whole cycle, from inflation to release, at 20 to 100 Hz. */
MyakuDeflation myaku_deflation_analyze(const double *pressures_mmhg, gsize count, double rate_hz);
