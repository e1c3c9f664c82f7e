/* Gives `spo2` and `perfusion_index` from red and infrared light. It also publishes the pulse of
 * any sensor whose gain can change, or whose light needs correcting. */
#pragma once

#include "analysis/stage.h"

/* Settings, usually a sensor's. */
#define MYAKU_SETTING_P_TABLE "oximetry.p-table"   /* a(dd): see p-table.h */
#define MYAKU_SETTING_SWAP "oximetry.swap"         /* b: red and infrared change places */
#define MYAKU_SETTING_MAINS_HZ "oximetry.mains-hz" /* u: 50 or 60; found by itself if absent */

typedef struct {
  gboolean has_ratio;
  double p;
  double quality;        /* 0 to 1 */
  double lowest_percent; /* for the whole scope: the lowest SpO2, and the time with a value */
  double measured_s;
  gboolean calibrated; /* the sensor's own table covers p */
  gboolean seems_swapped;
  double mains_hz;   /* 0 without dark samples */
  double interval_s; /* Δt */
} MyakuOximetryDetail;

extern const MyakuStage myaku_oximetry_stage;
