#include "analysis/rhythm/respiration-stage.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/rhythm/breathing.h"
#include "analysis/rhythm/intervals.h"
#include "analysis/rhythm/screening-stage.h"

#define ESTIMATE_EVERY_S 4.0
#define WINDOW_S (MYAKU_BREATH_WINDOW / MYAKU_BREATH_RATE_HZ)
/* Smaller swings than these shares of a wave's level are rounding, not breathing. */
#define LEAST_SWING 1e-6
#define LEAST_BEAT_SWING 0.002
/* Beside the heartbeat's power, breathing may be faint in a pulse, but not in its own channel. */
#define PULSE_BAND_SHARE 0.001
#define CHANNEL_BAND_SHARE 0.1
/* A whole recording has a rate if this share of its estimates found one. */
#define LEAST_FOUND_SHARE 0.25
/* How closely the rates of a wave and of the beats agree if the heart makes the wave. */
#define SAME_RATE_SHARE 0.08
/* So many estimates share samples. A peak of noise outlasts them only by chance, while breathing
 * stays within this share of its rate. */
#define N_OVERLAPPING 8
#define STEADY_SHARE 0.15
#define SLOW_PER_MINUTE 9
#define TENTHS_PER_MINUTE 750

typedef enum {
  FROM_CHANNEL,
  FROM_BEATS,
  N_METHODS
} Method;

/* Beats are the weaker evidence, so theirs is gathered for longer. */
static const struct {
  double kept_share; /* of the spectrum, from one estimate to the next */
  double least_clarity;
} methods[N_METHODS] = {{0.5, 0.35}, {0.8, 0.42}};

typedef struct {
  MyakuBreathSpectrum spectrum;
  MyakuBreathState state;
  gboolean found;
  double per_minute;
  double peaks[N_OVERLAPPING]; /* the latest rates, clear or not; 0 for none */
  guint n_estimates;
  guint n_found;
  guint histogram[TENTHS_PER_MINUTE]; /* for the median of any length of recording */
} Estimate;

enum {
  CHANNEL,
  PULSE_LEVEL,
  HEIGHT,
  SPACING = HEIGHT + MYAKU_N_BEAT_SIGNALS
};
#define N_WAVES (SPACING + MYAKU_N_BEAT_SIGNALS)

typedef struct {
  MyakuAnalyzer *analyzer;
  MyakuIntervalReader reader;
  gboolean has_beats;
  MyakuBreathWave waves[N_WAVES];
  double interval_s[MYAKU_N_BEAT_SIGNALS]; /* a running mean */
  double next_estimate_s;
  Estimate estimates[N_METHODS];
} Respiration;

static gpointer
create(MyakuAnalyzer *analyzer)
{
  g_autofree Respiration *self = g_new0(Respiration, 1);

  self->analyzer = analyzer;
  self->has_beats = myaku_interval_reader_init(&self->reader, analyzer);
  if (!self->has_beats && !myaku_analyzer_get_signal(analyzer, MYAKU_SIGNAL_RESPIRATION))
    return NULL;
  for (guint i = 0; i < N_WAVES; i++)
    myaku_breath_wave_init(&self->waves[i], i == CHANNEL ? CHANNEL_BAND_SHARE : PULSE_BAND_SHARE);
  return g_steal_pointer(&self);
}

static void
destroy(gpointer data)
{
  Respiration *self = data;

  for (guint i = 0; i < N_WAVES; i++)
    myaku_breath_wave_clear(&self->waves[i]);
  g_free(self);
}

static void
follow(gpointer data, const MyakuStretch *stretch)
{
  Respiration *self = data;
  const MyakuChannel *form = myaku_analyzer_get_signal(self->analyzer, stretch->signal);

  if (stretch->signal != MYAKU_SIGNAL_ECG)
    myaku_breath_wave_add_samples(
        &self->waves[stretch->signal == MYAKU_SIGNAL_PULSE ? PULSE_LEVEL : CHANNEL],
        myaku_channel_time_s(form, stretch->index), form->rate_hz, stretch->values, stretch->count);
}

static void
take_interval(gpointer data, MyakuSignal signal, const MyakuInterval *interval)
{
  Respiration *self = data;
  double *mean_s = &self->interval_s[signal];

  if (!interval->normal)
    return;
  *mean_s = *mean_s > 0 ? 0.9 * *mean_s + 0.1 * interval->length_s : interval->length_s;
  myaku_breath_wave_add_point(&self->waves[HEIGHT + signal], interval->time_s, interval->amplitude);
  myaku_breath_wave_add_point(&self->waves[SPACING + signal], interval->time_s, interval->length_s);
}

/* Beats sample the breath, so they cannot show a rate above half their own. */
static gboolean
add_beat_wave(Respiration *self, guint wave, MyakuSignal signal, double time_s)
{
  return myaku_breath_spectrum_add(&self->estimates[FROM_BEATS].spectrum, &self->waves[wave],
                                   time_s, 0.5 / self->interval_s[signal],
                                   wave == PULSE_LEVEL ? LEAST_SWING : LEAST_BEAT_SWING) ==
         MYAKU_BREATH_TAKEN;
}

