/* How a recording's channels fit into EDF's fixed records, digital range and 8-character numbers.
 * Samples keep their integers wherever those fit. */
#pragma once

#include "core/source.h"
#include "store/waveforms.h"

typedef struct {
  double from_s;
  double to_s;
} MyakuEdfGap;

typedef struct {
  guint channel;
  char *label; /* ASCII, like the unit */
  char *unit;
  int samples_per_record;
  GArray *gaps; /* of MyakuEdfGap, the padding of the last record included */

  /* digital = round((sample - shift) / step) */
  double shift;
  double step; /* above 1 if resolution is lost */
  int digital_min;
  int digital_max;
  double physical_min;
  double physical_max;
} MyakuEdfSignal;

typedef struct {
  int record_ticks;  /* of 10 µs, as EDFlib counts */
  double rate_error; /* the largest share by which a rate had to change */
  gint64 n_records;
  GArray *signals; /* of MyakuEdfSignal, for each channel that has samples */
} MyakuEdfPlan;

/* A tenth of a second in a day, which is less than any sensor's clock drifts. */
#define MYAKU_EDF_NOTICEABLE_RATE_ERROR 1e-6
#define MYAKU_EDF_TICKS_PER_SECOND 100000

/* Reads the whole recording once. */
MyakuEdfPlan *myaku_edf_plan_new(MyakuWaveforms *waveforms, guint bits,
                                 const MyakuProgress *progress, GError **error);
void myaku_edf_plan_free(MyakuEdfPlan *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuEdfPlan, myaku_edf_plan_free)
