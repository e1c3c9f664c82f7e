/* Gives `pat`, and `estimated_systolic` and `estimated_diastolic` from the calibration in the
 * settings. It runs where there is both an ECG and a pulse wave. */
#pragma once

#include "analysis/pressure/arrival-fit.h"
#include "analysis/pressure/arrival-time.h"
#include "analysis/stage.h"

/* 1 while the patient recovers from exercise, else 0. It is never inferred from the heart rate,
 * which also rises as the pressure falls in shock. */
#define MYAKU_COMMAND_AFTER_EXERCISE "after-exercise"

/* A cuff reading is paired with the beats of this long: about as long as a cuff deflates. */
#define MYAKU_PAIRING_SPAN_S 20.0

typedef struct {
  gboolean after_exercise;
  MyakuArrival pairing;   /* of the last MYAKU_PAIRING_SPAN_S */
  MyakuPhrase unpairable; /* why a cuff reading cannot be paired with that; else no phrase */
} MyakuArrivalDetail;

extern const MyakuStage myaku_arrival_stage;

/* Puts a calibration in the settings. It is not a format to be stored. */
void myaku_arrival_settings_set_fit(GVariantDict *settings, const MyakuArrivalFit *fit);

typedef struct {
  double time_s; /* the middle of the beats that it rests on */
  double arrival_s;
  MyakuPressureEstimate estimate;
} MyakuPressurePoint;

/* The estimate of the moment, as describe() gives it, but cheaply. */
gboolean myaku_arrival_get_point(MyakuAnalyzer *analyzer, MyakuPressurePoint *point);
