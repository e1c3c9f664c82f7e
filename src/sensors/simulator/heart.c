#include "sensors/simulator/heart.h"

#include "sensors/simulator/noise.h"

#define FIRST_BEAT_S 0.4
#define MIN_INTERVAL_S 0.24
#define RESTING_INTERVAL_S 0.85
#define MAYER_WAVE_HZ 0.095
/* A premature beat comes after this share of the interval, and the sinus node keeps its time. */
#define COUPLING 0.62
#define ECTOPIC_STROKE 0.45
#define FIBRILLATION_SPREAD 0.22
/* Vessels begin to close below this skin temperature, and halve the pulse every few degrees. */
#define WARM_C 28.0
#define HALVING_C 5.0

/* Follows the resting norms of Japanese practice: 4.9% in the twenties, 2.7% in the sixties. */
static double
usual_cvrr_percent(double age_years)
{
  return 2.1 + 6.6 * exp(-age_years / 27);
}

MyakuVitals
myaku_vitals_at(const MyakuScript *script, double time_s)
{
  double depth = myaku_script_get_episode_depth(script, time_s);
  double inverse_arrival = 1 / script->arrival_s;
  /* The arrival time stays under a second, however the options are combined. */
  double change =
      MAX(depth * script->pressure_change_mmhg / script->alpha_systolic, 1 - inverse_arrival);

  return (MyakuVitals){
      .systolic_mmhg = script->systolic_mmhg + script->alpha_systolic * change,
      .diastolic_mmhg = script->diastolic_mmhg + script->alpha_diastolic * change,
      .arrival_s = 1 / (inverse_arrival + change),
      .rate_bpm = CLAMP(script->rate_bpm + depth * script->rate_change_bpm, 15, 240),
      .cvrr_percent =
          script->cvrr_percent < 0 ? usual_cvrr_percent(script->age_years) : script->cvrr_percent,
      .spo2_percent = CLAMP(script->spo2_percent + depth * script->spo2_change, 40, 100),
      .perfusion_percent =
          script->perfusion_percent * exp2(MIN(script->temperature_c - WARM_C, 0) / HALVING_C),
  };
}

double
myaku_breath_at(const MyakuScript *script, double time_s)
{
  double wander = script->paced_breathing ? 0 : 0.7 * sin(time_s / 7 + script->seed);

  return sin(2 * G_PI * script->breaths_per_min / 60 * time_s + wander);
}

/* The form that the Beer-Lambert law gives. On purpose it is not the analysis's generic line. */
double
myaku_true_ratio(double spo2_percent)
{
  double reduced = 1 - spo2_percent / 100;

  return (0.44 + 3.1 * reduced) / (1 - 0.23 * reduced);
}

MyakuHeart
myaku_heart_start(const MyakuScript *script)
{
  double before_s = FIRST_BEAT_S - 60 / script->rate_bpm;

  return (MyakuHeart){
      .script = script,
      .noise = myaku_noise_stream(script->seed, "heart"),
      .sinus_s = before_s,
      .last.time_s = before_s,
  };
}

/* Breathing, the baroreflex's slow wave and chance share a variance of 1. */
static double
sinus_variation(MyakuHeart *self)
{
  const MyakuScript *script = self->script;
  double breath_share = script->paced_breathing ? 0.96 : 0.55;
  double slow_wave =
      sin(2 * G_PI * MAYER_WAVE_HZ * self->sinus_s + 2 * script->seed + sin(self->sinus_s / 17));

  return -sqrt(2 * breath_share) * myaku_breath_at(script, self->sinus_s) +
         sqrt(2 * 0.8 * (1 - breath_share)) * slow_wave +
         sqrt(0.2 * (1 - breath_share)) * myaku_noise_normal(self->noise, self->n_draws++);
}

static double
next_interval_s(MyakuHeart *self)
{
  MyakuVitals vitals = myaku_vitals_at(self->script, self->sinus_s);
  double factor;

  if (self->script->fibrillation)
    factor = exp(FIBRILLATION_SPREAD *
                 (myaku_noise_normal(self->noise, self->n_draws++) - FIBRILLATION_SPREAD / 2));
  else
    factor = 1 + vitals.cvrr_percent / 100 * sinus_variation(self);
  return MAX(60 / vitals.rate_bpm * factor, MIN_INTERVAL_S);
}

MyakuTrueBeat
myaku_heart_beat(MyakuHeart *self)
{
  const MyakuScript *script = self->script;
  double interval_s = next_interval_s(self);
  double chance = script->ectopic_share / (1 - script->ectopic_share);
  MyakuTrueBeat beat = {0};

  beat.ectopic = !self->last.ectopic && COUPLING * interval_s > MIN_INTERVAL_S &&
                 myaku_noise_uniform(self->noise, self->n_draws++) < chance;
  beat.time_s = self->sinus_s + interval_s * (beat.ectopic ? COUPLING : 1);
  self->sinus_s += interval_s;
  if (script->asystole && myaku_script_in_episode(script, beat.time_s))
    beat = (MyakuTrueBeat){.time_s = self->sinus_s = script->until_s};

  MyakuVitals vitals = myaku_vitals_at(script, beat.time_s);
  double usual_s = 60 / vitals.rate_bpm;
  double filling = CLAMP((beat.time_s - self->last.time_s) / usual_s, 0.4, 1.4);

  beat.pulse_s = beat.time_s + vitals.arrival_s;
  beat.length = CLAMP(sqrt(usual_s / RESTING_INTERVAL_S), 0.55, 1.15);
  beat.stroke = (beat.ectopic ? ECTOPIC_STROKE : 0.4 + 0.6 * filling) *
                (1 - 0.05 * myaku_breath_at(script, beat.time_s));
  return self->last = beat;
}
