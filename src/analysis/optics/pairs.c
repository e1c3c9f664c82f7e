#include "analysis/optics/pairs.h"

#include <math.h>

#include "analysis/optics/dark.h"
#include "dsp/filter.h"

/* The slow side takes about 70% of a beat, so it falls by half in this share. */
#define INTERVAL_SHARE 0.35
#define MAX_INTERVAL_S 0.4
#define USUAL_BEAT_S 0.85
/* Whole periods of this are whole periods of both 50 and 60 Hz. */
#define EITHER_MAINS_HZ 10
#define PULSE_BAND_HZ 8.0
#define LEVEL_S 2.0
#define BLOCK_S 1.0
/* A systolic fall has ended once the light is back by this share of it. */
#define REBOUND 0.3

typedef struct {
  MyakuFilter filter;
  MyakuRing past;
  double level;
  double change; /* of the last pair */
} Trace;

typedef struct {
  double n_samples, n_pairs;
  double x, y, xx, xy, yy;
  double dxx, dxy, dyy; /* of the steps from each pair to the next */
  double light, fall;
  double drops_squared, drops_cubed; /* from each sample to the next */
  gboolean clipped;
} Sums;

struct _MyakuPairs {
  double rate_hz;
  guint n_patterns;
  gboolean swapped;
  gint64 lag;
  Trace traces[MYAKU_MAX_PATTERNS][MYAKU_N_COLOURS];
  gint64 next_index;
  gint64 run_length;
  double crest, trough; /* of the systolic fall under way */
  Sums sums;
};

MyakuPairs *
myaku_pairs_new(const MyakuLightLayout *layout)
{
  MyakuPairs *self = g_new0(MyakuPairs, 1);

  self->rate_hz = layout->form.rate_hz;
  self->n_patterns = layout->n_patterns;
  self->next_index = -1;
  for (guint pattern = 0; pattern < self->n_patterns; pattern++) {
    for (MyakuColour colour = 0; colour < MYAKU_N_COLOURS; colour++) {
      Trace *trace = &self->traces[pattern][colour];

      trace->filter = myaku_filter_low_pass(self->rate_hz, PULSE_BAND_HZ, 2);
      myaku_ring_init(&trace->past, (gsize)(MAX_INTERVAL_S * self->rate_hz) + 2);
    }
  }
  myaku_pairs_tune(self, USUAL_BEAT_S, 0);
  return self;
}

void
myaku_pairs_free(MyakuPairs *self)
{
  for (guint pattern = 0; pattern < self->n_patterns; pattern++)
    for (MyakuColour colour = 0; colour < MYAKU_N_COLOURS; colour++)
      myaku_ring_clear(&self->traces[pattern][colour].past);
  g_free(self);
}

void
myaku_pairs_tune(MyakuPairs *self, double beat_s, double mains_hz)
{
  guint whole = myaku_mains_get_lag(self->rate_hz, mains_hz > 0 ? mains_hz : EITHER_MAINS_HZ);
  double unit = MAX(whole, 1);
  double most = floor(MAX_INTERVAL_S * self->rate_hz / unit + 1e-9);

  self->lag =
      (gint64)(unit * fmax(fmin(round(INTERVAL_SHARE * beat_s * self->rate_hz / unit), most), 1));
}

double
myaku_pairs_get_interval_s(const MyakuPairs *self)
{
  return (double)self->lag / self->rate_hz;
}

void
myaku_pairs_set_swapped(MyakuPairs *self, gboolean swapped)
{
  self->swapped = swapped;
  self->next_index = -1;
  self->sums = (Sums){0};
}

/* The change over Δt as a share of the level. */
static double
follow_trace(const MyakuPairs *self, Trace *trace, double light, double level_weight)
{
  if (self->run_length == 1)
    myaku_filter_restart(&trace->filter);
  light = myaku_filter_step(&trace->filter, light);
  trace->level += (light - trace->level) * level_weight;
  myaku_ring_push(&trace->past, light);
  return trace->level > 0
             ? (light - myaku_ring_at(&trace->past, trace->past.end - 1 - self->lag)) / trace->level
             : 0;
}

