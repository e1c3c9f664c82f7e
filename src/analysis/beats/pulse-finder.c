/* A pulse is a steep upstroke. Downstrokes are offered too, since the wave may be upside down: the
 * steeper and more sudden kind is systole. */
#include <math.h>

#include "analysis/beats/finder.h"
#include "dsp/filter.h"
#include "dsp/peak.h"

/* Takes breathing and drift out of the slope. */
#define DRIFT_HZ 0.5
/* No upstroke lasts longer than this to either side of its steepest point. */
#define STROKE_S 0.3
/* A stroke is a candidate if there is none steeper this near. */
#define DOMINANCE_S 0.1
/* A stroke this soon after the start is the sensor settling. */
#define SWITCH_ON_S 0.05
#define SHAPE_BEFORE_S 0.16
#define SHAPE_STEP_S 0.02
/* A candidate waits until all of its outline has come. */
#define WAIT_S (MYAKU_SHAPE_LENGTH * SHAPE_STEP_S - SHAPE_BEFORE_S)
/* The systolic peak is over once the wave has fallen by this share of its rise. */
#define PEAK_FALL_SHARE 0.05
/* The part of a stroke that times it has at least this share of its steepest slope. */
#define STEEP_SHARE 0.3
#define REBOUND_WEIGHT 0.5
/* What smoothing leaves of a hum is lower than this share of what it took away. */
#define LEAST_OVER_ROUGHNESS 0.3
/* Strokes of noise correlate this well by chance. */
#define NOISE_LIKENESS 0.65
/* The lean of a stroke that rises out of a calm; one of noise has a third of this. */
#define FULL_LEAN 0.7
/* The steepest slope, in ranges of the wave a second: a sine of 0.9 Hz, and the slowest pulse. */
#define SLUGGISH_PACE 2.8
#define FULL_PACE 4.2
/* Smoothing slows a spike to 24 and a jump to 18. Even a racing pulse seldom passes 15. */
#define SPIKE_PACE 21.0
#define JUMP_PACE 18.0
#define BRISK_PACE 15.0
/* A stroke that never slackens below this share of its steepest is breathing or drift. */
#define UNENDING_SHARE 0.2
/* Hum may be aliased to any frequency. A wave that swings this fast is no pulse, nor is one that
 * is slower but falls just as it rises. */
#define TONE_HZ 4.8
#define EVEN_TONE_HZ 3.9
#define EVEN_WITHIN 0.15

/* The second wave comes as the aortic valve closes, which is sooner than a premature beat can. */
#define MASK_AFTER 0.7
#define MASK_AFTER_FULL_S 0.38
#define MASK_AFTER_END_S 0.47
/* A sensor's high-pass filter makes the wave climb back before each pulse. */
#define MASK_BEFORE 0.6
#define MASK_BEFORE_FULL_S 0.32
#define MASK_BEFORE_END_S 0.47

typedef struct {
  const MyakuTrace *trace;
  MyakuFilter drift;
  MyakuRing slope;
} Pulse;

static gpointer
create(const MyakuTrace *trace)
{
  Pulse *self = g_new0(Pulse, 1);

  self->trace = trace;
  self->drift = myaku_filter_high_pass(trace->rate_hz, DRIFT_HZ, 1);
  myaku_ring_init(&self->slope, trace->smooth.mask + 1);
  return self;
}

static void
destroy(gpointer data)
{
  Pulse *self = data;

  myaku_ring_clear(&self->slope);
  g_free(self);
}

static void
restart(gpointer data)
{
  Pulse *self = data;
  gint64 start = self->trace->smooth.end - 1;

  myaku_filter_prime(&self->drift, 0);
  myaku_ring_restart(&self->slope, start - self->slope.mask);
  while (self->slope.end < start)
    myaku_ring_push(&self->slope, 0);
}

/* The last index, going one way, at which the wave still moves as it does at `index`. */
static gint64
follow_stroke(const Pulse *self, gint64 index, int sign, int direction)
{
  gint64 limit = index + direction * myaku_trace_count(self->trace, STROKE_S);

  while (index != limit && sign * myaku_ring_at(&self->slope, index + direction) > 0)
    index += direction;
  return index;
}

