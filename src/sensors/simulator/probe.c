/* The optical front end: LEDs, finger, room light, amplifiers and converter.
 * Light is a share of the converter's range at the lowest gain. */
#include "core/controls.h"
#include "sensors/simulator/instrument.h"
#include "sensors/simulator/noise.h"
#include "sensors/simulator/simulator.h"

#define MAX_LED 255
#define MAX_GAIN 16
#define MAX_AC_GAIN 64
#define FINE_RANGE 262143 /* 18 bits */
#define COARSE_RANGE 4095
/* Differences are this much finer than the coarse light that comes with them. */
#define DIFFERENCE_FINENESS 64

/* This LED value gives this light through skin of type III. */
#define USUAL_LED 50.0
#define USUAL_LIGHT 0.62
#define USUAL_SKIN_TYPE 3
#define USUAL_PERFUSION 0.02
#define LIGHT_NOISE 2e-5
/* With no finger to scatter it back, little of the LED's light reaches the detector. */
#define STRAY_SHARE 0.004

/* A usual pulse fills as much of the AC-coupled range as usual light does of the raw one. */
#define AC_GAIN (1 / USUAL_PERFUSION)
#define MEAN_PULSE 0.45
/* The DC channel beside it is this much less sensitive, so that it seldom clips. */
#define DC_SHARE 0.2

/* One pattern of red, infrared, red-dark and infrared-dark fits in two mains periods. */
#define PATTERN_HZ 25
#define DAYLIGHT_HZ 0.15

typedef enum {
  RED,
  INFRARED,
} Colour;

typedef struct {
  const MyakuScript *script;
  MyakuBody *body;
  double transmission[2];
  double emission[2];
  double perfusion;
  double gain, ac_gain, offset, dark_offset;
  double dark_delay_s;
  double step, step_s; /* the last change of the AC-coupled amplifier's input */
  guint64 daylight_noise;
} Probe;

static void
add_channel(MyakuSetup *setup, MyakuRole role, double rate_hz, double offset_s, gint32 max)
{
  gboolean is_difference = role == MYAKU_ROLE_RED_DIFF || role == MYAKU_ROLE_IR_DIFF;
  const char *name = myaku_role_to_name(role);
  guint n_alike = 0;

  for (guint i = 0; i < setup->n_channels; i++)
    n_alike += setup->channels[i].role == role;

  g_autofree char *numbered = g_strdup_printf("%s-%u", name, n_alike + 1);

  myaku_setup_add_channel(setup, &(MyakuChannel){
                                     .name = n_alike > 0 ? numbered : name,
                                     .unit = "count",
                                     .role = role,
                                     .rate_hz = rate_hz,
                                     .offset_s = offset_s,
                                     .scale = is_difference ? 1.0 / DIFFERENCE_FINENESS : 1,
                                     .min = is_difference ? -max : 0,
                                     .max = max,
                                 });
}

/* `red` is the first of four roles: red, infrared, and their dark samples. The sensor is built for
 * 50 Hz until its `mains` control says otherwise. */
static void
add_patterns(MyakuSetup *setup, const MyakuScript *script, MyakuRole red, gint32 max)
{
  guint count = (guint)script->n_patterns;
  double period_s = 1.0 / 50;

  for (guint i = 0; i < count; i++) {
    double start_s = period_s * i / count;
    double ir_s = start_s + period_s / (2 * count);

    add_channel(setup, red, PATTERN_HZ, start_s, max);
    add_channel(setup, red + 1, PATTERN_HZ, ir_s, max);
    add_channel(setup, red + 2, PATTERN_HZ, start_s + period_s, max);
    add_channel(setup, red + 3, PATTERN_HZ, ir_s + period_s, max);
  }
}

static void
add_channels(MyakuSetup *setup, const MyakuScript *script)
{
  double rate_hz = script->pulse_hz;

  switch ((MyakuFrontEnd)script->front_end) {
  case MYAKU_FRONT_END_AC:
    add_channel(setup, MYAKU_ROLE_PPG, rate_hz, 0, COARSE_RANGE);
    add_channel(setup, MYAKU_ROLE_PPG_DC, PATTERN_HZ, 0, COARSE_RANGE);
    break;
  case MYAKU_FRONT_END_DARK:
    add_patterns(setup, script, MYAKU_ROLE_RED, FINE_RANGE);
    break;
  case MYAKU_FRONT_END_TWO_STAGE:
    add_patterns(setup, script, MYAKU_ROLE_RED, COARSE_RANGE);
    add_patterns(setup, script, MYAKU_ROLE_RED_AC, COARSE_RANGE);
    break;
  case MYAKU_FRONT_END_DIFFERENCE:
    add_channel(setup, MYAKU_ROLE_RED, rate_hz, 0, COARSE_RANGE);
    add_channel(setup, MYAKU_ROLE_IR, rate_hz, 0, COARSE_RANGE);
    add_channel(setup, MYAKU_ROLE_RED_DIFF, rate_hz, 0, FINE_RANGE);
    add_channel(setup, MYAKU_ROLE_IR_DIFF, rate_hz, 0, FINE_RANGE);
    break;
  default:
    add_channel(setup, MYAKU_ROLE_RED, rate_hz, 0, FINE_RANGE);
    add_channel(setup, MYAKU_ROLE_IR, rate_hz, 0, FINE_RANGE);
  }
  myaku_setup_add_channel(setup, &(MyakuChannel){.name = "skin-temperature",
                                                 .unit = "°C",
                                                 .role = MYAKU_ROLE_SKIN_TEMPERATURE,
                                                 .rate_hz = 1,
                                                 .scale = 0.1,
                                                 .max = 500});
}

