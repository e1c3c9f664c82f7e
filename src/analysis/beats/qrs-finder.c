/* A QRS complex is a burst of energy in a band that the P and T waves hardly reach. */
#include <math.h>

#include "analysis/beats/finder.h"
#include "dsp/filter.h"
#include "dsp/peak.h"

#define BAND_LOW_HZ 9.0
/* Smooths the band's power into one hump for each complex, even a wide one. */
#define ENVELOPE_HZ 6.0
/* A hump is a candidate once nothing taller has followed for this long. */
#define DOMINANCE_S 0.13
/* The R peak is sought this far to either side of the hump. */
#define HALF_WIDTH_S 0.09
#define SHAPE_BEFORE_S 0.1
#define SHAPE_STEP_S 0.009
/* The background is the lower third of the envelope, from this long before the hump. */
#define BACKGROUND_S 1.0
#define BACKGROUND_POINTS 16
#define BACKGROUND_RANK 6
/* A complex is timed on the side to which the others point, unless the other is this much larger:
 * to hop between R and S would pass for variability. */
#define OTHER_SIDE_RATIO 2.5
/* The peaks of one complex lie within this time, and are tried unless its outline fits so well. */
#define HOP_S 0.06
#define WELL_ALIGNED 0.9
/* The least share of a wave's size that lies in the band; slow swings have less. */
#define MIN_SHARPNESS 0.02
/* That share in the noise of movement, and in the widest complex. */
#define BLUNT_SHARPNESS 0.06
#define FULL_SHARPNESS 0.14
/* The gentler of a wave's two slopes beside the steeper: a jump of the baseline has only one. */
#define JUMP_BALANCE 0.1
#define FULL_BALANCE 0.3
/* From this rate on no complex fits into one sample. Beside one that is a glitch, these many to
 * either side stay within this share of its size. */
#define GLITCH_RATE_HZ 90.0
#define GLITCH_REACH 3
#define GLITCH_SHARE 0.1
/* A hump this much lower than the last candidate, and this soon after it, is not worth offering. */
#define NEGLIGIBLE_SHARE 0.1
#define NEGLIGIBLE_WITHIN_S 0.7
/* A steady tone has an even envelope. */
#define LEAST_OVER_BACKGROUND 1.15
/* Slow sampling can fold the mains down to a few Hz, where its envelope ripples. */
#define ALL_HUM_SHARE 0.8

/* The share of a complex's height that its P and T waves may have, and how far away they lie. */
#define P_WAVE_MASK 0.7
#define P_WAVE_FULL_S 0.24
#define P_WAVE_END_S 0.36
#define T_WAVE_MASK 0.5
#define T_WAVE_FULL_S 0.32
#define T_WAVE_END_S 0.5

/* The two signs of a true complex, as noise shows them by chance and as a clear one does. */
#define NOISE_LIKENESS 0.6
#define CLEAR_LIKENESS 0.95
#define NOISE_CONTRAST 2.0
#define CLEAR_CONTRAST 6.0
#define ONE_SIGN_QUALITY 0.68

typedef struct {
  const MyakuTrace *trace;
  MyakuBiquad band;
  MyakuBiquad smoothing;
  MyakuRing envelope; /* of power; it lags the trace by `lag` */
  gint64 lag;
  gint64 top; /* the tallest hump that is not offered yet */
  double top_power;
  double last_height;
  gint64 last_index;
} Qrs;

static gpointer
create(const MyakuTrace *trace)
{
  Qrs *self = g_new0(Qrs, 1);
  MyakuFilter band = myaku_filter_high_pass(trace->rate_hz, BAND_LOW_HZ, 2);
  MyakuFilter smoothing = myaku_filter_low_pass(trace->rate_hz, ENVELOPE_HZ, 2);

  self->trace = trace;
  self->band = band.sections[0];
  self->smoothing = smoothing.sections[0];
  self->lag = myaku_trace_count(
      trace, myaku_filter_get_delay_s(&band, trace->rate_hz, 1.5 * BAND_LOW_HZ) +
                 myaku_filter_get_delay_s(&smoothing, trace->rate_hz, ENVELOPE_HZ / 2));
  myaku_ring_init(&self->envelope, trace->smooth.mask + 1);
  return self;
}

