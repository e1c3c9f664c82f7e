/* The outline of a beat, and the few outlines that a person's beats have had. */
#pragma once

#include "dsp/ring.h"

#define MYAKU_SHAPE_LENGTH 24
#define MYAKU_N_TEMPLATES 4

/* Slopes at equal steps, scaled to unit length: free of level, drift and gain. */
typedef struct {
  float slopes[MYAKU_SHAPE_LENGTH];
} MyakuShape;

typedef struct {
  MyakuShape shapes[MYAKU_N_TEMPLATES];
  double weights[MYAKU_N_TEMPLATES]; /* a fading count of beats; 0 is an empty place */
  guint usual;                       /* the heaviest: that of normal beats */
} MyakuTemplates;

/* Takes the outline from an index on, in steps; neither need be whole. */
void myaku_shape_take(MyakuShape *self, const MyakuRing *wave, double from, double step);
/* The correlation, from -1 to 1. */
double myaku_shape_compare(const MyakuShape *self, const MyakuShape *other);

void myaku_templates_learn(MyakuTemplates *self, const MyakuShape *shape, double weight);
/* The best correlation with an outline that has come more than once; 0 if there is none. */
double myaku_templates_match(const MyakuTemplates *self, const MyakuShape *shape);

static inline gboolean
myaku_templates_are_empty(const MyakuTemplates *self)
{
  return self->weights[self->usual] == 0;
}
