#include "formats/text/clock.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

#define LEARNING_STAMPS 1024
/* A step within this share of the usual one counts as the same. */
#define STEP_TOLERANCE 0.15
/* Longer than any packet that a sensor stamps as one. */
#define MAX_JITTER_S 1.5
/* The rate is compared between stretches this long, over which jitter evens out. */
#define STRETCH_S 20
#define STATED_RATE_TOLERANCE 0.002
#define MAX_INDEX 1e15

/* Samples without a gap. */
typedef struct {
  double start_s;
  gint64 count;
  gint64 index;
} Segment;

/* A sample whose stamp differs from the one before, and so is the first of its packet. */
typedef struct {
  gint64 ordinal;
  double time_s;
} Tick;

struct _MyakuClock {
  double early[LEARNING_STAMPS];
  gint64 count;
  GArray *segments; /* empty while it learns */

  double step_s;
  double max_step_s;
  double wander_s;
  gboolean regular;

  gint64 segment_ordinal;
  Tick last;
  Tick stretch; /* its start; an ordinal of -1 until the segment's first tick */
  double shift_s;
  guint n_steps_back;
  double scatter_s;
  double measured_s;
  gint64 n_measured;
  double min_stretch_step_s;
  double max_stretch_step_s;
};

MyakuClock *
myaku_clock_new(void)
{
  MyakuClock *self = g_new0(MyakuClock, 1);

  self->segments = g_array_new(FALSE, FALSE, sizeof(Segment));
  self->min_stretch_step_s = INFINITY;
  return self;
}

MyakuClock *
myaku_clock_copy(const MyakuClock *self)
{
  MyakuClock *copy = g_memdup2(self, sizeof *self);

  copy->segments = g_array_copy(self->segments);
  return copy;
}

void
myaku_clock_free(MyakuClock *self)
{
  g_array_unref(self->segments);
  g_free(self);
}

/* Whether the steps are one length, or whole multiples of it where samples were lost. */
static gboolean
is_regular(const double *steps, gsize count, double usual)
{
  gsize n_usual = 0;
  gsize n_double = 0;
  gsize n_odd = 0;

  for (gsize i = 0; i < count; i++) {
    double multiple = round(steps[i] / usual);
    gboolean is_whole = fabs(steps[i] / usual - multiple) <= STEP_TOLERANCE;

    n_usual += is_whole && multiple == 1;
    n_double += is_whole && multiple == 2;
    n_odd += multiple < 1 || (!is_whole && multiple < 3);
  }
  /* Where the step is the stamps' last digit, double steps come from rounding. */
  if (n_double > 1 && fabs(remainder(log10(usual), 1)) < 1e-3)
    return FALSE;
  return n_usual * 2 > count && n_odd * 200 <= count;
}

static void
learn_steps(MyakuClock *self, gsize n_stamps)
{
  double steps[LEARNING_STAMPS];
  gsize count = 0;
  gsize n_still = 0;

  for (gsize i = 1; i < n_stamps; i++) {
    steps[count++] = fmax(self->early[i] - self->early[i - 1], 0);
    n_still += steps[count - 1] == 0;
  }
  if (n_still == count)
    return;
  gsl_sort(steps, 1, count);

  double usual = steps[(n_still + count - 1) / 2];
  /* The very longest steps may be gaps. */
  double long_step = steps[MAX(count - 1 - MIN(count / 8, 3), (n_still + count - 1) / 2)];
  double sum = 0;
  gsize n_summed = 0;

  self->regular = is_regular(steps, count, usual);
  self->max_step_s =
      self->regular ? 1.5 * usual : fmax(fmin(1.75 * long_step, MAX_JITTER_S), 1.5 * usual);
  while (n_summed < count && steps[n_summed] <= self->max_step_s)
    sum += steps[n_summed++];
  self->step_s = sum / (double)n_summed;
  self->scatter_s = self->regular ? 0 : usual;
}

static void
measure_stretch(MyakuClock *self)
{
  if (self->stretch.ordinal < 0)
    return;

  double span_s = self->last.time_s - self->stretch.time_s;
  gint64 n_steps = self->last.ordinal - self->stretch.ordinal;

  self->measured_s += span_s;
  self->n_measured += n_steps;
  if (span_s >= STRETCH_S) {
    self->min_stretch_step_s = fmin(self->min_stretch_step_s, span_s / (double)n_steps);
    self->max_stretch_step_s = fmax(self->max_stretch_step_s, span_s / (double)n_steps);
  }
  self->stretch = self->last;
}

static void
close_segment(MyakuClock *self, gint64 ordinal)
{
  measure_stretch(self);
  g_array_index(self->segments, Segment, self->segments->len - 1).count =
      ordinal - self->segment_ordinal;
}

static void
open_segment(MyakuClock *self, Tick tick)
{
  g_array_append_vals(self->segments, &(Segment){.start_s = tick.time_s + self->shift_s}, 1);
  self->segment_ordinal = tick.ordinal;
  self->stretch.ordinal = -1;
  self->last = tick;
}

