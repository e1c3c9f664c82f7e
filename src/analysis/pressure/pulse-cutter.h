/* Cuts a pulse signal of any rate into clean, smoothed beats.
 *
 * It finds the upstrokes in the velocity wave by itself and filters without delay, so it needs no
 * time to settle: a clip that holds one whole beat gives that beat. */
#pragma once

#include "analysis/pressure/pulse-wave.h"

/* A slower signal lacks the detail that is below the 10 Hz low-pass. */
#define MYAKU_CUTTER_MIN_RATE_HZ 20.0

typedef struct _MyakuPulseCutter MyakuPulseCutter;

/* `upstroke_s` counts from sample 0. Beats come up to four seconds after their end. */
typedef void (*MyakuPulseWaveFunc)(const MyakuPulseWave *wave, double upstroke_s,
                                   gpointer user_data);

MyakuPulseCutter *myaku_pulse_cutter_new(double rate_hz, MyakuPulseWaveFunc found,
                                         gpointer user_data);
void myaku_pulse_cutter_free(MyakuPulseCutter *self);

/* No beat spans a skipped index. */
void myaku_pulse_cutter_push(MyakuPulseCutter *self, gint64 index, const double *values,
                             gsize count);
/* Gives the beats that were held back, and lets no beat span this moment. */
void myaku_pulse_cutter_flush(MyakuPulseCutter *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuPulseCutter, myaku_pulse_cutter_free)
