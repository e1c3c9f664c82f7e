#include "sensors/simulator/body.h"

#include "sensors/simulator/noise.h"

/* Enough for three seconds back and one ahead at the highest rate. */
#define N_BEATS 32
#define WAVE_HZ 1000
#define WAVE_LENGTH 1600
/* An ECG wave starts this long before its R peak. */
#define ECG_LEAD_S 0.3
/* Breathing is slow, so it is worked out at this rate and interpolated. */
#define BREATH_HZ 10
#define MOTION_FADE_S 0.3

typedef struct {
  double at_s;
  double width_s;
  double height;
} Bump;

typedef struct {
  float values[WAVE_LENGTH];
} Wave;

typedef struct {
  double *values;
  gsize count;
  double rate_hz;
} Loop;

struct _MyakuBody {
  const MyakuScript *script;
  MyakuHeart heart;
  MyakuTrueBeat beats[N_BEATS]; /* a ring */
  gint64 n_beats;

  Wave normal_qrs, ectopic_qrs, normal_p_and_t, ectopic_t, pulse;
  double pulse_rise_s;
  Loop loops[MYAKU_N_BEAT_SIGNALS];

  gint64 breath_tick;
  double breath[2];
  guint64 motion_noise;
};

static void
draw_wave(Wave *wave, double start_s, const Bump *bumps, gsize n_bumps)
{
  for (gsize i = 0; i < WAVE_LENGTH; i++) {
    for (const Bump *bump = bumps; bump < bumps + n_bumps; bump++) {
      double distance = (start_s + (double)i / WAVE_HZ - bump->at_s) / bump->width_s;

      if (fabs(distance) < 6)
        wave->values[i] += (float)(bump->height * exp(-distance * distance / 2));
    }
  }
}

#define DRAW_WAVE(wave, start_s, ...)                                                              \
  draw_wave(wave, start_s, (Bump[]){__VA_ARGS__}, sizeof((Bump[]){__VA_ARGS__}) / sizeof(Bump))

static inline double
wave_at(const Wave *wave, double time_s)
{
  double position = time_s * WAVE_HZ;

  if (position < 0 || position >= WAVE_LENGTH - 1)
    return 0;

  int whole = (int)position;

  return wave->values[whole] + (wave->values[whole + 1] - wave->values[whole]) * (position - whole);
}

static void
draw_ecg(MyakuBody *self)
{
  double p_mv = self->script->fibrillation ? 0 : 0.13;

  DRAW_WAVE(&self->normal_qrs, -ECG_LEAD_S, {-0.028, 0.008, -0.11}, {0, 0.0105, 1.15},
            {0.029, 0.009, -0.24});
  DRAW_WAVE(&self->normal_p_and_t, -ECG_LEAD_S, {-0.165, 0.023, p_mv}, {0.215, 0.055, 0.13},
            {0.265, 0.036, 0.2});
  DRAW_WAVE(&self->ectopic_qrs, -ECG_LEAD_S, {0, 0.026, 1.45}, {0.085, 0.024, -0.4});
  DRAW_WAVE(&self->ectopic_t, -ECG_LEAD_S, {0.27, 0.062, -0.45});
}

/* With age the reflected wave comes earlier and stronger, and the diastolic wave fades. */
static void
draw_pulse(MyakuBody *self)
{
  double stiffness = CLAMP((self->script->age_years - 20) / 60, 0, 1);
  float *values = self->pulse.values;
  gsize peak = 0;

  DRAW_WAVE(&self->pulse, 0, {0.13 + 0.01 * stiffness, 0.046 + 0.004 * stiffness, 1},
            {0.23 + 0.005 * stiffness, 0.068, 0.85 + 0.35 * stiffness},
            {0.45 - 0.06 * stiffness, 0.095, 0.48 + 0.08 * stiffness}, {0.55, 0.19, 0.25});
  for (gsize i = 0; i < WAVE_LENGTH; i++)
    if (values[i] > values[peak])
      peak = i;

  float foot = values[0];
  float height = values[peak];

  for (gsize i = 0; i < WAVE_LENGTH; i++) {
    float to_peak = i < peak ? 1 - (float)i / (float)peak : 0;

    values[i] = (values[i] - foot * to_peak * to_peak) / height;
  }
  self->pulse_rise_s = (double)peak / WAVE_HZ;
}

MyakuBody *
myaku_body_new(const MyakuScript *script)
{
  MyakuBody *self = g_new0(MyakuBody, 1);

  self->script = script;
  self->heart = myaku_heart_start(script);
  self->breath_tick = G_MININT64;
  self->motion_noise = myaku_noise_stream(script->seed, "motion");
  draw_ecg(self);
  draw_pulse(self);
  return self;
}

void
myaku_body_free(MyakuBody *self)
{
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++)
    g_free(self->loops[signal].values);
  g_free(self);
}

void
myaku_body_play(MyakuBody *self, MyakuSignal signal, const double *values, gsize count,
                double rate_hz)
{
  g_return_if_fail(signal < MYAKU_N_BEAT_SIGNALS && count > 0);

  g_free(self->loops[signal].values);
  self->loops[signal] = (Loop){g_memdup2(values, count * sizeof *values), count, rate_hz};
}

