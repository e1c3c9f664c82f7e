#include "analysis/optics/drive.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/optics/initial-gain.h"
#include "core/controls.h"

/* A line may be lost, so a request is made twice before the sensor is said to ignore it. */
#define REPEAT_S 2.0
#define IGNORED_S 4.0
#define TRY_AGAIN_S 20.0

static MyakuKnob *
knob_at(MyakuDrive *self, guint index)
{
  return index < self->n_leds ? &self->leds[index] : &self->amplifier;
}

static void
add_led(MyakuDrive *self, const char *name)
{
  self->leds[self->n_leds] = myaku_knob_find_gain(myaku_analyzer_get_setup(self->analyzer), name);
  self->n_leds += self->leds[self->n_leds].control != NULL;
}

void
myaku_drive_init(MyakuDrive *self, MyakuAnalyzer *analyzer)
{
  *self = (MyakuDrive){.analyzer = analyzer};
  add_led(self, MYAKU_CONTROL_LED_IR);
  add_led(self, MYAKU_CONTROL_LED_RED);
  if (self->n_leds == 0)
    add_led(self, MYAKU_CONTROL_LED);
  if (self->n_leds == 0)
    add_led(self, MYAKU_CONTROL_GAIN);
  else
    self->amplifier = myaku_knob_find_gain(myaku_analyzer_get_setup(analyzer), MYAKU_CONTROL_GAIN);
}

void
myaku_drive_forgive(MyakuDrive *self)
{
  for (guint i = 0; i <= self->n_leds; i++) {
    MyakuKnob *knob = knob_at(self, i);

    if (knob->control) {
      knob->min = MAX(knob->control->min, 1);
      knob->max = knob->control->max;
    }
  }
  if (self->ignored)
    self->asked_s = -INFINITY;
}

MyakuDriveValues
myaku_drive_get_values(const MyakuDrive *self)
{
  return (MyakuDriveValues){
      {MAX(self->leds[0].value, 1), MAX(self->leds[1].value, 1)},
      MAX(self->amplifier.value, 1),
  };
}

/* The nearest to the present gain with which every LED can stay within its limits. */
static double
plan_amplifier(const MyakuDrive *self, const MyakuDriveValues *now, const double *factors)
{
  double least = 0;
  double most = INFINITY;

  if (!self->amplifier.control)
    return now->amplifier;
  for (guint i = 0; i < self->n_leds; i++) {
    double exponent = myaku_response_curve_get_exponent(&self->curves[i]);
    double needed = now->amplifier * factors[i];

    least = fmax(least, needed / pow(self->leds[i].max / now->leds[i], exponent));
    most = fmin(most, needed / pow(self->leds[i].min / now->leds[i], exponent));
  }
  return myaku_knob_fit(&self->amplifier,
                        fmax(fmin(now->amplifier, floor(most + 1e-9)), ceil(least - 1e-9)));
}

MyakuDriveValues
myaku_drive_plan(const MyakuDrive *self, const double *factors)
{
  MyakuDriveValues now = myaku_drive_get_values(self);
  MyakuDriveValues next = {.amplifier = plan_amplifier(self, &now, factors)};

  for (guint i = 0; i < self->n_leds; i++)
    next.leds[i] = now.leds[i] * pow(factors[i] * now.amplifier / next.amplifier,
                                     1 / myaku_response_curve_get_exponent(&self->curves[i]));
  return next;
}

MyakuDriveValues
myaku_drive_plan_steps(const MyakuDrive *self, const double *levels)
{
  MyakuDriveValues now = myaku_drive_get_values(self);
  double factors[MYAKU_MAX_LEDS];

  for (guint i = 0; i < self->n_leds; i++)
    factors[i] = pow(myaku_gain_get_level_ratio(self->leds[i].control),
                     levels[i] * myaku_response_curve_get_exponent(&self->curves[i]));

  MyakuDriveValues next = myaku_drive_plan(self, factors);

  /* At the very bottom of the range a level is less than one unit. */
  for (guint i = 0; next.amplifier == now.amplifier && i < self->n_leds; i++)
    if (levels[i] != 0 && round(next.leds[i]) == now.leds[i])
      next.leds[i] += copysign(1, levels[i]);
  return next;
}

static gboolean
is_waiting(const MyakuDrive *self)
{
  return self->leds[0].waiting || self->leds[1].waiting || self->amplifier.waiting;
}

gboolean
myaku_drive_ask(MyakuDrive *self, const MyakuDriveValues *values, const char *words)
{
  for (guint i = 0; i <= self->n_leds; i++) {
    self->before[i] = knob_at(self, i)->value;
    myaku_knob_ask(knob_at(self, i), self->analyzer,
                   i < self->n_leds ? values->leds[i] : values->amplifier);
  }
  if (!is_waiting(self))
    return FALSE;
  self->words = words;
  self->asked_s = myaku_analyzer_get_time_s(self->analyzer);
  self->repeated = self->ignored;
  return TRUE;
}

