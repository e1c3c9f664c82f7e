/* Publishes the signals that a channel gives directly: the ECG (also from separate electrodes),
 * the pulse and respiration. Voltages are published in mV. */
#pragma once

#include "analysis/stage.h"

#define MYAKU_LEAD_MAX_TERMS 3

/* A signal as a weighted sum of channels' physical values. */
typedef struct {
  guint n_terms; /* 0 if no channel gives the signal */
  guint channels[MYAKU_LEAD_MAX_TERMS];
  double weights[MYAKU_LEAD_MAX_TERMS];
  MyakuChannel form;
} MyakuLead;

extern const MyakuStage myaku_leads_stage;

/* From the given channel, or for -1 from the best that the setup has. */
MyakuLead myaku_lead_choose(const MyakuSetup *setup, MyakuSignal signal, int channel);

/* The signal that a channel in this role can give; FALSE for none. */
gboolean myaku_role_get_signal(MyakuRole role, MyakuSignal *signal);

/* How many mV the unit is; 0 if it is no voltage. */
double myaku_unit_get_millivolts(const char *unit);

/* Whether the stage, whose state may be NULL, reads this channel. */
gboolean myaku_leads_use_channel(gconstpointer stage, guint channel);
