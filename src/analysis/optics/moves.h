/* How far the LEDs move, once the regulator has decided that they do. */
#pragma once

#include "analysis/optics/regulator.h"

/* The level that each LED gives. */
typedef struct {
  MyakuLevel levels[MYAKU_MAX_LEDS];
  MyakuZone zone; /* of the LED that is worst off */
  double miss;    /* how far that level is from the target */
  gboolean has_pulse;
} MyakuSurvey;

/* Adds the levels to the response curves. */
void myaku_moves_learn(MyakuRegulator *self, const MyakuSurvey *survey);
/* The same for a pulse, whose level is then replaced by what the whole curve says of this gain.
 * Returns the pulse's height, with any part that is clipped. */
double myaku_moves_pool(MyakuRegulator *self, MyakuSurvey *survey);
/* Notes the LED values at which the levels clip. */
void myaku_moves_note_ceilings(MyakuRegulator *self, const MyakuSurvey *survey);
/* A jump or a step, within what is safe without a pulse and below what has clipped. */
MyakuDriveValues myaku_moves_plan(const MyakuRegulator *self, const MyakuSurvey *survey,
                                  gboolean jump);
/* Brings red and infrared to the same level, within the band. */
void myaku_moves_balance(MyakuRegulator *self, const MyakuSurvey *survey);