static void
add_control(MyakuSetup *setup, const char *name, gint32 min, gint32 max, double value)
{
  myaku_setup_add_control(setup, &(MyakuControl){name, min, max, (gint32)value});
}

static void
add_controls(MyakuSetup *setup, const MyakuScript *script)
{
  MyakuFrontEnd front_end = (MyakuFrontEnd)script->front_end;

  if (front_end == MYAKU_FRONT_END_AC) {
    add_control(setup, MYAKU_CONTROL_LED, 1, MAX_LED, script->led_start);
  } else {
    add_control(setup, MYAKU_CONTROL_LED_RED, 1, MAX_LED, script->led_start);
    add_control(setup, MYAKU_CONTROL_LED_IR, 1, MAX_LED, script->led_start);
  }
  if (script->amplifier)
    add_control(setup, MYAKU_CONTROL_GAIN, 1, MAX_GAIN, 1);
  if (front_end == MYAKU_FRONT_END_DARK || front_end == MYAKU_FRONT_END_TWO_STAGE)
    add_control(setup, MYAKU_CONTROL_MAINS, 50, 60, 50);
  if (front_end == MYAKU_FRONT_END_TWO_STAGE) {
    add_control(setup, MYAKU_CONTROL_OFFSET, 0, COARSE_RANGE, 0);
    add_control(setup, MYAKU_CONTROL_DARK_OFFSET, 0, COARSE_RANGE, 0);
    add_control(setup, MYAKU_CONTROL_AC_GAIN, 1, MAX_AC_GAIN, 1);
  }
}

static double
emission_at(const MyakuScript *script, double led)
{
  return pow(led / USUAL_LED, script->led_gamma);
}

/* Melanin takes more of the red than of the infrared. */
static double
transmission_of(const MyakuScript *script, Colour colour)
{
  double pigment = script->skin_type - USUAL_SKIN_TYPE;

  return USUAL_LIGHT * script->brightness *
         (colour == RED ? 0.9 * pow(0.7, pigment) : pow(0.76, pigment));
}

double
myaku_true_level(const MyakuScript *script, double led, double time_s)
{
  double light = emission_at(script, led) * transmission_of(script, INFRARED) *
                 (myaku_script_in_episode(script, time_s) ? script->contact : 1);

  if (script->front_end != MYAKU_FRONT_END_AC)
    return light;
  return light * AC_GAIN * myaku_vitals_at(script, time_s).perfusion_percent / 100;
}

static gpointer
create(const MyakuScript *script, MyakuBody *body, MyakuSetup *setup)
{
  if (script->front_end == MYAKU_FRONT_END_NONE)
    return NULL;

  Probe *self = g_new0(Probe, 1);

  self->script = script;
  self->body = body;
  self->transmission[RED] = transmission_of(script, RED);
  self->transmission[INFRARED] = transmission_of(script, INFRARED);
  self->emission[RED] = self->emission[INFRARED] = emission_at(script, script->led_start);
  self->perfusion = myaku_vitals_at(script, 0).perfusion_percent / 100;
  self->gain = self->ac_gain = 1;
  self->daylight_noise = myaku_noise_stream(script->seed, "daylight");
  add_channels(setup, script);
  if (script->obedience != MYAKU_OBEDIENCE_NO_CONTROLS)
    add_controls(setup, script);
  return self;
}

/* A step in the light throws the AC-coupled amplifier, as if it were an enormous pulse. */
static double
recovery_at(const Probe *self, double time_s)
{
  double age = (time_s - self->step_s) / self->script->ac_recovery_s;

  return age < 20 ? self->step * exp(-age) : 0;
}

static void
set_control(gpointer data, const char *name, gint32 value, double time_s)
{
  Probe *self = data;
  gboolean both = g_str_equal(name, MYAKU_CONTROL_LED);
  double before = self->emission[INFRARED] * self->gain;

  if (both || g_str_equal(name, MYAKU_CONTROL_LED_RED))
    self->emission[self->script->swapped ? INFRARED : RED] = emission_at(self->script, value);
  if (both || g_str_equal(name, MYAKU_CONTROL_LED_IR))
    self->emission[self->script->swapped ? RED : INFRARED] = emission_at(self->script, value);
  if (g_str_equal(name, MYAKU_CONTROL_GAIN))
    self->gain = value;
  if (g_str_equal(name, MYAKU_CONTROL_AC_GAIN))
    self->ac_gain = value;
  if (g_str_equal(name, MYAKU_CONTROL_OFFSET))
    self->offset = value;
  if (g_str_equal(name, MYAKU_CONTROL_DARK_OFFSET))
    self->dark_offset = value;
  if (g_str_equal(name, MYAKU_CONTROL_MAINS))
    self->dark_delay_s = 1.0 / value - 1.0 / 50;
  self->step = recovery_at(self, time_s) +
               (self->emission[INFRARED] * self->gain - before) * self->transmission[INFRARED];
  self->step_s = time_s;
}

