/* One beat of the pulse, with its velocity and acceleration. */
#pragma once

#include <glib.h>

#define MYAKU_WAVE_RATE_HZ 100
/* A beat at 30 a minute. */
#define MYAKU_WAVE_MAX_LENGTH 200
/* Where the steepest point of the upstroke lies, by which beats are aligned. */
#define MYAKU_WAVE_UPSTROKE 20

typedef enum {
  MYAKU_WAVE_PULSE,
  MYAKU_WAVE_VELOCITY,
  MYAKU_WAVE_ACCELERATION,
  MYAKU_N_WAVES,
} MyakuWaveKind;

/* Exactly one period of each wave, to be read as a cycle. The pulse runs from 0 to 1; its two
 * derivatives are scaled so that their maximum is 1. */
typedef struct {
  guint length;
  double of[MYAKU_N_WAVES][MYAKU_WAVE_MAX_LENGTH];
  double drift; /* the rise of the baseline that was levelled out, as a share of the height */
  /* Of the time within a tenth of the top, the share within a hundredth: a third if it is round. */
  double flatness;
} MyakuPulseWave;

/* Gives each wave its scale. FALSE if one is flat. */
gboolean myaku_pulse_wave_scale(MyakuPulseWave *self);

/* The a to e waves of the acceleration. */
typedef enum {
  MYAKU_PEAK_A,
  MYAKU_PEAK_B,
  MYAKU_PEAK_C,
  MYAKU_PEAK_D,
  MYAKU_PEAK_E,
  MYAKU_N_PEAKS,
} MyakuPeak;

typedef struct {
  gboolean found[MYAKU_N_PEAKS];
  guint index[MYAKU_N_PEAKS];
  double height[MYAKU_N_PEAKS]; /* signed, as a share of a */
  gboolean merged;              /* c and d are smoothed away, and an inflection stands for both */
} MyakuPeaks;

MyakuPeaks myaku_pulse_wave_find_peaks(const MyakuPulseWave *self);
/* (b − c − d − e) / a. FALSE unless all five were found. */
gboolean myaku_peaks_get_ageing_index(const MyakuPeaks *self, double *index);
