/* What was found in a recording: results, beats and noise. The raw samples never change. */
#pragma once

#include "core/beat.h"
#include "core/measure.h"
#include "core/setup.h"
#include "store/store.h"

/* Replaces the results, and notes this program's version with them. */
gboolean myaku_store_set_results(MyakuStore *self, gint64 recording_id,
                                 const MyakuMeasures *measures, GError **error);
/* No measure applies while there are no results. */
gboolean myaku_store_get_results(MyakuStore *self, gint64 recording_id, MyakuMeasures *measures,
                                 GError **error);

typedef struct {
  gint64 recording_id;
  gint64 started_unix_s;
  MyakuOrigin origin;
  MyakuMeasure measure;
} MyakuTrendPoint;

/* MyakuTrendPoints of the patient's recordings in which the measure has a value, oldest first. */
GArray *myaku_store_get_trend(MyakuStore *self, gint64 patient_key, MyakuMeasureId id,
                              GError **error);

/* The numbers are stored in the database. */
typedef enum {
  MYAKU_BEATS_DETECTED = 0,
  MYAKU_BEATS_EDITED = 1, /* the whole list as the clinician left it */
} MyakuBeatList;

/* NULL removes the list. */
gboolean myaku_store_set_beats(MyakuStore *self, gint64 recording_id, MyakuSignal signal,
                               MyakuBeatList list, const GArray *beats, GError **error);
/* Sets `beats` to a new list, or to NULL if none is stored. */
gboolean myaku_store_get_beats(MyakuStore *self, gint64 recording_id, MyakuSignal signal,
                               MyakuBeatList list, GArray **beats, GError **error);

typedef struct {
  double from_s;
  double to_s;
} MyakuNoiseSpan;

/* The MyakuNoiseSpans that the clinician marked, in order of time. NULL sets none. */
gboolean myaku_store_set_noise(MyakuStore *self, gint64 recording_id, MyakuSignal signal,
                               const GArray *spans, GError **error);
GArray *myaku_store_get_noise(MyakuStore *self, gint64 recording_id, MyakuSignal signal,
                              GError **error);
