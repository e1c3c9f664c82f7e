/* A blood pressure as a clinician types it. */
#pragma once

#include "core/cuff-reading.h"

typedef enum {
  MYAKU_SYSTOLIC,
  MYAKU_DIASTOLIC,
  MYAKU_N_PRESSURES,
} MyakuPressureKind;

/* Reads "128/82", "128 82", "128/82/70" (with the pulse) or "17.1/10.9 kPa", also in full-width
 * characters or with decimal commas. It sets the pressures and the pulse, and nothing else. */
gboolean myaku_reading_parse(const char *text, MyakuCuffReading *reading, GError **error);

/* Fails with the reason why nobody has these pressures. */
gboolean myaku_reading_check(double systolic_mmhg, double diastolic_mmhg, GError **error);

/* "128/82", in whole mmHg. */
char *myaku_reading_format(double systolic_mmhg, double diastolic_mmhg);
