#include "analysis/optics/ratio.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

#include "analysis/optics/p-table.h"

#define MIN_BLOCKS 3
#define WINDOW_S 7.5
/* A number must not outlive its signal by 3 s. */
#define FRESH_S 2.8
#define MIN_PERFUSION 0.001
#define MAX_PERFUSION 0.25
#define MIN_CORRELATION 0.9
/* Blocks must agree on p to within about two points of SpO2. */
#define MAX_SPREAD 0.08
/* So many in a row that each move p the same way are a saturation that changes fast. */
#define TREND_BLOCKS 4
#define TREND_SPREAD 0.2
/* With no pulse in it, this share of the light that came through the finger is the room's. */
#define ROOM_LIGHT 0.25

/* Movement dims both colours alike, which draws p toward 1: a false 85%. It shows as a much larger
 * swing than the pulse before it, or as pairs that stray from the line. */
#define MOVING_SWING 2.0
#define MOVING_SCATTER 3.0
#define HARMLESS_SCATTER 0.06
/* With no calm pulse before it, it shows as pairs that stray more slowly than noise does, or as a
 * large swing, equal in both colours, that lacks a pulse's sudden fall. */
#define SLOW_SCATTER 0.05
#define SLOWEST_NOISE_HZ 3.0
#define LARGE_PERFUSION 0.05
#define EQUAL_COLOURS 0.06
#define PULSE_ABRUPTNESS 0.3
/* After this long the pulse itself may have changed. */
#define MEMORY_S 30.0
/* A block with less than this share of the usual swing fell between two slow beats. */
#define BETWEEN_BEATS 0.4

void
myaku_ratio_restart(MyakuRatio *self)
{
  *self = (MyakuRatio){.min_light = self->min_light, .finger_light = self->finger_light};
}

static gboolean
knows_pulse(const MyakuRatio *self, double time_s)
{
  return self->has_estimate && time_s - self->estimate.time_s < MEMORY_S;
}

static gboolean
is_disturbed(const MyakuRatioEstimate *usual, const MyakuBlock *block)
{
  return block->perfusion > MOVING_SWING * usual->perfusion ||
         block->scatter >
             fmax(MOVING_SCATTER * usual->scatter, HARMLESS_SCATTER * sqrt(usual->power));
}

static MyakuRatioVerdict
judge_pulse(const MyakuRatio *self, const MyakuBlock *block, double time_s)
{
  gboolean is_clear = block->correlation >= MIN_CORRELATION;

  if (block->perfusion < (is_clear ? MIN_PERFUSION : MYAKU_WEAK_PERFUSION))
    return MYAKU_RATIO_WEAK;
  if (knows_pulse(self, time_s) && is_disturbed(&self->estimate, block))
    return MYAKU_RATIO_MOVING;
  if (!is_clear || block->perfusion > MAX_PERFUSION || block->p < MYAKU_MIN_P ||
      block->p > MYAKU_MAX_P)
    return MYAKU_RATIO_UNCLEAR;
  return MYAKU_RATIO_GOOD;
}

static MyakuRatioVerdict
judge_block(const MyakuRatio *self, const MyakuBlock *block, double time_s)
{
  if (block->clipped)
    return MYAKU_RATIO_DAZZLED;
  if (block->light <= self->min_light ||
      (block->correlation < MIN_CORRELATION && block->light < ROOM_LIGHT * self->finger_light))
    return MYAKU_RATIO_NO_FINGER;
  return judge_pulse(self, block, time_s);
}

/* The median of one field of the blocks, each weighed by the size of its swing. */
static double
weighted_median(const MyakuRatio *self, gsize field)
{
  double values[MYAKU_RATIO_BLOCKS];
  double weights[MYAKU_RATIO_BLOCKS];
  double half = 0;
  guint middle = 0;

  for (guint i = 0; i < self->n_good; i++) {
    values[i] = G_STRUCT_MEMBER(double, &self->good[i].block, field);
    weights[i] = sqrt(self->good[i].block.power);
    half += weights[i] / 2;
  }
  gsl_sort2(values, 1, weights, 1, self->n_good);
  for (; middle + 1 < self->n_good && half > weights[middle]; middle++)
    half -= weights[middle];
  return values[middle];
}

#define MEDIAN_OF(self, field) weighted_median(self, G_STRUCT_OFFSET(MyakuBlock, field))

