/* The simulated person's waves, as functions of time. */
#pragma once

#include "core/beat.h"
#include "sensors/simulator/heart.h"

typedef struct _MyakuBody MyakuBody;

/* The script must outlive the body. */
MyakuBody *myaku_body_new(const MyakuScript *script);
void myaku_body_free(MyakuBody *self);

/* Plays a recorded ECG (mV) or pulse (about 1 high) in a loop, in place of the model's. */
void myaku_body_play(MyakuBody *self, MyakuSignal signal, const double *values, gsize count,
                     double rate_hz);

/* The times asked for may go back by up to three seconds. */
double myaku_body_get_ecg_mv(MyakuBody *self, double time_s);
/* The blood in the finger: about 0 at a beat's foot and 1 at its peak. */
double myaku_body_get_pulse(MyakuBody *self, double time_s);
/* Movement, in pulse heights; 0 outside the episode. */
double myaku_body_get_motion(MyakuBody *self, double time_s);
