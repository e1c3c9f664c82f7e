/* All that a simulation depends on. A scenario is a named list of options, and an address may add
 * its own: "rest,seed=3,age=60". docs/simulator.md describes each. */
#pragma once

#include <glib.h>

typedef enum {
  MYAKU_FRONT_END_NONE,
  MYAKU_FRONT_END_RAW,        /* red and infrared light, as from a MAX30102 */
  MYAKU_FRONT_END_AC,         /* one AC-coupled pulse */
  MYAKU_FRONT_END_DARK,       /* raw light with dark samples, in phase-shifted patterns */
  MYAKU_FRONT_END_TWO_STAGE,  /* the same with a second, offset amplifier */
  MYAKU_FRONT_END_DIFFERENCE, /* fine differences beside coarse raw light */
} MyakuFrontEnd;

typedef enum {
  MYAKU_OBEDIENCE_OBEYS,
  MYAKU_OBEDIENCE_NO_CONTROLS,
  MYAKU_OBEDIENCE_IGNORES,
  MYAKU_OBEDIENCE_CLAMPS,
} MyakuObedience;

typedef enum {
  MYAKU_RADIO_NONE,
  MYAKU_RADIO_HAEMOGLOBIN, /* about 64 MHz */
  MYAKU_RADIO_WATER,       /* 2.4 GHz */
} MyakuRadioBand;

/* Every field is a number, so that one table describes them all. Switches are 0 or 1. */
typedef struct {
  double seed;

  double age_years;
  double rate_bpm;
  double cvrr_percent; /* negative for the norm at this age */
  double breaths_per_min;
  double paced_breathing;
  double fibrillation;
  double ectopic_share;
  double systolic_mmhg;
  double diastolic_mmhg;
  double arrival_s; /* at that pressure */
  double alpha_systolic;
  double alpha_diastolic;
  double spo2_percent;
  double perfusion_percent;
  double skin_type;
  double temperature_c;

  /* The episode, and what happens in it. */
  double from_s;
  double until_s;
  double ramp_s;
  double rate_change_bpm;
  double pressure_change_mmhg;
  double spo2_change;
  double asystole;
  double lead_off;
  double finger_off;
  double contact; /* multiplies the light */
  double motion;  /* in pulse heights */
  double motion_hz;

  /* The room; light is in pulse heights. */
  double mains_hz;
  double hum_mv;
  double flicker;
  double daylight;

  /* The sensor. */
  double n_electrodes; /* 1 stands for a ready-made lead */
  double ecg_hz;
  double front_end; /* a MyakuFrontEnd */
  double pulse_hz;
  double pulse_delay_s;
  double n_patterns;
  double noise;
  double brightness;
  double led_gamma;
  double led_start;
  double ac_baseline;   /* a share of the range */
  double ac_recovery_s; /* the time constant after a step in the light */
  double amplifier;
  double swapped;
  double reports_state;
  double obedience; /* a MyakuObedience */
  double latency_s;
  double battery_percent; /* negative when it is not reported */

  /* The contactless sensor and its cuff. */
  double radio;     /* a MyakuRadioBand */
  double resonance; /* 0 to 1 within the band */
  double drift;     /* to either side, as a share of the band */
  double leaves;    /* the person is away in the episode */
  double stepping;  /* in the episode, in pulse heights */
  double steps_per_min;
  double wobble; /* how much the detuning that movement causes varies, as a share of it */
  double deflation_mmhg_per_s; /* 0 for no cuff */
  double inflation_mmhg;
} MyakuScript;

typedef struct {
  const char *name;
  const char *description; /* marked with N_() */
  const char *options;
} MyakuScenario;

/* Ends with an empty row. */
const MyakuScenario *myaku_scenarios_get(void);

/* `text` is a scenario's name and any options, separated by commas. */
gboolean myaku_script_parse(MyakuScript *self, const char *text, GError **error);

static inline gboolean
myaku_script_in_episode(const MyakuScript *self, double time_s)
{
  return time_s >= self->from_s && time_s < self->until_s;
}

/* How far the episode's gradual changes have come, from 0 to 1. */
double myaku_script_get_episode_depth(const MyakuScript *self, double time_s);