/* Lamps flicker at twice the mains frequency, and wiring hums at the frequency itself. */
static double
ambient_at(const Probe *self, double time_s)
{
  const MyakuScript *script = self->script;
  double phase = 2 * G_PI * script->mains_hz * time_s + script->seed;
  double pulses = 0;

  if (script->flicker > 0)
    pulses += script->flicker * (0.5 + 0.4 * sin(2 * phase) + 0.17 * sin(phase + 0.5));
  if (script->daylight > 0)
    pulses += script->daylight *
              (1 + 0.28 * myaku_noise_smooth(self->daylight_noise, DAYLIGHT_HZ * time_s));
  return pulses * USUAL_LIGHT * self->perfusion;
}

/* The LED's light at the detector, were the finger bloodless. */
static double
steady_light_at(const Probe *self, Colour colour, double time_s)
{
  const MyakuScript *script = self->script;
  double light = self->emission[colour] * self->transmission[colour];

  if (!myaku_script_in_episode(script, time_s))
    return light;
  return script->finger_off ? self->emission[colour] * STRAY_SHARE : light * script->contact;
}

/* Movement shifts venous blood and tissue, which dim both colours alike. */
static double
absorbance_at(const Probe *self, Colour colour, double time_s)
{
  const MyakuScript *script = self->script;

  if (script->finger_off && myaku_script_in_episode(script, time_s))
    return 0;

  double pulse = myaku_body_get_pulse(self->body, time_s - script->pulse_delay_s) - MEAN_PULSE;

  if (colour == RED)
    pulse *=
        myaku_true_ratio(script->spo2_change == 0 ? script->spo2_percent
                                                  : myaku_vitals_at(script, time_s).spo2_percent);
  return self->perfusion * (pulse + myaku_body_get_motion(self->body, time_s));
}

static double
light_at(const Probe *self, gboolean red_channel, double time_s)
{
  Colour colour = red_channel != (self->script->swapped != 0) ? RED : INFRARED;

  return steady_light_at(self, colour, time_s) * exp(-absorbance_at(self, colour, time_s)) +
         ambient_at(self, time_s);
}

static double
ac_coupled_at(const Probe *self, double time_s, double noise)
{
  double pulse = steady_light_at(self, INFRARED, time_s) * absorbance_at(self, INFRARED, time_s);

  return self->script->ac_baseline +
         AC_GAIN * (self->gain * (pulse + noise) - recovery_at(self, time_s));
}

static double
second_stage(const Probe *self, double light, double offset)
{
  return (light * self->gain * COARSE_RANGE - offset) * self->ac_gain + COARSE_RANGE / 2.0;
}

static double
sample(gpointer data, const MyakuChannel *channel, double time_s, double unit_noise)
{
  Probe *self = data;
  MyakuRole role = channel->role;
  double noise = unit_noise * LIGHT_NOISE * self->script->noise;
  double counts = self->gain * channel->max;

  switch (role) {
  case MYAKU_ROLE_RED:
  case MYAKU_ROLE_IR:
    return (light_at(self, role == MYAKU_ROLE_RED, time_s) + noise) * counts;
  case MYAKU_ROLE_RED_DARK:
  case MYAKU_ROLE_IR_DARK:
    return (ambient_at(self, time_s + self->dark_delay_s) + noise) * counts;
  case MYAKU_ROLE_RED_AC:
  case MYAKU_ROLE_IR_AC:
    return second_stage(self, light_at(self, role == MYAKU_ROLE_RED_AC, time_s) + noise,
                        self->offset);
  case MYAKU_ROLE_RED_AC_DARK:
  case MYAKU_ROLE_IR_AC_DARK:
    return second_stage(self, ambient_at(self, time_s + self->dark_delay_s) + noise,
                        self->dark_offset);
  case MYAKU_ROLE_RED_DIFF:
  case MYAKU_ROLE_IR_DIFF:
    return (light_at(self, role == MYAKU_ROLE_RED_DIFF, time_s) + noise -
            light_at(self, role == MYAKU_ROLE_RED_DIFF, time_s - 1 / channel->rate_hz)) *
           self->gain * COARSE_RANGE * DIFFERENCE_FINENESS;
  case MYAKU_ROLE_PPG:
    return ac_coupled_at(self, time_s, noise) * channel->max;
  case MYAKU_ROLE_PPG_DC:
    return (steady_light_at(self, INFRARED, time_s) + noise) * DC_SHARE * counts;
  default:
    return self->script->temperature_c / channel->scale;
  }
}

const MyakuInstrument myaku_probe_instrument = {
    .create = create,
    .set_control = set_control,
    .sample = sample,
};
