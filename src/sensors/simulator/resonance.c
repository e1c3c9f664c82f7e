/* A two-port resonator that the body tunes and damps: the blood of each beat adds loss, and
 * breathing, movement and a slow drift shift its frequency. */
#include <complex.h>
#include <math.h>

#include "core/controls.h"
#include "sensors/simulator/instrument.h"
#include "sensors/simulator/noise.h"

#define RATE_HZ 100.0
#define MAX_COUNT 65535
#define SENT_COUNTS 40000.0
#define NOISE_COUNTS 2.0
#define DEGREES_PER_COUNT 0.01

/* From the resonance to its half-power point, as a share of the band. */
#define HALF_WIDTH 0.03
/* What passes through at the resonance, and what leaks past anywhere. */
#define COUPLING 0.6
#define LEAK 0.01
/* The loss that a pulse adds, and the shift in half-widths that a pulse height of movement makes.
 */
#define PULSE_LOSS 0.01
#define BREATH_LOSS 0.008
#define MOTION_SHIFT 0.04
#define BREATH_SHIFT 0.01
#define DRIFT_PERIOD_S 120.0
/* Someone who comes back lies differently: this share of the band away. */
#define RETURN_SHIFT 0.3
/* A step is a jolt that rings down; each comes a little early or late, and has its own strength. */
#define JOLT_HZ 3.0
#define JOLT_DECAY_S 0.12
#define STEP_JITTER 0.02
#define STEP_UNEVENNESS 0.1
/* The transmitter's power wanders, which the ratios cancel. */
#define POWER_WANDER 0.002

static const struct {
  gint32 low_khz;
  gint32 high_khz;
} bands[] = {
    [MYAKU_RADIO_HAEMOGLOBIN] = {60000, 68000},
    [MYAKU_RADIO_WATER] = {2400000, 2483500},
};

typedef struct {
  const MyakuScript *script;
  MyakuBody *body;
  guint64 noise;
  double low_khz;
  double band_khz;
  double place; /* of the frequency sent, from 0 to 1 in the band */
} Radio;

static void
set_control(gpointer data, const char *name, gint32 value, double time_s)
{
  Radio *self = data;

  if (g_str_equal(name, MYAKU_CONTROL_FREQUENCY))
    self->place = (value - self->low_khz) / self->band_khz;
}

static gpointer
create(const MyakuScript *script, MyakuBody *body, MyakuSetup *setup)
{
  MyakuRadioBand band = (MyakuRadioBand)script->radio;

  if (band == MYAKU_RADIO_NONE)
    return NULL;
  for (MyakuRole role = MYAKU_ROLE_RF_AMPLITUDE; role <= MYAKU_ROLE_RF_B2; role++) {
    gboolean is_phase = role == MYAKU_ROLE_RF_PHASE;
    gint32 half_turn = (gint32)lround(180 / DEGREES_PER_COUNT);

    myaku_setup_add_channel(setup, &(MyakuChannel){
                                       .unit = is_phase ? "deg" : "count",
                                       .role = role,
                                       .rate_hz = RATE_HZ,
                                       .scale = is_phase ? DEGREES_PER_COUNT : 1,
                                       .min = is_phase ? -half_turn : 0,
                                       .max = is_phase ? half_turn : MAX_COUNT,
                                   });
  }
  myaku_setup_add_control(setup, &(MyakuControl){MYAKU_CONTROL_FREQUENCY, bands[band].low_khz,
                                                 bands[band].high_khz, bands[band].low_khz});
  return g_memdup2(&(Radio){script, body, myaku_noise_stream(script->seed, "radio"),
                            bands[band].low_khz, bands[band].high_khz - bands[band].low_khz},
                   sizeof(Radio));
}

/* In pulse heights. */
static double
get_steps(const Radio *self, double time_s)
{
  const MyakuScript *script = self->script;
  double step_s = 60 / script->steps_per_min;
  gint64 latest = (gint64)(time_s / step_s) + 1;
  double sum = 0;

  for (gint64 step = MAX(latest - 3, 0); script->stepping > 0 && step <= latest; step++) {
    double start_s =
        step_s * ((double)step + STEP_JITTER * myaku_noise_normal(self->noise, 2 * step));
    double age_s = time_s - start_s;

    if (age_s > 0 && myaku_script_in_episode(script, start_s))
      sum += (1 + STEP_UNEVENNESS * myaku_noise_normal(self->noise, 2 * step + 1)) *
             exp(-age_s / JOLT_DECAY_S) * sin(2 * G_PI * JOLT_HZ * age_s);
  }
  /* Scaled so that a usual jolt is 1 high. */
  return script->stepping * sum * exp(0.25 / JOLT_HZ / JOLT_DECAY_S);
}

/* The share of the wave that passes through the resonator. */
static double complex
get_transmission(const Radio *self, double time_s)
{
  const MyakuScript *script = self->script;
  double place = script->resonance + script->drift * sin(2 * G_PI * time_s / DRIFT_PERIOD_S);

  if (script->leaves && myaku_script_in_episode(script, time_s))
    return 0;
  if (script->leaves && time_s >= script->until_s)
    place += place < 0.5 ? RETURN_SHIFT : -RETURN_SHIFT;

  double motion = myaku_body_get_motion(self->body, time_s) + get_steps(self, time_s);
  double breath = myaku_breath_at(script, time_s);
  double loss =
      PULSE_LOSS * (myaku_body_get_pulse(self->body, time_s) + motion) + BREATH_LOSS * breath;
  double shift = MOTION_SHIFT * (1 + script->wobble * myaku_noise_smooth(self->noise + 2, time_s));
  double detuning = (self->place - place) / HALF_WIDTH - shift * motion - BREATH_SHIFT * breath;

  return COUPLING / (1 + loss + I * detuning);
}

static double
sample(gpointer data, const MyakuChannel *channel, double time_s, double noise)
{
  Radio *self = data;
  double sent =
      SENT_COUNTS * (1 + POWER_WANDER * myaku_noise_smooth(self->noise + 1, 0.3 * time_s));
  double hiss = NOISE_COUNTS * self->script->noise * noise;

  if (channel->role == MYAKU_ROLE_RF_A1 || channel->role == MYAKU_ROLE_RF_A2)
    return sent + hiss;

  double complex through = get_transmission(self, time_s) + LEAK * I;

  if (channel->role == MYAKU_ROLE_RF_PHASE)
    return carg(sent * through + hiss * I) * 180 / G_PI / DEGREES_PER_COUNT;
  /* Port 1 sends: b1 is what comes back, and b2 what passes. */
  return sent * cabs(channel->role == MYAKU_ROLE_RF_B1 ? 1 - through : through) + hiss;
}

const MyakuInstrument myaku_resonance_instrument = {
    .create = create,
    .set_control = set_control,
    .sample = sample,
};
