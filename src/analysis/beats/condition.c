#include "analysis/beats/condition.h"

#include <glib/gi18n-lib.h>

static const char *const reasons[MYAKU_N_CONDITIONS][MYAKU_N_BEAT_SIGNALS] = {
    [MYAKU_CONDITION_STARTING] = {N_("Waiting for beats"), N_("Waiting for beats")},
    [MYAKU_CONDITION_GOOD] = {N_("Too few beats"), N_("Too few beats")},
    [MYAKU_CONDITION_QUIET] = {N_("No beats in the ECG"), N_("No pulse found")},
    [MYAKU_CONDITION_FLAT] = {N_("The ECG is a flat line"), N_("The pulse signal is a flat line")},
    [MYAKU_CONDITION_HUM] = {N_("Only mains hum: check the electrodes"),
                             N_("Only mains hum: shield the probe from lamps")},
    [MYAKU_CONDITION_NOISE] = {N_("Too much noise in the ECG"),
                               N_("Too much noise in the pulse signal")},
    [MYAKU_CONDITION_DETACHED] = {N_("A lead is off"), N_("The probe is off")},
    [MYAKU_CONDITION_NO_DATA] = {N_("No data"), N_("No data")},
};

MyakuPhrase
myaku_condition_get_reason(MyakuCondition condition, MyakuSignal signal)
{
  return MYAKU_PHRASE(reasons[condition][signal]);
}
