/* The host's part of the contactless sensor: it finds and holds the radio resonance, and publishes
 * the pulse, in per cent of the received wave, for as long as it is locked. */
#pragma once

#include "analysis/resonance/lock.h"
#include "analysis/resonance/receiver.h"
#include "analysis/stage.h"

/* A command whose value is a MyakuQuantity, and the setting (u) in which the choice is kept. */
#define MYAKU_COMMAND_QUANTITY "resonance-quantity"
#define MYAKU_SETTING_QUANTITY "resonance.quantity"

typedef enum {
  MYAKU_RESONANCE_SWEEPING,
  MYAKU_RESONANCE_LOCKED,
  MYAKU_RESONANCE_NOT_FOUND, /* a whole sweep has found none; sweeping goes on */
  MYAKU_RESONANCE_IGNORED,   /* the sensor does not change its frequency when asked */
} MyakuResonanceState;

typedef struct {
  MyakuResonanceState state;
  MyakuLock lock;
  double frequency_hz; /* 0 if it is not known */
  gboolean moving;     /* an adaptive filter is in use */
  MyakuQuantity quantity;
  gboolean gives[MYAKU_N_QUANTITIES];
} MyakuResonanceDetail;

extern const MyakuStage myaku_resonance_stage;

MyakuPhrase myaku_resonance_state_get_phrase(MyakuResonanceState state);