static MyakuBreathState
add_beat_waves(Respiration *self, double time_s)
{
  MyakuSignal source = myaku_interval_reader_get_source(&self->reader);
  gconstpointer screening = myaku_analyzer_get_stage(self->analyzer, &myaku_screening_stage);
  gboolean has_pulse = add_beat_wave(self, HEIGHT + MYAKU_SIGNAL_PULSE, MYAKU_SIGNAL_PULSE, time_s);
  gboolean taken = has_pulse;

  if (has_pulse)
    add_beat_wave(self, PULSE_LEVEL, MYAKU_SIGNAL_PULSE, time_s);
  taken |= add_beat_wave(self, HEIGHT + MYAKU_SIGNAL_ECG, MYAKU_SIGNAL_ECG, time_s);
  if (myaku_screening_get_rhythm(screening) != MYAKU_RHYTHM_FIBRILLATION)
    taken |= add_beat_wave(self, SPACING + source, source, time_s);
  return taken ? MYAKU_BREATH_TAKEN : MYAKU_BREATH_MISSING;
}

/* The heart moves the chest too, and that is all that a channel shows in apnoea. */
static gboolean
is_heart_rate(const Respiration *self, double per_minute)
{
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++)
    if (fabs(per_minute * self->interval_s[signal] / 60 - 1) < SAME_RATE_SHARE)
      return TRUE;
  return FALSE;
}

/* Slow breaths with pauses between them peak at twice their rate. */
static gboolean
confirm_in_channel(const Respiration *self, double *per_minute)
{
  if (is_heart_rate(self, *per_minute))
    return FALSE;
  if (myaku_breath_wave_repeats(&self->waves[CHANNEL], *per_minute))
    return TRUE;
  *per_minute /= 2;
  return *per_minute < SLOW_PER_MINUTE &&
         myaku_breath_wave_repeats(&self->waves[CHANNEL], *per_minute);
}

static gboolean
has_lasted(Estimate *self)
{
  double *earlier = &self->peaks[self->n_estimates % N_OVERLAPPING];
  gboolean lasted = *earlier == 0 || fabs(self->per_minute - *earlier) <= STEADY_SHARE * *earlier;

  *earlier = self->per_minute;
  return lasted;
}

static void
conclude(Respiration *respiration, Method method, MyakuBreathState state)
{
  Estimate *self = &respiration->estimates[method];
  gboolean taken = state == MYAKU_BREATH_TAKEN;

  self->state = state;
  self->found = taken && myaku_breath_spectrum_find_rate(&self->spectrum, &self->per_minute) >=
                             methods[method].least_clarity;
  if (method == FROM_CHANNEL)
    self->found = self->found && confirm_in_channel(respiration, &self->per_minute);
  else if (taken)
    self->found &= has_lasted(self);
  self->n_estimates += state != MYAKU_BREATH_MISSING;
  self->n_found += self->found;
  if (self->found)
    self->histogram[MIN(lround(10 * self->per_minute), TENTHS_PER_MINUTE - 1)]++;
  myaku_breath_spectrum_fade(&self->spectrum, taken ? methods[method].kept_share : 0);
}

static void
advance(gpointer data, double time_s)
{
  Respiration *self = data;
  Estimate *channel = &self->estimates[FROM_CHANNEL];

  if (time_s < self->next_estimate_s)
    return;
  self->next_estimate_s = time_s + ESTIMATE_EVERY_S;
  if (self->has_beats)
    myaku_interval_reader_read(&self->reader, FALSE, take_interval, self);
  conclude(self, FROM_CHANNEL,
           myaku_breath_spectrum_add(&channel->spectrum, &self->waves[CHANNEL], time_s, INFINITY,
                                     LEAST_SWING));
  if (!self->has_beats)
    return;
  conclude(self, FROM_BEATS,
           channel->state == MYAKU_BREATH_MISSING ? add_beat_waves(self, time_s)
                                                  : MYAKU_BREATH_MISSING);
}

static double
get_median(const Estimate *self)
{
  guint tenths = 0;

  for (guint below = self->histogram[0]; 2 * below < self->n_found;)
    below += self->histogram[++tenths];
  return tenths / 10.0;
}

static MyakuMeasure
measure(const Estimate *self, MyakuScope scope)
{
  gboolean whole = scope == MYAKU_SCOPE_WHOLE;

  if (whole ? self->n_estimates == 0 : self->state == MYAKU_BREATH_MISSING)
    return myaku_measure_reason(MYAKU_PHRASE(N_("Needs {1} s of clear signal"), WINDOW_S));
  if (whole ? self->n_found >= LEAST_FOUND_SHARE * self->n_estimates : self->found)
    return myaku_measure_value(whole ? get_median(self) : self->per_minute);
  return myaku_measure_reason(MYAKU_PHRASE(N_("The signal shows no steady breathing")));
}

static void
describe(gpointer data, MyakuScope scope, MyakuResults *results, gpointer detail)
{
  const Respiration *self = data;
  const Estimate *channel = &self->estimates[FROM_CHANNEL];
  const Estimate *beats = &self->estimates[FROM_BEATS];
  gboolean from_channel = scope == MYAKU_SCOPE_WHOLE ? channel->n_estimates >= beats->n_estimates
                                                     : channel->state != MYAKU_BREATH_MISSING;
  MyakuMeasure *rate = &results->measures.of[MYAKU_MEASURE_RESPIRATION_RATE];

  *rate = measure(from_channel ? channel : beats, scope);
  if (rate->has_value && !from_channel)
    rate->note = MYAKU_PHRASE(N_("Estimated from the heartbeats"));
}

const MyakuStage myaku_respiration_stage = {
    .create = create,
    .destroy = destroy,
    .follow = follow,
    .advance = advance,
    .describe = describe,
};