static void
follow(MyakuClock *self, Tick tick)
{
  double step_s = tick.time_s - self->last.time_s;
  gint64 n_samples = tick.ordinal - self->last.ordinal;

  if (step_s <= 0 && step_s >= -self->max_step_s)
    return;
  if (step_s < 0) {
    /* The timer was restarted. What follows goes on after a gap of unknown length. */
    self->shift_s += 1 - step_s;
    self->n_steps_back++;
  }
  /* Stamps that lose digits as they grow repeat themselves for longer and longer. */
  if (step_s < 0 || (step_s > self->max_step_s &&
                     (n_samples == 1 || step_s > 2.5 * (double)n_samples * self->step_s))) {
    close_segment(self, tick.ordinal);
    open_segment(self, tick);
    return;
  }

  double miss_s = fabs(step_s - self->step_s);

  self->scatter_s = MAX(self->scatter_s, miss_s);
  self->last = tick;
  if (self->stretch.ordinal < 0)
    self->stretch = tick;
  else if (tick.time_s - self->stretch.time_s >= STRETCH_S)
    measure_stretch(self);
}

static void
learn_wander(MyakuClock *self)
{
  double ahead_s = 0;

  for (gint64 i = 1; i < self->count; i++) {
    double step_s = self->early[i] - self->early[i - 1];

    ahead_s = fabs(step_s) > self->max_step_s ? 0 : ahead_s + step_s - self->step_s;
    self->wander_s = fmax(self->wander_s, fabs(ahead_s));
  }
}

static void
end_learning(MyakuClock *self)
{
  learn_steps(self, self->count);
  learn_wander(self);
  open_segment(self, (Tick){0, self->early[0]});
  for (gint64 i = 1; i < self->count; i++)
    follow(self, (Tick){i, self->early[i]});
}

void
myaku_clock_add(MyakuClock *self, double time_s)
{
  if (self->count >= LEARNING_STAMPS) {
    follow(self, (Tick){self->count++, time_s});
    return;
  }
  self->early[self->count++] = time_s;
  if (self->count == LEARNING_STAMPS)
    end_learning(self);
}

/* The plainest rate that the stamps allow. */
static double
choose_rate(const MyakuClock *self, double stated_rate_hz)
{
  double rate_hz =
      self->n_measured > 0 ? (double)self->n_measured / self->measured_s : 1 / self->step_s;
  double doubt = self->scatter_s * sqrt(self->segments->len) / fmax(self->measured_s, self->step_s);
  double margin_hz = rate_hz * (fmin(doubt, STATED_RATE_TOLERANCE) + 1e-9);
  double thousandths = round(rate_hz * 1000) / 1000;

  if (fabs(stated_rate_hz - rate_hz) <= margin_hz)
    return stated_rate_hz;
  if (fabs(round(rate_hz) - rate_hz) <= margin_hz)
    return round(rate_hz);
  return fabs(thousandths - rate_hz) <= margin_hz ? thousandths : rate_hz;
}

static void
place_segments(MyakuClock *self, MyakuClockFit *fit)
{
  double first = g_array_index(self->segments, Segment, 0).start_s * fit->rate_hz;
  double doubt = fmin(self->scatter_s * fit->rate_hz + 1e-3, 0.5);
  double phase = first - floor(first + doubt);

  fit->offset_s = phase > doubt ? phase / fit->rate_hz : 0;
  for (guint i = 0; i < self->segments->len; i++) {
    Segment *segment = &g_array_index(self->segments, Segment, i);
    double index = round((segment->start_s - fit->offset_s) * fit->rate_hz);

    segment->index = MAX((gint64)fmax(fmin(index, MAX_INDEX), 0), fit->n_samples + (i > 0));
    fit->n_samples = segment->index + segment->count;
  }
}

gboolean
myaku_clock_fit(MyakuClock *self, double stated_rate_hz, MyakuClockFit *fit)
{
  if (self->count < 2)
    return FALSE;
  if (self->count < LEARNING_STAMPS)
    end_learning(self);
  close_segment(self, self->count);
  if (!(self->step_s > 0) || (self->n_measured == 0 && !self->regular))
    return FALSE;
  *fit = (MyakuClockFit){
      .rate_hz = choose_rate(self, stated_rate_hz),
      .exact = self->regular && self->scatter_s <= STEP_TOLERANCE * self->step_s,
      .unevenness = fmax(self->max_stretch_step_s / self->min_stretch_step_s - 1, 0),
      .wander_s = self->wander_s,
      .n_steps_back = self->n_steps_back,
  };
  /* Where the rate falls, every step looks like a gap. */
  if (self->segments->len > 8 + self->count / 4)
    fit->unevenness = 1;
  place_segments(self, fit);
  return isnormal(fit->rate_hz);
}

gint64
myaku_clock_peek(const MyakuClock *self, MyakuClockCursor *cursor)
{
  if (cursor->n_left == 0) {
    if (cursor->next_segment == self->segments->len)
      return -1;

    const Segment *segment = &g_array_index(self->segments, Segment, cursor->next_segment++);

    cursor->n_left = segment->count;
    cursor->index = segment->index;
  }
  return cursor->index;
}
