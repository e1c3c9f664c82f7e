#pragma once

#include <glib.h>

/* A finished reading as a cuff or a diary gives it, before it belongs to any patient. */
typedef struct {
  double systolic_mmhg;
  double diastolic_mmhg;
  double mean_mmhg; /* 0 when not given, like the next two */
  double pulse_bpm;
  gint64 taken_unix_s; /* by the cuff's own clock, which may be wrong */
  gboolean has_user;
  guint user; /* the cuff's memory slot */
  gboolean moved;
  gboolean loose_cuff;
  gboolean irregular_pulse;
} MyakuCuffReading;
