#include "analysis/beats/shape.h"

#include <math.h>

#include "dsp/peak.h"

/* Outlines that correlate this well are of one kind. */
#define SAME_KIND 0.85
/* What is left of a template's weight after each beat. */
#define FADING 0.97
/* A template follows about this many beats. */
#define MEMORY_BEATS 8.0

double
myaku_shape_compare(const MyakuShape *self, const MyakuShape *other)
{
  float sums[4] = {0};

#pragma GCC unroll 8
  for (gsize i = 0; i < MYAKU_SHAPE_LENGTH; i += 4)
    for (gsize lane = 0; lane < 4; lane++)
      sums[lane] += self->slopes[i + lane] * other->slopes[i + lane];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

static void
normalise(MyakuShape *self)
{
  double power = myaku_shape_compare(self, self);
  float factor = power > 0 ? (float)(1 / sqrt(power)) : 0;

  for (gsize i = 0; i < MYAKU_SHAPE_LENGTH; i++)
    self->slopes[i] *= factor;
}

void
myaku_shape_take(MyakuShape *self, const MyakuRing *wave, double from, double step)
{
  double values[MYAKU_SHAPE_LENGTH + 1];
  double size = DBL_MIN;

  for (int i = 0; i <= MYAKU_SHAPE_LENGTH; i++) {
    values[i] = myaku_ring_interpolate(wave, from + i * step);
    size = MAX(size, fabs(values[i] - values[0]));
  }

  /* Scaled first, since the signal's unit may be beyond a float's range when squared. */
  double scale = 1 / size;
  double drift = (values[MYAKU_SHAPE_LENGTH] - values[0]) / MYAKU_SHAPE_LENGTH;

  for (gsize i = 0; i < MYAKU_SHAPE_LENGTH; i++)
    self->slopes[i] = (float)((values[i + 1] - values[i] - drift) * scale);
  normalise(self);
}

static guint
find_place(MyakuTemplates *self, const MyakuShape *shape)
{
  guint lightest = 0;

  if (myaku_shape_compare(&self->shapes[self->usual], shape) >= SAME_KIND)
    return self->usual;
  for (guint i = 0; i < MYAKU_N_TEMPLATES; i++) {
    if (myaku_shape_compare(&self->shapes[i], shape) >= SAME_KIND)
      return i;
    if (self->weights[i] < self->weights[lightest])
      lightest = i;
  }
  self->weights[lightest] = 0;
  return lightest;
}

void
myaku_templates_learn(MyakuTemplates *self, const MyakuShape *shape, double weight)
{
  guint place = find_place(self, shape);
  MyakuShape blend = self->shapes[place];

  for (guint i = 0; i < MYAKU_N_TEMPLATES; i++)
    self->weights[i] *= FADING;
  self->weights[place] += weight;

  float share = (float)(weight / MIN(self->weights[place], MEMORY_BEATS));

  for (gsize i = 0; i < MYAKU_SHAPE_LENGTH; i++)
    blend.slopes[i] += share * (shape->slopes[i] - blend.slopes[i]);
  normalise(&blend);
  self->shapes[place] = blend;
  if (self->weights[place] > self->weights[self->usual])
    self->usual = place;
}

double
myaku_templates_match(const MyakuTemplates *self, const MyakuShape *shape)
{
  double best = 0;

  for (guint i = 0; i < MYAKU_N_TEMPLATES; i++) {
    double likeness = self->weights[i] > 1 ? myaku_shape_compare(&self->shapes[i], shape) : 0;

    best = MAX(best, likeness);
  }
  return best;
}
