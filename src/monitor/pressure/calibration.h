/* What a patient's cuff readings say about one sensor. Arrival time includes the sensor's own
 * delay, so only readings paired on a sensor of the same name and origin count. */
#pragma once

#include "analysis/pressure/arrival-fit.h"
#include "analysis/results.h"
#include "store/cuff.h"
#include "store/recordings.h"

typedef struct {
  GPtrArray *entries;         /* the patient's MyakuCuffEntries, oldest first */
  const MyakuCuffEntry *last; /* the newest that is not excluded, or NULL */

  GArray *points;   /* the MyakuArrivalPoints that the fit rests on */
  gboolean has_fit; /* from these, or else from the clinic's population alone */
  gboolean has_population;
  MyakuArrivalFit fit;
  MyakuArrivalCheck check;

  guint n_shape_readings;
  double shape_offset_mmhg[MYAKU_N_PRESSURES];

  const MyakuCuffEntry *last_used; /* the newest resting one that serves either method, or NULL */
} MyakuCalibration;

/* Whether the reading goes into a calibration for this sensor. */
gboolean myaku_cuff_serves(const MyakuCuffEntry *entry, const char *sensor, MyakuOrigin origin);

/* The patient may be 0, and the sensor NULL. Any thread. */
MyakuCalibration *myaku_calibration_load(MyakuStore *store, gint64 patient_key, const char *sensor,
                                         MyakuOrigin origin, GError **error);
/* Without the readings of later visits, which must not rewrite an earlier one's estimates. */
MyakuCalibration *myaku_calibration_load_as_of(MyakuStore *store, const MyakuRecording *visit,
                                               GError **error);
void myaku_calibration_free(MyakuCalibration *self);

/* Adds what the pressure stages need. */
void myaku_calibration_add_settings(const MyakuCalibration *self, GVariantDict *settings);

/* Why a new cuff reading is due; no phrase if none is. The results may be NULL. */
MyakuPhrase myaku_calibration_get_due(const MyakuCalibration *self, gint64 now_unix_s,
                                      const MyakuResults *results);

/* Translated sentences: what the fit rests on; and its errors so far beside those of repeating the
 * last reading. */
char *myaku_calibration_describe(const MyakuCalibration *self);
char *myaku_calibration_describe_errors(const MyakuCalibration *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuCalibration, myaku_calibration_free)
