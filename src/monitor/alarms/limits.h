/* The limits past which a measure alarms. Each is a setting of the clinic, which a patient's own
 * overrides; without either, the built-in value holds. */
#pragma once

#include "core/measure.h"
#include "store/store.h"

/* A limit with this value never alarms. */
#define MYAKU_LIMIT_OFF 0

typedef enum {
  MYAKU_LIMIT_RATE_LOW,
  MYAKU_LIMIT_RATE_HIGH,
  MYAKU_LIMIT_SPO2_LOW,
  MYAKU_LIMIT_SYSTOLIC_LOW,
  MYAKU_LIMIT_SYSTOLIC_HIGH,
  MYAKU_LIMIT_DIASTOLIC_LOW,
  MYAKU_LIMIT_DIASTOLIC_HIGH,
  MYAKU_N_LIMITS,
} MyakuLimitId;

typedef struct {
  const char *name;  /* on the command line; the setting's key is "alarm." and this */
  const char *label; /* marked with N_() */
  MyakuMeasureId measure;
  gboolean is_upper;
  int built_in;
  int min;
  int max;
} MyakuLimitInfo;

extern const MyakuLimitInfo myaku_limit_infos[MYAKU_N_LIMITS];

typedef struct {
  int of[MYAKU_N_LIMITS];
  gboolean is_set[MYAKU_N_LIMITS]; /* in this very scope, rather than inherited */
} MyakuLimits;

gboolean myaku_limit_from_name(const char *name, MyakuLimitId *id);
/* From merged settings (a{sv}). A value of the wrong type or out of range is passed over. */
MyakuLimits myaku_limits_from_settings(GVariant *settings);

/* The limits in force for a patient, or with the key 0 for the clinic. */
gboolean myaku_limits_load(MyakuLimits *self, MyakuStore *store, gint64 patient_key,
                           GError **error);
/* Stores the limits that are set, and lets the others be inherited. Nothing is stored if one is
 * out of range, or a lower limit is not below its upper one. */
gboolean myaku_limits_save(const MyakuLimits *self, MyakuStore *store, gint64 patient_key,
                           GError **error);
