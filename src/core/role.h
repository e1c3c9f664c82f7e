#pragma once

#include <glib.h>

/* What a channel carries. Only the names leave the process, so the order is free to change. */
typedef enum {
  MYAKU_ROLE_OTHER,
  MYAKU_ROLE_ECG,
  MYAKU_ROLE_E1, /* electrode potentials: the wrist, then two fingers */
  MYAKU_ROLE_E2,
  MYAKU_ROLE_E3,
  MYAKU_ROLE_PPG,    /* AC-coupled pulse, systole upward */
  MYAKU_ROLE_PPG_DC, /* the light level removed from it */
  MYAKU_ROLE_RED,    /* raw light, systole downward */
  MYAKU_ROLE_IR,
  MYAKU_ROLE_RED_DARK, /* the same with the LED off */
  MYAKU_ROLE_IR_DARK,
  MYAKU_ROLE_RED_AC, /* light less an offset, amplified again */
  MYAKU_ROLE_IR_AC,
  MYAKU_ROLE_RED_AC_DARK,
  MYAKU_ROLE_IR_AC_DARK,
  MYAKU_ROLE_RED_DIFF, /* the change in light since the previous sample */
  MYAKU_ROLE_IR_DIFF,
  MYAKU_ROLE_AMBIENT,
  MYAKU_ROLE_SKIN_TEMPERATURE,
  MYAKU_ROLE_RESPIRATION,
  MYAKU_ROLE_ARTERIAL_PRESSURE,
  MYAKU_ROLE_CUFF_PRESSURE,
  MYAKU_ROLE_RF_AMPLITUDE, /* the resonance sensor's received wave */
  MYAKU_ROLE_RF_PHASE,
  MYAKU_ROLE_RF_A1, /* its incoming (a) and outgoing (b) waves at ports 1 and 2 */
  MYAKU_ROLE_RF_A2,
  MYAKU_ROLE_RF_B1,
  MYAKU_ROLE_RF_B2,
  MYAKU_N_ROLES,
} MyakuRole;

/* The name in the sensor protocol, the database and JSON. */
const char *myaku_role_to_name(MyakuRole role);
/* An unknown name gives MYAKU_ROLE_OTHER. */
MyakuRole myaku_role_from_name(const char *name);
