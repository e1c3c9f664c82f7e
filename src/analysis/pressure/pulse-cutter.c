#include "analysis/pressure/pulse-cutter.h"

#include <gsl/gsl_math.h>
#include <gsl/gsl_statistics_double.h>

/* All lengths are in samples at MYAKU_WAVE_RATE_HZ. */
#define CUTOFF_HZ 10.0
#define KERNEL_REACH 15
/* Samples are examined in rounds of this many, with what the last round left over. */
#define ROUND_LENGTH 300
#define CAPACITY (2 * ROUND_LENGTH)
#define SHORTEST_BEAT 30
/* The smoothed signal's ends rest on a reflection, and may show upstrokes that are not there. */
#define EDGE 2

/* An upstroke is this steep, as a share of the steepest in the round. */
#define MIN_UPSTROKE 0.55
/* What a clean beat may show, as shares of its height: a change of baseline, the RMS of what
 * smoothing removed, and the pulse's level at the foot of the upstroke. */
#define MAX_DRIFT 0.8
#define MAX_NOISE 0.1
#define MAX_FOOT 0.25
/* A drifting baseline can look like one beat by chance, but is both noisier than this and rougher:
 * the RMS frequency of its velocity is higher. A real pulse is seldom both. */
#define DRIFT_NOISE 0.025
#define DRIFT_ROUGHNESS_HZ 4.2
/* A pulse rises more steeply than it falls, which hum, sway and noise do not. */
#define MIN_ASYMMETRY 1.15
/* After the systolic peak it never again rises so steeply, as a share of the upstroke. */
#define MAX_LATE_RISE 0.5
#define LATEST_PEAK (MYAKU_WAVE_UPSTROKE + 35)
/* A top that is level to within this share of the height, for this long, is clipped. */
#define CLIP_TOLERANCE 0.001
#define CLIP_LENGTH 9

struct _MyakuPulseCutter {
  double step; /* output samples for each input sample */
  double kernel[KERNEL_REACH + 1];
  MyakuPulseWaveFunc found;
  gpointer user_data;

  /* Each output sample is the mean of the input, joined by straight lines, over its period. */
  gint64 next_index; /* -1 before a run */
  double previous;
  double filled; /* the share of the output sample that `area` covers */
  double area;

  double samples[CAPACITY];
  int count;
  int round_end; /* the count at which the next round is due */
  int cut_until; /* beats that begin before this were already given */
  double start_s;
};

/* The samples of one round, smoothed and turned so that systole points up. */
typedef struct {
  double sign;
  double pulse[CAPACITY];
  double velocity[CAPACITY];
  double acceleration[CAPACITY];
} Round;

/* A windowed sinc. Unlike a recursive filter run both ways, it does not ring into a short clip. */
static void
design_kernel(double *kernel)
{
  double total = kernel[0] = 1;

  for (int i = 1; i <= KERNEL_REACH; i++) {
    double phase = 2 * G_PI * CUTOFF_HZ * i / MYAKU_WAVE_RATE_HZ;

    kernel[i] = sin(phase) / phase * (1 + cos(G_PI * i / (KERNEL_REACH + 1))) / 2;
    total += 2 * kernel[i];
  }
  for (int i = 0; i <= KERNEL_REACH; i++)
    kernel[i] /= total;
}

MyakuPulseCutter *
myaku_pulse_cutter_new(double rate_hz, MyakuPulseWaveFunc found, gpointer user_data)
{
  MyakuPulseCutter *self = g_new0(MyakuPulseCutter, 1);

  self->step = MYAKU_WAVE_RATE_HZ / rate_hz;
  self->found = found;
  self->user_data = user_data;
  self->next_index = -1;
  design_kernel(self->kernel);
  return self;
}

void
myaku_pulse_cutter_free(MyakuPulseCutter *self)
{
  g_free(self);
}

/* Fills `smooth` from one before the first sample to one after the last. */
static void
smooth_samples(const MyakuPulseCutter *self, double *smooth)
{
  double padded[CAPACITY + 2 * (KERNEL_REACH + 1)];
  double *inside = padded + KERNEL_REACH + 1;
  int last = self->count - 1;

  memcpy(inside, self->samples, self->count * sizeof *inside);
  for (int i = 1; i <= KERNEL_REACH + 1; i++) {
    inside[-i] = 2 * inside[0] - inside[i];
    inside[last + i] = 2 * inside[last] - inside[last - i];
  }
  for (int i = -1; i <= self->count; i++) {
    double sum = self->kernel[0] * inside[i];

    for (int k = 1; k <= KERNEL_REACH; k++)
      sum += self->kernel[k] * (inside[i - k] + inside[i + k]);
    smooth[i + 1] = sum;
  }
}

