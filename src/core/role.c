#include "core/role.h"

static const char *const role_names[MYAKU_N_ROLES] = {
    [MYAKU_ROLE_OTHER] = "other",
    [MYAKU_ROLE_ECG] = "ecg",
    [MYAKU_ROLE_E1] = "e1",
    [MYAKU_ROLE_E2] = "e2",
    [MYAKU_ROLE_E3] = "e3",
    [MYAKU_ROLE_PPG] = "ppg",
    [MYAKU_ROLE_PPG_DC] = "ppg-dc",
    [MYAKU_ROLE_RED] = "red",
    [MYAKU_ROLE_IR] = "ir",
    [MYAKU_ROLE_RED_DARK] = "red-dark",
    [MYAKU_ROLE_IR_DARK] = "ir-dark",
    [MYAKU_ROLE_RED_AC] = "red-ac",
    [MYAKU_ROLE_IR_AC] = "ir-ac",
    [MYAKU_ROLE_RED_AC_DARK] = "red-ac-dark",
    [MYAKU_ROLE_IR_AC_DARK] = "ir-ac-dark",
    [MYAKU_ROLE_RED_DIFF] = "red-diff",
    [MYAKU_ROLE_IR_DIFF] = "ir-diff",
    [MYAKU_ROLE_AMBIENT] = "ambient",
    [MYAKU_ROLE_SKIN_TEMPERATURE] = "skin-temperature",
    [MYAKU_ROLE_RESPIRATION] = "respiration",
    [MYAKU_ROLE_ARTERIAL_PRESSURE] = "arterial-pressure",
    [MYAKU_ROLE_CUFF_PRESSURE] = "cuff-pressure",
    [MYAKU_ROLE_RF_AMPLITUDE] = "rf-amplitude",
    [MYAKU_ROLE_RF_PHASE] = "rf-phase",
    [MYAKU_ROLE_RF_A1] = "rf-a1",
    [MYAKU_ROLE_RF_A2] = "rf-a2",
    [MYAKU_ROLE_RF_B1] = "rf-b1",
    [MYAKU_ROLE_RF_B2] = "rf-b2",
};

const char *
myaku_role_to_name(MyakuRole role)
{
  g_return_val_if_fail(role < MYAKU_N_ROLES, NULL);

  return role_names[role];
}

MyakuRole
myaku_role_from_name(const char *name)
{
  for (MyakuRole role = 0; role < MYAKU_N_ROLES; role++)
    if (g_strcmp0(name, role_names[role]) == 0)
      return role;
  return MYAKU_ROLE_OTHER;
}