static void
consider(const Pulse *self, gint64 index, GArray *candidates)
{
  const MyakuRing *slope = &self->slope;
  int sign = myaku_ring_at(slope, index) > 0 ? 1 : -1;
  double steepest = sign * myaku_ring_at(slope, index);
  gint64 reach = myaku_trace_count(self->trace, DOMINANCE_S);
  double rise = 0;
  double counter = 0;

  for (gint64 i = 1; i <= reach; i++)
    if (sign * myaku_ring_at(slope, index - i) >= steepest ||
        sign * myaku_ring_at(slope, index + i) > steepest)
      return;
  for (gint64 i = index - reach; i <= index + reach; i++)
    rise += MAX(sign * myaku_ring_at(slope, i), 0);
  for (gint64 i = index - myaku_trace_count(self->trace, STROKE_S); i < index; i++)
    counter = MAX(counter, -sign * myaku_ring_at(slope, i));

  MyakuCandidate candidate = {
      .index = index,
      .near_s = myaku_trace_time_s(self->trace, (double)index),
      /* Steepness tells systole from the second wave, and the rise tells it from noise. A stroke
       * that only rebounds from a steeper one counts for less. */
      .height = sqrt(steepest * self->trace->rate_hz * rise) /
                hypot(1, REBOUND_WEIGHT * counter / steepest),
      /* Systole follows a calm; the way back down follows systole. */
      .lean = sign * MAX(1 - counter / steepest, 0),
      .only_sign = sign,
  };

  if (candidate.height > 0)
    g_array_append_val(candidates, candidate);
}

static void
scan(gpointer data, GArray *candidates)
{
  Pulse *self = data;
  const MyakuRing *wave = &self->trace->smooth;
  gint64 wait = myaku_trace_count(self->trace, WAIT_S) + 1;
  gint64 first = wait + myaku_trace_count(self->trace, SWITCH_ON_S);

  for (gint64 i = self->slope.end; i + 1 < wave->end; i++) {
    double slope = (myaku_ring_at(wave, i + 1) - myaku_ring_at(wave, i - 1)) / 2;
    double middle = myaku_ring_at(&self->slope, i - wait);

    myaku_ring_push(&self->slope, myaku_filter_step(&self->drift, slope + MYAKU_FILTER_TINY));
    if (i > first && (middle - myaku_ring_at(&self->slope, i - wait - 1)) * middle > 0 &&
        (middle - myaku_ring_at(&self->slope, i - wait + 1)) * middle >= 0)
      consider(self, i - wait, candidates);
  }
}

/* On a baseline so steep that the wave never turns, the end of the stroke stands in. */
static gint64
find_peak(const Pulse *self, gint64 steepest, double foot, int sign)
{
  const MyakuRing *wave = &self->trace->smooth;
  gint64 limit = steepest + myaku_trace_count(self->trace, STROKE_S);
  gint64 peak = steepest;

  for (gint64 i = steepest + 1; i <= limit; i++) {
    double fall = sign * (myaku_ring_at(wave, peak) - myaku_ring_at(wave, i));

    if (fall < 0)
      peak = i;
    else if (fall > PEAK_FALL_SHARE * sign * (myaku_ring_at(wave, peak) - foot))
      break;
  }
  return peak == limit || peak == steepest ? follow_stroke(self, steepest, sign, 1) : peak;
}

/* The centre of the stroke's steep part. Noise moves it far less than it does the steepest point,
 * which on an even stroke may lie anywhere. */
static double
find_centre(const Pulse *self, gint64 index, int sign)
{
  gint64 reach = myaku_trace_count(self->trace, WAIT_S);
  double least = STEEP_SHARE * sign * myaku_ring_at(&self->slope, index);
  double total = sign * myaku_ring_at(&self->slope, index) - least;
  double moment = 0;

  for (gint64 direction = -1; direction <= 1; direction += 2) {
    for (gint64 i = direction; i * direction <= reach; i += direction) {
      double excess = sign * myaku_ring_at(&self->slope, index + i) - least;

      if (excess <= 0)
        break;
      total += excess;
      moment += (double)i * excess;
    }
  }
  return (double)index + moment / total;
}

/* The root mean square of what smoothing took away. */
static double
find_roughness(const MyakuTrace *trace, gint64 from, gint64 to)
{
  double power = 0;

  for (gint64 i = from; i <= to; i++) {
    double rest = myaku_ring_at(&trace->raw, i) - myaku_ring_at(&trace->smooth, i);

    power += rest * rest;
  }
  return sqrt(power / (double)(to - from + 1));
}

/* The wave within STROKE_S of a stroke. */
typedef struct {
  double pace;
  double counter;  /* the steepest slope against the stroke, as a share of the stroke's */
  double swing_hz; /* of the sine that would travel as far */
} Course;