static void
prepare_round(const MyakuPulseCutter *self, Round *round)
{
  double smooth[CAPACITY + 2] = {0};
  double skew = 0;

  smooth_samples(self, smooth);

  double trend = (smooth[self->count] - smooth[0]) / self->count;

  /* A sensor that was just switched on may begin with a step, steeper than any pulse. */
  for (int i = KERNEL_REACH; i < self->count; i++) {
    double change = smooth[i + 1] - smooth[i] - trend;

    skew += change * change * change;
  }
  round->sign = skew < 0 ? -1 : 1;
  for (int i = 0; i < self->count; i++) {
    round->pulse[i] = round->sign * smooth[i + 1];
    round->velocity[i] = round->sign * (smooth[i + 2] - smooth[i]) / 2;
    round->acceleration[i] = round->sign * (smooth[i + 2] - 2 * smooth[i + 1] + smooth[i]);
  }
}

static gboolean
is_upstroke(const double *velocity, int count, int at, double threshold)
{
  if (velocity[at] <= threshold || velocity[at] <= velocity[at - 1])
    return FALSE;
  for (int i = MAX(0, at - SHORTEST_BEAT); i <= MIN(count - 1, at + SHORTEST_BEAT); i++)
    if (velocity[i] > velocity[at])
      return FALSE;
  return TRUE;
}

/* One period, levelled. A foot from before the signal began is taken from the next beat. */
static void
copy_beat(const Round *round, int upstroke, int length, MyakuPulseWave *wave)
{
  double drift = (round->pulse[upstroke + length] - round->pulse[upstroke]) / length;

  wave->length = length;
  for (int i = 0; i < length; i++) {
    int at = upstroke - MYAKU_WAVE_UPSTROKE + i;

    at += at < EDGE ? length : 0;
    wave->of[MYAKU_WAVE_PULSE][i] = round->pulse[at] - drift * (at - upstroke);
    wave->of[MYAKU_WAVE_VELOCITY][i] = round->velocity[at] - drift;
    wave->of[MYAKU_WAVE_ACCELERATION][i] = round->acceleration[at];
  }
}

static double
get_roughness_hz(const MyakuPulseWave *wave)
{
  return sqrt(gsl_stats_tss_m(wave->of[MYAKU_WAVE_ACCELERATION], 1, wave->length, 0) /
              gsl_stats_tss_m(wave->of[MYAKU_WAVE_VELOCITY], 1, wave->length, 0)) *
         MYAKU_WAVE_RATE_HZ / (2 * G_PI);
}

static double
count_near(const double *values, guint count, double level, double tolerance)
{
  guint n_near = 0;

  for (guint i = 0; i < count; i++)
    n_near += fabs(values[i] - level) <= tolerance;
  return n_near;
}

/* Also sets the wave's drift and flatness. */
static gboolean
is_clean(const MyakuPulseCutter *self, const Round *round, int upstroke, MyakuPulseWave *wave)
{
  const double *raw = self->samples + upstroke;
  const double *smooth = round->pulse + upstroke;
  double top =
      round->sign > 0 ? gsl_stats_max(raw, 1, wave->length) : gsl_stats_min(raw, 1, wave->length);
  double low;
  double high;
  double noise = 0;

  gsl_stats_minmax(&low, &high, wave->of[MYAKU_WAVE_PULSE], 1, wave->length);
  for (guint i = 0; i < wave->length; i++) {
    double removed = round->sign * raw[i] - smooth[i];

    noise += removed * removed;
  }
  noise = sqrt(noise / wave->length) / (high - low);
  wave->drift = (smooth[wave->length] - smooth[0]) / (high - low);
  wave->flatness = count_near(raw, wave->length, top, (high - low) / 100) /
                   count_near(raw, wave->length, top, (high - low) / 10);
  return fabs(wave->drift) <= MAX_DRIFT && noise <= MAX_NOISE &&
         count_near(raw, wave->length, top, CLIP_TOLERANCE * (high - low)) < CLIP_LENGTH &&
         (noise <= DRIFT_NOISE || get_roughness_hz(wave) <= DRIFT_ROUGHNESS_HZ);
}

