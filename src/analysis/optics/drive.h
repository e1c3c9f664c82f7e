/* The LEDs and the amplifier behind them. It turns a wish for more or less light into values, asks
 * the sensor for them, and says what came of it. */
#pragma once

#include "analysis/optics/knob.h"
#include "analysis/optics/response-curve.h"

#define MYAKU_MAX_LEDS 2

typedef struct {
  MyakuAnalyzer *analyzer;
  MyakuKnob leds[MYAKU_MAX_LEDS]; /* infrared first. With no LED, the amplifier stands in. */
  MyakuResponseCurve curves[MYAKU_MAX_LEDS];
  guint n_leds;
  MyakuKnob amplifier;

  /* The request under way. */
  const char *words;
  gint32 before[MYAKU_MAX_LEDS + 1];
  double asked_s;
  gboolean repeated;

  MyakuPhrase action; /* what was last done, and why */
  double action_s;
  gboolean ignored, clamped;
} MyakuDrive;

/* The values of the LEDs and of the amplifier. */
typedef struct {
  double leds[MYAKU_MAX_LEDS];
  double amplifier;
} MyakuDriveValues;

void myaku_drive_init(MyakuDrive *self, MyakuAnalyzer *analyzer);
/* Forgets the limits that the sensor was seen to keep to. */
void myaku_drive_forgive(MyakuDrive *self);
MyakuDriveValues myaku_drive_get_values(const MyakuDrive *self);

/* The values that multiply each LED's level by its factor: L' = L · C(T) / C(H). The amplifier
 * takes over what the LEDs cannot do. */
MyakuDriveValues myaku_drive_plan(const MyakuDrive *self, const double *factors);
/* The values that move each LED by so many of the nine levels. */
MyakuDriveValues myaku_drive_plan_steps(const MyakuDrive *self, const double *levels);
/* FALSE if these values are in force already. Once the sensor obeys, `words` are noted with an
 * LED's old and new value. */
gboolean myaku_drive_ask(MyakuDrive *self, const MyakuDriveValues *values, const char *words);

/* Notes what was done, and why. */
void myaku_drive_note(MyakuDrive *self, MyakuPhrase action);

/* Whether a value changed. */
gboolean myaku_drive_hear(MyakuDrive *self, const MyakuPacket *control);
/* Call at each step. TRUE while an answer is awaited, or the sensor is left alone for ignoring one.
 */
gboolean myaku_drive_wait(MyakuDrive *self);
/* What is wrong with the sensor's obedience; no phrase if nothing is. */
MyakuPhrase myaku_drive_get_trouble(const MyakuDrive *self);

/* As a{si}, by the controls' names. Loading is FALSE if no LED is among them. */
GVariant *myaku_drive_save(const MyakuDrive *self);
gboolean myaku_drive_load(const MyakuDrive *self, GVariant *saved, MyakuDriveValues *values);