static void
follow_fall(MyakuPairs *self, const Trace *infrared)
{
  double light = myaku_ring_at(&infrared->past, infrared->past.end - 1);
  double drop =
      self->run_length > 1 ? myaku_ring_at(&infrared->past, infrared->past.end - 2) - light : 0;

  self->sums.drops_squared += drop * drop;
  self->sums.drops_cubed += drop * drop * drop;
  if (self->run_length == 1 || light > self->trough + REBOUND * (self->crest - self->trough))
    self->crest = self->trough = light;
  self->trough = MIN(self->trough, light);
  if (infrared->level > 0)
    self->sums.fall = MAX(self->sums.fall, (self->crest - self->trough) / infrared->level);
}

/* Taking out the means takes out drift. Both colours are about equally noisy, so the line is the
 * one nearest to the pairs at right angles: least squares would make p too small. */
static MyakuBlock
sum_up(const Sums *sums, double rate_hz)
{
  double n = sums->n_pairs;
  double xx = (sums->xx - sums->x * sums->x / n) / n;
  double yy = (sums->yy - sums->y * sums->y / n) / n;
  double xy = (sums->xy - sums->x * sums->y / n) / n;
  double spread = hypot(yy - xx, 2 * xy);
  gboolean has_line = xy > 0 && xx > 0 && yy > 0;
  double p = has_line ? (yy - xx + spread) / (2 * xy) : 0;
  double scatter = sqrt(fmax(xx + yy - spread, 0) / 2);
  double step = sqrt(fmax(sums->dyy - 2 * p * sums->dxy + p * p * sums->dxx, 0) / (1 + p * p) / n);

  return (MyakuBlock){
      .p = p,
      .correlation = has_line ? xy / sqrt(xx * yy) : 0,
      .power = xx,
      .scatter = scatter,
      .scatter_hz = asin(fmin(step / scatter / 2, 1)) * rate_hz / G_PI,
      .perfusion = sums->fall,
      .abruptness =
          has_line ? sums->drops_cubed * sqrt(sums->n_samples / pow(sums->drops_squared, 3)) : 0,
      .light = sums->light / sums->n_samples,
      .clipped = sums->clipped,
  };
}

static gboolean
end_block(MyakuPairs *self, double length_s, MyakuBlock *block)
{
  if (self->sums.n_pairs < length_s * self->rate_hz * self->n_patterns)
    return FALSE;
  *block = sum_up(&self->sums, self->rate_hz);
  self->sums = (Sums){0};
  return TRUE;
}

static void
add_pair(Sums *sums, double x, double y, double dx, double dy)
{
  sums->n_pairs++;
  sums->x += x;
  sums->y += y;
  sums->xx += x * x;
  sums->xy += x * y;
  sums->yy += y * y;
  sums->dxx += dx * dx;
  sums->dxy += dx * dy;
  sums->dyy += dy * dy;
}

gboolean
myaku_pairs_add(MyakuPairs *self, const MyakuLightSample *sample, MyakuBlock *block)
{
  Sums *sums = &self->sums;

  /* What a dazzled sensor began is not held against the gain that follows. */
  if (sample->index != self->next_index && sums->clipped)
    *sums = (Sums){0};
  self->run_length = sample->index == self->next_index ? self->run_length + 1 : 1;
  self->next_index = sample->index + 1;

  double weight = 1 / MIN((double)self->run_length, LEVEL_S * self->rate_hz);

  for (guint pattern = 0; pattern < self->n_patterns; pattern++) {
    Trace *traces = self->traces[pattern];
    const double *light = sample->of[pattern];
    double x = follow_trace(self, &traces[MYAKU_INFRARED], light[self->swapped], weight);
    double y = follow_trace(self, &traces[MYAKU_RED], light[!self->swapped], weight);

    if (self->run_length > self->lag + 1)
      add_pair(sums, x, y, x - traces[MYAKU_INFRARED].change, y - traces[MYAKU_RED].change);
    traces[MYAKU_INFRARED].change = x;
    traces[MYAKU_RED].change = y;
  }
  sums->n_samples++;
  sums->light += MIN(sample->of[0][MYAKU_INFRARED], sample->of[0][MYAKU_RED]);
  sums->clipped |= sample->clipped;
  follow_fall(self, &self->traces[0][MYAKU_INFRARED]);
  return end_block(self, BLOCK_S, block);
}

gboolean
myaku_pairs_flush(MyakuPairs *self, MyakuBlock *block)
{
  return end_block(self, BLOCK_S / 2, block);
}