static void
destroy(gpointer data)
{
  Qrs *self = data;

  myaku_ring_clear(&self->envelope);
  g_free(self);
}

static void
restart(gpointer data)
{
  Qrs *self = data;

  self->band.s1 = self->band.s2 = self->smoothing.s1 = self->smoothing.s2 = 0;
  self->top_power = self->last_height = 0;
  myaku_ring_restart(&self->envelope, self->trace->smooth.end - 1);
  myaku_ring_push(&self->envelope, 0);
}

/* How far the wave rises above and falls below the line between the complex's ends. */
typedef struct {
  gint64 index[2];
  double size[2];
} Extremes;

enum {
  UP,
  DOWN,
};

static Extremes
find_extremes(const Qrs *self, gint64 middle)
{
  const MyakuRing *wave = &self->trace->smooth;
  gint64 half = myaku_trace_count(self->trace, HALF_WIDTH_S);
  double base = myaku_ring_at(wave, middle - half - 1);
  double drift = (myaku_ring_at(wave, middle + half + 1) - base) / (double)(2 * half + 2);
  Extremes found = {{middle, middle}, {0, 0}};

  for (gint64 i = middle - half; i <= middle + half; i++) {
    base += drift;

    double value = myaku_ring_at(wave, i) - base;

    found.index[UP] = value > found.size[UP] ? i : found.index[UP];
    found.size[UP] = MAX(value, found.size[UP]);
    found.index[DOWN] = -value > found.size[DOWN] ? i : found.index[DOWN];
    found.size[DOWN] = MAX(-value, found.size[DOWN]);
  }
  return found;
}

static void
offer(Qrs *self, gint64 top, double power, GArray *candidates)
{
  MyakuCandidate candidate = {.index = top - self->lag, .height = sqrt(power)};

  if (candidate.height < NEGLIGIBLE_SHARE * self->last_height &&
      top - self->last_index < myaku_trace_count(self->trace, NEGLIGIBLE_WITHIN_S))
    return;

  Extremes extremes = find_extremes(self, candidate.index);
  double size = extremes.size[UP] + extremes.size[DOWN];

  if (size <= 0)
    return;
  candidate.near_s = myaku_trace_time_s(self->trace, (double)candidate.index);
  candidate.lean = (extremes.size[UP] - extremes.size[DOWN]) / size;
  self->last_height = candidate.height;
  g_array_append_val(candidates, candidate);
  self->last_index = top;
}

/* The hot loop of a long file: all that it touches is held in locals. */
static void
scan(gpointer data, GArray *candidates)
{
  Qrs *self = data;
  const MyakuRing wave = self->trace->smooth;
  const gint64 dominance = myaku_trace_count(self->trace, DOMINANCE_S);
  MyakuRing envelope = self->envelope;
  MyakuBiquad band = self->band;
  MyakuBiquad smoothing = self->smoothing;
  double previous = myaku_ring_at(&envelope, envelope.end - 1);
  double top_power = self->top_power;
  gint64 top = self->top;

  for (gint64 i = envelope.end; i < wave.end; i++) {
    double value = myaku_biquad_step(&band, myaku_ring_at(&wave, i) + MYAKU_FILTER_TINY);
    double power = myaku_biquad_step(&smoothing, value * value + MYAKU_FILTER_TINY);

    myaku_ring_push(&envelope, power);
    if (power > top_power && power > previous) {
      top_power = power;
      top = i;
    } else if (i - top == dominance && top_power > 0) {
      offer(self, top, top_power, candidates);
      top_power = 0;
    }
    previous = power;
  }
  self->envelope = envelope;
  self->band = band;
  self->smoothing = smoothing;
  self->top_power = top_power;
  self->top = top;
}

