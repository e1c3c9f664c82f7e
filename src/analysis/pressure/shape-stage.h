/* Gives `shape_systolic`, `shape_diastolic`, `vascular_age`, `ageing_index` and `pulse_class` from
 * the mean shape of the clean pulse beats, from the first one on. */
#pragma once

#include "analysis/pressure/features.h"
#include "analysis/pressure/reading.h"
#include "analysis/stage.h"

/* A string: the JSON of the clinic's own model. The shipped one serves for what that lacks. */
#define MYAKU_SETTING_SHAPE_MODEL "shape-model"
/* "(dd)": what the patient's cuff readings lay above the model, systolic and diastolic. */
#define MYAKU_SETTING_SHAPE_OFFSET "shape-offset"

typedef struct {
  guint n_beats; /* the rest holds only if there are any */
  MyakuFeatures features;
  MyakuPulseWave wave; /* the averaged beat */
  MyakuPeaks peaks;
  gboolean regular; /* the rhythm allows a pressure to be estimated from it */
} MyakuShapeDetail;

extern const MyakuStage myaku_shape_stage;