static double
loop_at(const Loop *loop, double time_s)
{
  double position = MAX(time_s, 0) * loop->rate_hz;
  gsize whole = (gsize)position;
  double before = loop->values[whole % loop->count];

  return before + (loop->values[(whole + 1) % loop->count] - before) * (position - (double)whole);
}

static inline const MyakuTrueBeat *
beat_at(const MyakuBody *self, gint64 number)
{
  return &self->beats[number & (N_BEATS - 1)];
}

/* Beats until the newest, whose waves have not begun, lies after the time. */
static inline void
beat_past(MyakuBody *self, double time_s)
{
  while (self->n_beats == 0 || beat_at(self, self->n_beats - 1)->time_s < time_s + 2 * ECG_LEAD_S)
    self->beats[self->n_beats++ & (N_BEATS - 1)] = myaku_heart_beat(&self->heart);
}

static double
breath_at(MyakuBody *self, double time_s)
{
  double position = MAX(time_s, 0) * BREATH_HZ;
  gint64 tick = (gint64)position;

  if (tick != self->breath_tick) {
    self->breath[0] = myaku_breath_at(self->script, (double)tick / BREATH_HZ);
    self->breath[1] = myaku_breath_at(self->script, (double)(tick + 1) / BREATH_HZ);
    self->breath_tick = tick;
  }
  return self->breath[0] + (self->breath[1] - self->breath[0]) * (position - (double)tick);
}

double
myaku_body_get_ecg_mv(MyakuBody *self, double time_s)
{
  double sum_mv = 0;

  if (self->loops[MYAKU_SIGNAL_ECG].values)
    return loop_at(&self->loops[MYAKU_SIGNAL_ECG], time_s);
  beat_past(self, time_s);
  for (gint64 i = self->n_beats - 2; i >= MAX(self->n_beats - N_BEATS, 0); i--) {
    const MyakuTrueBeat *beat = beat_at(self, i);
    double since_s = time_s - beat->time_s;

    if (since_s > 2 * ECG_LEAD_S)
      break;
    /* P and T move with the rate; the QRS keeps its width. */
    sum_mv +=
        wave_at(beat->ectopic ? &self->ectopic_qrs : &self->normal_qrs, since_s + ECG_LEAD_S) +
        wave_at(beat->ectopic ? &self->ectopic_t : &self->normal_p_and_t,
                since_s / beat->length + ECG_LEAD_S);
  }

  double breath = breath_at(self, time_s);

  if (self->script->fibrillation)
    sum_mv += 0.04 * sin(2 * G_PI * 6.1 * time_s + 2 * sin(2.3 * time_s));
  return sum_mv * (1 - 0.06 * breath) + 0.035 * breath;
}

static inline double
pulse_phase_s(const MyakuBody *self, const MyakuTrueBeat *beat, double time_s)
{
  return (time_s - beat->pulse_s) / beat->length + self->pulse_rise_s;
}

/* The beat before fades out during the upstroke, so that the peak is exactly on time. */
static double
model_pulse(MyakuBody *self, double time_s)
{
  gint64 oldest = MAX(self->n_beats - N_BEATS, 0);
  gint64 i = self->n_beats - 1;

  while (i > oldest && pulse_phase_s(self, beat_at(self, i), time_s) < 0)
    i--;

  const MyakuTrueBeat *beat = beat_at(self, i);
  double phase_s = pulse_phase_s(self, beat, time_s);
  double risen = phase_s / self->pulse_rise_s;
  double value = beat->stroke * wave_at(&self->pulse, phase_s);

  if (i > oldest && risen < 1) {
    const MyakuTrueBeat *before = beat_at(self, i - 1);
    double faded = risen * risen * risen * (10 + risen * (6 * risen - 15));

    value +=
        (1 - faded) * before->stroke * wave_at(&self->pulse, pulse_phase_s(self, before, time_s));
  }
  return value;
}

double
myaku_body_get_pulse(MyakuBody *self, double time_s)
{
  if (self->loops[MYAKU_SIGNAL_PULSE].values)
    return loop_at(&self->loops[MYAKU_SIGNAL_PULSE], time_s);
  beat_past(self, time_s);
  return model_pulse(self, time_s) - 0.06 * breath_at(self, time_s);
}

double
myaku_body_get_motion(MyakuBody *self, double time_s)
{
  const MyakuScript *script = self->script;

  if (script->motion == 0 || !myaku_script_in_episode(script, time_s))
    return 0;

  double fade = MIN(MIN(time_s - script->from_s, script->until_s - time_s) / MOTION_FADE_S, 1);
  double jerks = 0.4 * myaku_noise_smooth(self->motion_noise, 2.3 * time_s) +
                 0.2 * myaku_noise_smooth(self->motion_noise + 1, 6.7 * time_s);
  double phase = 2 * G_PI * script->motion_hz * time_s;

  if (script->motion_hz > 0)
    return script->motion * fade * (0.45 * sin(phase) + 0.12 * sin(2 * phase + 1) + 0.05 * jerks);
  return script->motion * fade * jerks;
}