static double
find_background(const Qrs *self, const MyakuCandidate *candidate)
{
  gint64 last = candidate->index + self->lag + myaku_trace_count(self->trace, DOMINANCE_S);
  gint64 span = MIN(myaku_trace_count(self->trace, BACKGROUND_S), MAX(last - self->lag, 0));
  double scale = 1 / (candidate->height * candidate->height);
  float powers[BACKGROUND_POINTS];
  float found = 0;

  for (gint64 i = 0; i < BACKGROUND_POINTS; i++)
    powers[i] =
        (float)fabs(myaku_ring_at(&self->envelope, last - i * span / BACKGROUND_POINTS) * scale);
  for (gsize i = 0; i < BACKGROUND_POINTS; i++) {
    int rank = 0;

    for (gsize j = 0; j < BACKGROUND_POINTS; j++)
      rank += powers[j] < powers[i];

    float low = powers[i] * (float)(rank <= BACKGROUND_RANK);

    found = MAX(found, low);
  }
  return sqrtf(found) * candidate->height;
}

static void
take_shape(const MyakuTrace *trace, double peak, MyakuShape *shape)
{
  myaku_shape_take(shape, &trace->smooth, peak - SHAPE_BEFORE_S * trace->rate_hz,
                   SHAPE_STEP_S * trace->rate_hz);
}

static double
find_balance(const MyakuRing *wave, gint64 from, gint64 to)
{
  double rise = DBL_MIN;
  double fall = DBL_MIN;

  for (gint64 i = from; i <= to; i++) {
    double slope = myaku_ring_at(wave, i + 1) - myaku_ring_at(wave, i - 1);

    rise = MAX(rise, slope);
    fall = MAX(fall, -slope);
  }
  return MIN(rise, fall) / MAX(rise, fall);
}

static gboolean
is_glitch(const MyakuTrace *trace, gint64 peak)
{
  double base = myaku_ring_at(&trace->raw, peak - 1);
  double limit = GLITCH_SHARE * fabs(myaku_ring_at(&trace->raw, peak) - base);

  for (gint64 i = 1; i <= GLITCH_REACH; i++)
    if (fabs(myaku_ring_at(&trace->raw, peak + i) - base) >= limit ||
        fabs(myaku_ring_at(&trace->raw, peak - i) - base) >= limit)
      return FALSE;
  return trace->rate_hz >= GLITCH_RATE_HZ;
}

static gboolean
is_tone(const MyakuTrace *trace, const MyakuCandidate *candidate, gint64 end)
{
  return candidate->height <= LEAST_OVER_BACKGROUND * candidate->background ||
         (candidate->height < NOISE_CONTRAST * candidate->background &&
          myaku_trace_get_hum_share(trace, end) > ALL_HUM_SHARE);
}

/* How far a peak reaches beyond its nearest sample. Left out, this would rise and fall like
 * breathing as a steady heart slips against the sampling. */
static double
get_overshoot(const MyakuRing *wave, gint64 index, double peak)
{
  return (myaku_ring_at(wave, index + 1) - myaku_ring_at(wave, index - 1)) *
         (peak - (double)index) / 4;
}