static Course
find_course(const Pulse *self, gint64 index, int sign)
{
  const MyakuRing *wave = &self->trace->smooth;
  gint64 reach = myaku_trace_count(self->trace, STROKE_S);
  double steepest = sign * myaku_ring_at(&self->slope, index);
  double low = myaku_ring_at(wave, index - reach);
  double high = low;
  double counter = -INFINITY;
  double travel = 0;

  for (gint64 i = index - reach + 1; i <= index + reach; i++) {
    low = MIN(low, myaku_ring_at(wave, i));
    high = MAX(high, myaku_ring_at(wave, i));
    counter = MAX(counter, -sign * myaku_ring_at(&self->slope, i));
    travel += fabs(myaku_ring_at(wave, i) - myaku_ring_at(wave, i - 1));
  }

  double scale = self->trace->rate_hz / MAX(high - low, DBL_EPSILON * steepest);

  return (Course){steepest * scale, counter / steepest, travel * scale / (double)(4 * reach)};
}

static gboolean
may_be_pulse(Course course)
{
  return course.pace < SPIKE_PACE && course.counter > -UNENDING_SHARE &&
         course.swing_hz < (fabs(course.counter - 1) < EVEN_WITHIN ? EVEN_TONE_HZ : TONE_HZ);
}

static void
measure(gpointer data, MyakuCandidate *candidate, int sign)
{
  Pulse *self = data;
  const MyakuTrace *trace = self->trace;
  gint64 reach = myaku_trace_count(trace, STROKE_S);
  double steepest = myaku_ring_refine_peak(&self->slope, candidate->index);
  double foot = myaku_ring_at(&trace->smooth, follow_stroke(self, candidate->index, sign, -1));
  gint64 peak = find_peak(self, candidate->index, foot, sign);
  Course course = find_course(self, candidate->index, sign);

  candidate->time_s = myaku_trace_time_s(trace, myaku_ring_refine_peak(&trace->smooth, peak));
  candidate->lead_s = candidate->time_s - myaku_trace_time_s(trace, steepest);
  candidate->centre_lead_s =
      candidate->time_s - myaku_trace_time_s(trace, find_centre(self, candidate->index, sign));
  candidate->amplitude = myaku_ring_at(&trace->smooth, peak) - foot;
  candidate->background = 0;

  /* Among other jumps, one is abrupt only beside its own rise. */
  double own_pace = fabs(myaku_ring_at(&self->slope, candidate->index)) * trace->rate_hz /
                    MAX(fabs(candidate->amplitude), DBL_MIN);

  candidate->form = myaku_ramp(fabs(candidate->lean), 0, FULL_LEAN) *
                    myaku_ramp(course.pace, SLUGGISH_PACE, FULL_PACE) *
                    myaku_ramp(own_pace, JUMP_PACE, BRISK_PACE);
  candidate->is_wave =
      may_be_pulse(course) &&
      myaku_trace_has_wave(trace, candidate->index - reach, candidate->index + reach) &&
      fabs(candidate->amplitude) >
          LEAST_OVER_ROUGHNESS * find_roughness(trace, candidate->index, candidate->index + reach);
  myaku_shape_take(&candidate->shape, &trace->smooth, steepest - SHAPE_BEFORE_S * trace->rate_hz,
                   SHAPE_STEP_S * trace->rate_hz);
}

static double
get_mask(double after_s)
{
  if (after_s < 0)
    return MASK_BEFORE * myaku_ramp(-after_s, MASK_BEFORE_END_S, MASK_BEFORE_FULL_S);
  return MASK_AFTER * myaku_ramp(after_s, MASK_AFTER_END_S, MASK_AFTER_FULL_S);
}

static double
get_quality(const MyakuCandidate *candidate, double likeness)
{
  return myaku_ramp(likeness, NOISE_LIKENESS, 1);
}

const MyakuFinder myaku_pulse_finder = {
    .blur_s = 0.022,
    .delay_s = 0.5,
    .refractory_s = 0.23,
    .bar_share = 0.3,
    .rise_share = 0.7, /* else second waves, once taken for beats, would set the bar */
    .familiar_relief = 0.5,
    .lean_to_turn = 0.25,
    .get_mask = get_mask,
    .get_quality = get_quality,
    .create = create,
    .destroy = destroy,
    .restart = restart,
    .scan = scan,
    .measure = measure,
};
