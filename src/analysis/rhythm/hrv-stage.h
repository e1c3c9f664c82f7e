/* Heart-rate variability: of the last five minutes in the scope "now", else of the whole. */
#pragma once

#include "analysis/stage.h"

#define MYAKU_HRV_MAX_POINTS 1024
#define MYAKU_HRV_N_BINS 256
#define MYAKU_HRV_BIN_HZ (0.5 / MYAKU_HRV_N_BINS)

/* Where each band ends and the next begins. */
#define MYAKU_HRV_VLF_END_HZ 0.04
#define MYAKU_HRV_LF_END_HZ 0.15
#define MYAKU_HRV_HF_END_HZ 0.40

typedef struct {
  double time_s; /* of the beat that ends the interval */
  float interval_ms;
  float jitter_ms;
  guint8 normal;  /* else it was left out of the figures */
  guint8 follows; /* it begins where the point before it ends */
} MyakuHrvPoint;

typedef struct {
  MyakuSignal source;
  /* The latest intervals. Two normal ones that follow each other are a point of Poincaré's plot. */
  guint n_points;
  MyakuHrvPoint points[MYAKU_HRV_MAX_POINTS];
  /* Power density in ms²/Hz, from the lowest frequency that the data's length can show. */
  gboolean has_spectrum;
  guint first_bin;
  float density[MYAKU_HRV_N_BINS];
} MyakuHrvDetail;

extern const MyakuStage myaku_hrv_stage;
