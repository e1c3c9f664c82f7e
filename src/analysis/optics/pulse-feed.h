/* Publishes the pulse of a sensor whose gain can change, so that a change makes no false beat: the
 * pulse keeps its size, and the samples around the change are left out. That gap also keeps the
 * beat that straddles it from being used for shape or intervals. */
#pragma once

#include "analysis/optics/light.h"
#include "analysis/stage.h"

/* An AC-coupled amplifier needs this long after a step in the light, and longer while it is still
 * thrown against a rail. */
#define MYAKU_AC_SETTLE_S 0.25
#define MYAKU_AC_MAX_SETTLE_S 3.0

typedef struct _MyakuPulseFeed MyakuPulseFeed;

/* NULL if the sensor's pulse can be published as it comes. `layout` is NULL without raw light. */
MyakuPulseFeed *myaku_pulse_feed_new(MyakuAnalyzer *analyzer, const MyakuLightLayout *layout);

void myaku_pulse_feed_take_samples(MyakuPulseFeed *self, const MyakuSamples *samples);
void myaku_pulse_feed_take_light(MyakuPulseFeed *self, const MyakuLightSample *sample);
/* For an optical control that took a new value. */
void myaku_pulse_feed_take_change(MyakuPulseFeed *self, const MyakuPacket *control, double before);
/* Publishes what was taken. */
void myaku_pulse_feed_flush(MyakuPulseFeed *self);
