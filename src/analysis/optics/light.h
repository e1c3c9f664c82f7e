/* Turns whatever optical channels a sensor has into red and infrared light at the same instants,
 * free of the room's light. */
#pragma once

#include "core/packet.h"
#include "core/setup.h"

#define MYAKU_MAX_PATTERNS 8

typedef enum {
  MYAKU_INFRARED,
  MYAKU_RED,
  MYAKU_N_COLOURS,
} MyakuColour;

/* One sample of each pattern. An index is skipped where samples are missing or a gain changed. */
typedef struct {
  gint64 index;
  double of[MYAKU_MAX_PATTERNS][MYAKU_N_COLOURS];
  gboolean clipped;
} MyakuLightSample;

typedef struct {
  MyakuChannel form; /* of the infrared DC light, but with the samples' rate and mean offset */
  guint n_patterns;
  guint n_colours; /* a sensor's only colour counts as infrared */
  gboolean has_dark;
  gboolean has_fine; /* AC channels or differences */
  double min_light;  /* that a finger gives; 0 if the converter's range is not known */
} MyakuLightLayout;

typedef struct _MyakuLight MyakuLight;

/* NULL if the sensor sends no raw light. The setup must outlive it. */
MyakuLight *myaku_light_new(const MyakuSetup *setup);
void myaku_light_free(MyakuLight *self);
const MyakuLightLayout *myaku_light_get_layout(const MyakuLight *self);

/* 50 or 60; until it is set, what the sensor's timing suggests. */
double myaku_light_get_mains_hz(const MyakuLight *self);
void myaku_light_set_mains_hz(MyakuLight *self, double mains_hz);
/* What the latest dark samples show, or 0 if they do not tell. */
double myaku_light_detect_mains_hz(const MyakuLight *self);

void myaku_light_take_samples(MyakuLight *self, const MyakuSamples *samples);
/* For an optical control that took a new value. */
void myaku_light_take_change(MyakuLight *self, const MyakuPacket *control);
/* Call once a step, and then take samples until there are no more. */
void myaku_light_advance(MyakuLight *self, double now_s);
gboolean myaku_light_next(MyakuLight *self, MyakuLightSample *sample);
