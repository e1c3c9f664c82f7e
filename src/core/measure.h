/* A measure is a value or the reason why there is none: never a sentinel or a stale number.
 * All strings in it are static or interned, so measures are copied by assignment. */
#pragma once

#include "core/phrase.h"

/* Only the keys leave the process, so the order is free to change: it is the order of display. */
typedef enum {
  MYAKU_MEASURE_HEART_RATE,
  MYAKU_MEASURE_PULSE_RATE,
  MYAKU_MEASURE_RESPIRATION_RATE,
  MYAKU_MEASURE_SPO2,
  MYAKU_MEASURE_PERFUSION_INDEX,
  MYAKU_MEASURE_TEMPERATURE,
  MYAKU_MEASURE_RHYTHM,
  MYAKU_MEASURE_CVRR,
  MYAKU_MEASURE_CVRR_PACED,
  MYAKU_MEASURE_DIABETES_RISK,
  MYAKU_MEASURE_STRESS,
  MYAKU_MEASURE_SDNN,
  MYAKU_MEASURE_RMSSD,
  MYAKU_MEASURE_PNN50,
  MYAKU_MEASURE_SD1,
  MYAKU_MEASURE_SD2,
  MYAKU_MEASURE_VLF,
  MYAKU_MEASURE_LF,
  MYAKU_MEASURE_HF,
  MYAKU_MEASURE_LF_HF,
  MYAKU_MEASURE_CORRECTED_SHARE,
  MYAKU_MEASURE_PAT,
  MYAKU_MEASURE_ESTIMATED_SYSTOLIC,
  MYAKU_MEASURE_ESTIMATED_DIASTOLIC,
  MYAKU_MEASURE_SHAPE_SYSTOLIC,
  MYAKU_MEASURE_SHAPE_DIASTOLIC,
  MYAKU_MEASURE_VASCULAR_AGE,
  MYAKU_MEASURE_AGEING_INDEX,
  MYAKU_MEASURE_PULSE_CLASS,
  MYAKU_MEASURE_OSCILLOMETRIC_SYSTOLIC,
  MYAKU_MEASURE_OSCILLOMETRIC_DIASTOLIC,
  MYAKU_MEASURE_OSCILLOMETRIC_MEAN,
  MYAKU_N_MEASURES,
} MyakuMeasureId;

typedef struct {
  gboolean has_value;
  double value;
  double uncertainty; /* the typical error in the same unit; 0 when none is known */
  const char *grade;  /* in place of `value`: a lower-case English word, marked with N_() */
  MyakuPhrase note;   /* what must be read with the value: its source, method or doubt */
  MyakuPhrase reason; /* why there is no value */
} MyakuMeasure;

/* A measure with neither value nor reason does not apply, and is not shown. */
typedef struct {
  MyakuMeasure of[MYAKU_N_MEASURES];
} MyakuMeasures;

/* The name and the unit in JSON and the database. */
const char *myaku_measure_id_to_key(MyakuMeasureId id);
gboolean myaku_measure_id_from_key(const char *key, MyakuMeasureId *id);
const char *myaku_measure_id_get_unit(MyakuMeasureId id);
guint myaku_measure_id_get_decimals(MyakuMeasureId id);
const char *myaku_measure_id_get_english_label(MyakuMeasureId id);
/* Translated. */
const char *myaku_measure_id_get_label(MyakuMeasureId id);
const char *myaku_measure_id_get_unit_label(MyakuMeasureId id);

/* A value that is not finite gives a reason instead. */
MyakuMeasure myaku_measure_value(double value);
MyakuMeasure myaku_measure_grade(const char *grade);
MyakuMeasure myaku_measure_reason(MyakuPhrase reason);
gboolean myaku_measure_applies(const MyakuMeasure *self);

/* For people, in their locale: the bare number or grade, or a dash where there is none. */
char *myaku_measure_format(MyakuMeasureId id, const MyakuMeasure *self);
/* The same with the unit, or the reason where there is no value. */
char *myaku_measure_describe(MyakuMeasureId id, const MyakuMeasure *self);
