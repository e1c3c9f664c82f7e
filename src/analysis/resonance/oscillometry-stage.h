/* Gives the oscillometric pressures each time that a cuff-pressure channel rises and falls. */
#pragma once

#include "analysis/resonance/deflation.h"
#include "analysis/stage.h"

typedef struct {
  gboolean inflated;
  double cuff_mmhg;
  gboolean has_result;
  double result_s;
  MyakuDeflation result;
} MyakuOscillometryDetail;

extern const MyakuStage myaku_oscillometry_stage;
