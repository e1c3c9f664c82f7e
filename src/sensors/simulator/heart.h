/* The simulated person's vital signs and beats: the truth that analysis should find. */
#pragma once

#include "sensors/simulator/script.h"

typedef struct {
  double systolic_mmhg;
  double diastolic_mmhg;
  double arrival_s; /* R peak to pulse peak; each pressure is alpha / arrival_s + beta */
  double rate_bpm;
  double cvrr_percent;
  double spo2_percent;
  double perfusion_percent;
} MyakuVitals;

typedef struct {
  double time_s;  /* the R peak */
  double pulse_s; /* the systolic peak in the finger */
  double stroke;  /* the pulse's height, about 1 */
  double length;  /* how far the waves are stretched in time, 1 at rest */
  gboolean ectopic;
} MyakuTrueBeat;

typedef struct {
  const MyakuScript *script;
  guint64 noise;
  gint64 n_draws;
  double sinus_s; /* when the sinus node last fired */
  MyakuTrueBeat last;
} MyakuHeart;

MyakuVitals myaku_vitals_at(const MyakuScript *script, double time_s);
/* The chest's expansion, from -1 to 1. */
double myaku_breath_at(const MyakuScript *script, double time_s);
/* The ratio p that the simulated probe gives at this saturation. */
double myaku_true_ratio(double spo2_percent);

/* The script must outlive the heart. */
MyakuHeart myaku_heart_start(const MyakuScript *script);
MyakuTrueBeat myaku_heart_beat(MyakuHeart *self);
