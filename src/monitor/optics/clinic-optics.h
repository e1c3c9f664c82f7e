/* The optical settings that hold for the whole clinic. */
#pragma once

#include "analysis/optics/gain-stage.h"
#include "store/store.h"

typedef struct {
  MyakuGainMode mode;
  MyakuInitialLevels levels;
  guint mains_hz; /* 50, 60, or 0 to find it from the dark samples */
} MyakuClinicOptics;

gboolean myaku_clinic_optics_load(MyakuClinicOptics *self, MyakuStore *store, GError **error);
gboolean myaku_clinic_optics_save(const MyakuClinicOptics *self, MyakuStore *store, GError **error);