static gboolean
has_trend(const MyakuRatio *self)
{
  guint n_rises = 0;

  if (self->n_good < TREND_BLOCKS)
    return FALSE;
  for (guint i = 1; i < self->n_good; i++)
    n_rises += self->good[i - 1].block.p > self->good[i].block.p;
  return n_rises == 0 || n_rises == self->n_good - 1;
}

static gboolean
is_mixed_with_movement(const MyakuRatio *self)
{
  return MEDIAN_OF(self, scatter) > SLOW_SCATTER * sqrt(MEDIAN_OF(self, power)) &&
         MEDIAN_OF(self, scatter_hz) < SLOWEST_NOISE_HZ;
}

static gboolean
is_only_movement(const MyakuRatio *self)
{
  double abruptness = 0;

  for (guint i = 0; i < self->n_good; i++)
    abruptness += self->good[i].block.abruptness / self->n_good;
  return abruptness < PULSE_ABRUPTNESS && MEDIAN_OF(self, perfusion) > LARGE_PERFUSION &&
         fabs(MEDIAN_OF(self, p) - 1) < EQUAL_COLOURS;
}

static gboolean
combine(const MyakuRatio *self, MyakuRatioEstimate *estimate)
{
  double p = MEDIAN_OF(self, p);
  double tolerance = (has_trend(self) ? TREND_SPREAD : MAX_SPREAD) * fmax(p, 1);
  double sum = 0;
  double weight = 0;
  guint n_agreeing = 0;

  for (guint i = 0; i < self->n_good; i++) {
    const MyakuBlock *block = &self->good[i].block;

    if (fabs(block->p - p) <= tolerance) {
      sum += block->power * block->p;
      weight += block->power;
      n_agreeing++;
    }
  }
  *estimate = (MyakuRatioEstimate){
      .p = sum / weight,
      .perfusion = MEDIAN_OF(self, perfusion),
      .quality = (MEDIAN_OF(self, correlation) - MIN_CORRELATION) / (1 - MIN_CORRELATION) *
                 n_agreeing / self->n_good,
      .power = MEDIAN_OF(self, power),
      .scatter = MEDIAN_OF(self, scatter),
      .time_s = self->good[0].time_s,
  };
  return n_agreeing >= MIN_BLOCKS;
}

static void
keep_block(MyakuRatio *self, const MyakuBlock *block, double time_s)
{
  memmove(self->good + 1, self->good, sizeof self->good - sizeof *self->good);
  self->good[0].block = *block;
  self->good[0].time_s = time_s;
  self->finger_light = block->light;
  self->n_good = MIN(self->n_good + 1, MYAKU_RATIO_BLOCKS);
  while (self->good[self->n_good - 1].time_s < time_s - WINDOW_S)
    self->n_good--;
}

void
myaku_ratio_add(MyakuRatio *self, const MyakuBlock *block, double time_s)
{
  MyakuRatioVerdict verdict = judge_block(self, block, time_s);
  MyakuRatioEstimate estimate;

  if (verdict == MYAKU_RATIO_GOOD) {
    keep_block(self, block, time_s);
    if (self->n_good < MIN_BLOCKS)
      return;
    verdict = is_mixed_with_movement(self) || is_only_movement(self) ? MYAKU_RATIO_MOVING
                                                                     : MYAKU_RATIO_UNCLEAR;
    if (verdict != MYAKU_RATIO_MOVING && combine(self, &estimate)) {
      self->estimate = estimate;
      self->has_estimate = TRUE;
      return;
    }
  }
  if (verdict == MYAKU_RATIO_UNCLEAR && knows_pulse(self, time_s) &&
      block->perfusion < BETWEEN_BEATS * self->estimate.perfusion)
    verdict = MYAKU_RATIO_WEAK;
  /* The next finger may be another's. */
  if (verdict == MYAKU_RATIO_NO_FINGER)
    myaku_ratio_restart(self);
  self->trouble = verdict;
  self->trouble_s = time_s;
}

MyakuRatioVerdict
myaku_ratio_judge(const MyakuRatio *self, double now_s)
{
  if (self->has_estimate && now_s - self->estimate.time_s < FRESH_S)
    return MYAKU_RATIO_GOOD;
  return now_s - self->trouble_s < WINDOW_S / 2 ? self->trouble : MYAKU_RATIO_STARTING;
}