static gboolean
is_like_a_pulse(const MyakuPulseWave *wave)
{
  const double *pulse = wave->of[MYAKU_WAVE_PULSE];
  const double *velocity = wave->of[MYAKU_WAVE_VELOCITY];
  gsize peak = gsl_stats_max_index(pulse, 1, wave->length);

  return peak > MYAKU_WAVE_UPSTROKE && peak <= LATEST_PEAK &&
         gsl_stats_min(pulse, 1, MYAKU_WAVE_UPSTROKE) <= MAX_FOOT &&
         gsl_stats_min(velocity, 1, wave->length) >= -1 / MIN_ASYMMETRY &&
         gsl_stats_max(velocity + peak, 1, wave->length - peak) <= MAX_LATE_RISE;
}

static void
offer_beat(const MyakuPulseCutter *self, const Round *round, int upstroke, int length)
{
  MyakuPulseWave wave;

  if (length < SHORTEST_BEAT || length > MYAKU_WAVE_MAX_LENGTH)
    return;
  copy_beat(round, upstroke, length, &wave);
  if (is_clean(self, round, upstroke, &wave) && myaku_pulse_wave_scale(&wave) &&
      is_like_a_pulse(&wave))
    self->found(&wave, self->start_s + (double)upstroke / MYAKU_WAVE_RATE_HZ, self->user_data);
}

/* Gives the beats that end before `end`, and returns the last upstroke, or -1. */
static int
cut_beats(const MyakuPulseCutter *self, int end)
{
  Round round = {0};
  int previous = -1;

  prepare_round(self, &round);

  double threshold = MIN_UPSTROKE * gsl_stats_max(round.velocity + EDGE, 1, self->count - 2 * EDGE);

  for (int i = MAX(EDGE, self->cut_until); i < end; i++) {
    if (!is_upstroke(round.velocity, self->count, i, threshold))
      continue;
    if (previous >= 0)
      offer_beat(self, &round, previous, i - previous);
    previous = i;
  }
  return previous;
}

static void
take_round(MyakuPulseCutter *self)
{
  int last_upstroke = cut_beats(self, self->count - SHORTEST_BEAT);
  /* The unfinished beat is kept with its foot, and with enough before that to smooth it. */
  int resume = last_upstroke >= 0 ? last_upstroke - EDGE : self->count - SHORTEST_BEAT;
  int dropped = CLAMP(resume - MYAKU_WAVE_UPSTROKE - KERNEL_REACH,
                      self->count - (CAPACITY - ROUND_LENGTH), self->count);

  self->count -= dropped;
  memmove(self->samples, self->samples + dropped, self->count * sizeof *self->samples);
  self->start_s += (double)dropped / MYAKU_WAVE_RATE_HZ;
  self->cut_until = resume - dropped;
  self->round_end = self->count + ROUND_LENGTH;
}

void
myaku_pulse_cutter_flush(MyakuPulseCutter *self)
{
  if (self->count > SHORTEST_BEAT + 2 * EDGE)
    cut_beats(self, self->count - EDGE);
  self->count = 0;
  self->next_index = -1;
}

static void
begin_run(MyakuPulseCutter *self, gint64 index, double value)
{
  myaku_pulse_cutter_flush(self);
  self->previous = value;
  self->filled = self->area = 0;
  self->cut_until = 0;
  self->round_end = ROUND_LENGTH;
  self->start_s = ((double)index * self->step + 0.5) / MYAKU_WAVE_RATE_HZ;
}

static void
resample(MyakuPulseCutter *self, double value)
{
  double left = self->step;

  while (self->filled + left >= 1) {
    double used = 1 - self->filled;
    double reached = self->previous + (value - self->previous) * used / left;

    self->samples[self->count++] = self->area + used * (self->previous + reached) / 2;
    self->previous = reached;
    self->filled = self->area = 0;
    left -= used;
    if (self->count == self->round_end)
      take_round(self);
  }
  self->area += left * (self->previous + value) / 2;
  self->filled += left;
  self->previous = value;
}

void
myaku_pulse_cutter_push(MyakuPulseCutter *self, gint64 index, const double *values, gsize count)
{
  gboolean follows = index == self->next_index;

  if (count == 0)
    return;
  if (!follows)
    begin_run(self, index, values[0]);
  for (gsize i = follows ? 0 : 1; i < count; i++)
    resample(self, values[i]);
  self->next_index = index + (gint64)count;
}