static void
measure(gpointer data, MyakuCandidate *candidate, int sign)
{
  Qrs *self = data;
  const MyakuTrace *trace = self->trace;
  gint64 half = myaku_trace_count(trace, HALF_WIDTH_S);
  Extremes extremes = find_extremes(self, candidate->index);
  int side = sign > 0 ? UP : DOWN;

  if (extremes.size[!side] > OTHER_SIDE_RATIO * extremes.size[side])
    side = !side;

  double peak = myaku_ring_refine_peak(&trace->smooth, extremes.index[side]);
  double swing = fabs(myaku_ring_at(&trace->smooth, candidate->index + half) -
                      myaku_ring_at(&trace->smooth, candidate->index - half));
  double sharpness = candidate->height / MAX(swing / 2, extremes.size[side]);
  double balance = find_balance(&trace->smooth, candidate->index - half, candidate->index + half);

  candidate->time_s = myaku_trace_time_s(trace, peak);
  candidate->amplitude = (side == UP ? extremes.size[UP] : -extremes.size[DOWN]) +
                         get_overshoot(&trace->smooth, extremes.index[side], peak);
  candidate->background = find_background(self, candidate);
  candidate->form = is_glitch(trace, extremes.index[side])
                        ? 0
                        : fmin(myaku_ramp(sharpness, BLUNT_SHARPNESS, FULL_SHARPNESS),
                               myaku_ramp(balance, JUMP_BALANCE, FULL_BALANCE));
  candidate->breadth = (extremes.size[UP] + extremes.size[DOWN]) / candidate->height;
  candidate->is_wave =
      sharpness > MIN_SHARPNESS && !is_tone(trace, candidate, candidate->index + half) &&
      myaku_trace_has_wave(trace, candidate->index - half, candidate->index + half);
  take_shape(trace, peak, &candidate->shape);
}

/* Where a complex has two peaks of like size, the taller may change from beat to beat. */
static void
align(gpointer data, MyakuCandidate *candidate, const MyakuShape *usual)
{
  const MyakuTrace *trace = ((Qrs *)data)->trace;
  gint64 middle = myaku_trace_count(trace, candidate->time_s - trace->start_s);
  gint64 reach = myaku_trace_count(trace, HOP_S);
  double best = myaku_shape_compare(&candidate->shape, usual);

  if (best >= WELL_ALIGNED)
    return;
  best = MAX(best, NOISE_LIKENESS);
  for (gint64 i = middle - reach; i <= middle + reach; i++) {
    double value = myaku_ring_at(&trace->smooth, i);
    MyakuShape shape;

    if (i == middle || (value - myaku_ring_at(&trace->smooth, i - 1)) *
                               (value - myaku_ring_at(&trace->smooth, i + 1)) <=
                           0)
      continue;

    double peak = myaku_ring_refine_peak(&trace->smooth, i);

    take_shape(trace, peak, &shape);
    if (myaku_shape_compare(&shape, usual) > best) {
      best = myaku_shape_compare(&shape, usual);
      candidate->shape = shape;
      candidate->time_s = myaku_trace_time_s(trace, peak);
    }
  }
}

static double
get_mask(double after_s)
{
  if (after_s < 0)
    return P_WAVE_MASK * myaku_ramp(-after_s, P_WAVE_END_S, P_WAVE_FULL_S);
  return T_WAVE_MASK * myaku_ramp(after_s, T_WAVE_END_S, T_WAVE_FULL_S);
}

/* Either sign will do: an odd ectopic beat stands out but is like no other, and the complexes of a
 * fast tachycardia are alike but leave no quiet to stand out from. */
static double
get_quality(const MyakuCandidate *candidate, double likeness)
{
  double alike = myaku_ramp(likeness, NOISE_LIKENESS, CLEAR_LIKENESS);
  double outstanding = myaku_ramp(candidate->height / MAX(candidate->background, DBL_MIN),
                                  NOISE_CONTRAST, CLEAR_CONTRAST);

  return MIN(ONE_SIGN_QUALITY * (alike + outstanding), 1);
}

const MyakuFinder myaku_qrs_finder = {
    .blur_s = 0.009,
    .delay_s = 0.3,
    .refractory_s = 0.2,
    .bar_share = 0.27,
    .rise_share = 0.3, /* an ectopic complex may be three times as tall */
    .familiar_relief = 0.15,
    .lean_to_turn = (OTHER_SIDE_RATIO - 1) / (OTHER_SIDE_RATIO + 1),
    .least_form = 0.2, /* else a cable that swings would give a rate */
    .get_mask = get_mask,
    .get_quality = get_quality,
    .shape_tells_origin = TRUE,
    .create = create,
    .destroy = destroy,
    .restart = restart,
    .scan = scan,
    .measure = measure,
    .align = align,
};