static double
distance_moved(const MyakuDrive *self, guint led)
{
  return fabs(log((double)MAX(self->leds[led].value, 1) / MAX(self->before[led], 1)));
}

void
myaku_drive_note(MyakuDrive *self, MyakuPhrase action)
{
  self->action = action;
  self->action_s = myaku_analyzer_get_time_s(self->analyzer);
  myaku_analyzer_note(self->analyzer, MYAKU_EVENT_GAIN, action);
}

static void
note_action(MyakuDrive *self)
{
  guint led = self->n_leds > 1 && distance_moved(self, 1) > 2 * distance_moved(self, 0);

  if (self->leds[led].value != self->before[led])
    myaku_drive_note(self, MYAKU_PHRASE(self->words, self->before[led], self->leds[led].value));
  if (self->amplifier.value != self->before[self->n_leds])
    myaku_drive_note(self,
                     MYAKU_PHRASE(N_("The LED’s range ran out: amplifier set from {1} to {2}"),
                                  self->before[self->n_leds], self->amplifier.value));
}

MyakuPhrase
myaku_drive_get_trouble(const MyakuDrive *self)
{
  if (self->ignored)
    return MYAKU_PHRASE(N_("The sensor ignores requests to set its LED"));
  for (guint i = 0; i < self->n_leds; i++) {
    const MyakuKnob *led = &self->leds[i];

    if ((led->value == led->max && led->max < led->control->max) ||
        (led->value == led->min && led->min > MAX(led->control->min, 1)))
      return MYAKU_PHRASE(N_("The sensor clamps its LED at {1}, and ignores requests beyond that"),
                          led->value);
  }
  return (MyakuPhrase){0};
}

gboolean
myaku_drive_hear(MyakuDrive *self, const MyakuPacket *control)
{
  gboolean changed = FALSE;

  for (guint i = 0; i <= self->n_leds; i++) {
    MyakuKnob *knob = knob_at(self, i);
    gint32 before = knob->value;
    gboolean was_waiting = knob->waiting;
    MyakuAnswer answer = myaku_knob_hear(knob, control);

    changed |= knob->value != before;
    if (was_waiting && !knob->waiting)
      self->ignored = FALSE;
    if (answer == MYAKU_ANSWER_CLAMPED && i < self->n_leds && !self->clamped) {
      self->clamped = TRUE;
      myaku_analyzer_note(self->analyzer, MYAKU_EVENT_NOTICE, myaku_drive_get_trouble(self));
    }
  }
  if (self->words && !is_waiting(self)) {
    note_action(self);
    self->words = NULL;
  }
  return changed;
}

gboolean
myaku_drive_wait(MyakuDrive *self)
{
  double waited_s = myaku_analyzer_get_time_s(self->analyzer) - self->asked_s;

  if (!is_waiting(self))
    return FALSE;
  for (guint i = 0; !self->repeated && waited_s >= REPEAT_S && i <= self->n_leds; i++)
    if (knob_at(self, i)->waiting)
      myaku_knob_ask(knob_at(self, i), self->analyzer, knob_at(self, i)->asked);
  self->repeated |= waited_s >= REPEAT_S;
  if (waited_s >= IGNORED_S && !self->ignored) {
    self->ignored = TRUE;
    myaku_analyzer_note(self->analyzer, MYAKU_EVENT_NOTICE, myaku_drive_get_trouble(self));
  }
  return waited_s < TRY_AGAIN_S;
}

GVariant *
myaku_drive_save(const MyakuDrive *self)
{
  GVariantBuilder saved;

  g_variant_builder_init(&saved, G_VARIANT_TYPE("a{si}"));
  for (guint i = 0; i < self->n_leds; i++)
    g_variant_builder_add(&saved, "{si}", self->leds[i].control->name, self->leds[i].value);
  if (self->amplifier.control)
    g_variant_builder_add(&saved, "{si}", self->amplifier.control->name, self->amplifier.value);
  return g_variant_builder_end(&saved);
}

gboolean
myaku_drive_load(const MyakuDrive *self, GVariant *saved, MyakuDriveValues *values)
{
  gboolean found = FALSE;
  gint32 value;

  *values = myaku_drive_get_values(self);
  for (guint i = 0; i < self->n_leds; i++) {
    if (g_variant_lookup(saved, self->leds[i].control->name, "i", &value)) {
      values->leds[i] = value;
      found = TRUE;
    }
  }
  if (found && g_variant_lookup(saved, MYAKU_CONTROL_GAIN, "i", &value))
    values->amplifier = value;
  return found;
}
