#include "analysis/optics/knob.h"

#include <math.h>

/* A sensor may round a request by this share without being thought to clamp it. */
#define ROUNDING 0.08

MyakuKnob
myaku_knob_find(const MyakuSetup *setup, const char *name)
{
  const MyakuControl *control = myaku_setup_find_control(setup, name);

  if (!control || control->max <= control->min)
    return (MyakuKnob){0};
  return (MyakuKnob){control, control->value, control->min, control->max};
}

MyakuKnob
myaku_knob_find_gain(const MyakuSetup *setup, const char *name)
{
  MyakuKnob knob = myaku_knob_find(setup, name);

  knob.min = MAX(knob.min, 1);
  return knob.max >= knob.min ? knob : (MyakuKnob){0};
}

gint32
myaku_knob_fit(const MyakuKnob *self, double value)
{
  return (gint32)lround(fmin(fmax(value, self->min), self->max));
}

gboolean
myaku_knob_ask(MyakuKnob *self, MyakuAnalyzer *analyzer, double value)
{
  if (!self->control || (myaku_knob_fit(self, value) == self->value && !self->waiting))
    return FALSE;
  if (myaku_knob_fit(self, value) != self->asked)
    self->earlier = self->asked;
  self->asked = myaku_knob_fit(self, value);
  self->n_unanswered++;
  self->waiting = TRUE;
  myaku_analyzer_set_control(analyzer, self->control->name, self->asked);
  return TRUE;
}

MyakuAnswer
myaku_knob_hear(MyakuKnob *self, const MyakuPacket *control)
{
  if (!self->control || !g_str_equal(control->name, self->control->name))
    return MYAKU_ANSWER_NONE;

  gint32 before = self->value;
  gboolean was_waiting = self->waiting;

  self->value = (gint32)CLAMP(control->value, self->control->min, self->control->max);
  self->n_unanswered -= self->n_unanswered > 0;
  self->waiting &= self->n_unanswered > 0 && self->value == self->earlier;
  self->max = MAX(self->max, self->value);
  self->min = MIN(self->min, MAX(self->value, 1));
  if (was_waiting && !self->waiting &&
      fabs((double)self->value - self->asked) > ROUNDING * fabs((double)self->asked)) {
    *(self->value < self->asked ? &self->max : &self->min) = self->value;
    return MYAKU_ANSWER_CLAMPED;
  }
  return self->value != before ? MYAKU_ANSWER_CHANGED : MYAKU_ANSWER_NONE;
}
