/* A simulated person on a simulated sensor. The same address always gives the same samples. */
#pragma once

#include "core/beat.h"
#include "core/source.h"
#include "sensors/simulator/heart.h"

#define MYAKU_TYPE_SIMULATOR (myaku_simulator_get_type())
G_DECLARE_FINAL_TYPE(MyakuSimulator, myaku_simulator, MYAKU, SIMULATOR, MyakuSource)

/* `scenario` is what follows "sim:" in an address, such as "rest,seed=3,age=60". */
MyakuSource *myaku_simulator_new(const char *scenario, GError **error);

/* Plays a recorded ECG (mV) or pulse (about 1 high) through the sensor, in place of the model's. */
void myaku_simulator_play(MyakuSimulator *self, MyakuSignal signal, const double *values,
                          gsize count, double rate_hz);

/* The truth, at any time and whatever has been read. */

const MyakuScript *myaku_simulator_get_script(MyakuSimulator *self);
MyakuVitals myaku_simulator_get_vitals(MyakuSimulator *self, double time_s);
/* The optical level, as a share of the range, that an infrared LED value gives at the lowest gain:
 * the height of a usual AC-coupled pulse, or else the raw light. */
double myaku_true_level(const MyakuScript *script, double led, double time_s);
/* A new beat list of the R peaks or the pulse's peaks before `until_s`. */
GArray *myaku_simulator_list_beats(MyakuSimulator *self, MyakuSignal signal, double until_s);
