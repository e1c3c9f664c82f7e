#include "analysis/optics/moves.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/optics/initial-gain.h"

/* A share of the light. */
#define NEEDLESS_JUMP 0.04

/* The relative error of a level: of raw light, of one window of a pulse, and what is added to that
 * for each share of the time that the pulse is clipped: its height is then guessed as a triangle's.
 */
#define RAW_ERROR 0.02
#define PULSE_ERROR 0.12
#define CLIPPED_ERROR 0.45
#define MIN_TELLING_LIGHT 0.03
#define MAX_TELLING_CLIP 0.92
/* A wandering baseline takes a pulse of the right height to a limit for up to this share of it. */
#define TOUCHING 0.1

/* Without a pulse there may be no finger, so the LED goes no higher than this level. */
#define SEARCH_LEVEL 7.5
/* A pulse that lies off centre can clip inside the band. Stay this far below, for this long. */
#define CEILING_MARGIN 0.88
#define CEILING_S 120.0

void
myaku_moves_learn(MyakuRegulator *self, const MyakuSurvey *survey)
{
  MyakuDriveValues now = myaku_drive_get_values(&self->drive);
  gboolean raw = self->meters[0].raw;
  double error = PULSE_ERROR / sqrt(myaku_level_meter_get_coverage(&self->meters[0]));

  for (guint i = 0; i < self->drive.n_leds; i++) {
    const MyakuLevel *level = &survey->levels[i];
    MyakuResponseCurve *curve = &self->drive.curves[i];
    double height = (level->height - level->ambient) / now.amplifier;
    gboolean clips = myaku_level_get_zone(level) == MYAKU_ZONE_CLIPPING;

    if (raw && !clips && (survey->has_pulse || height > MIN_TELLING_LIGHT))
      myaku_response_curve_add(curve, now.leds[i], height, RAW_ERROR);
    else if (!raw && (survey->has_pulse || clips) && level->clipped < MAX_TELLING_CLIP)
      myaku_response_curve_add(curve, now.leds[i], height / (1 - level->clipped),
                               hypot(error, CLIPPED_ERROR * level->clipped));
  }
}

double
myaku_moves_pool(MyakuRegulator *self, MyakuSurvey *survey)
{
  MyakuLevel *level = &survey->levels[0];
  MyakuDriveValues now = myaku_drive_get_values(&self->drive);
  double height;

  myaku_moves_learn(self, survey);
  if (!myaku_response_curve_refine(&self->drive.curves[0], now.leds[0], &height))
    return level->height;
  height *= now.amplifier;
  if (height < MYAKU_BAND_HIGH && level->clipped < TOUCHING)
    level->clipped = 0;
  /* As a triangle of that height would show, so that the clipping formula lands on the target. */
  level->height = height * (1 - level->clipped);
  survey->zone = myaku_level_get_zone(level);
  survey->miss = fabs(height - MYAKU_TARGET_LEVEL);
  return height;
}

void
myaku_moves_note_ceilings(MyakuRegulator *self, const MyakuSurvey *survey)
{
  for (guint i = 0; i < self->drive.n_leds; i++) {
    if (myaku_level_get_zone(&survey->levels[i]) == MYAKU_ZONE_CLIPPING) {
      self->ceilings[i] = myaku_drive_get_values(&self->drive).leds[i];
      self->clipped_s = myaku_analyzer_get_time_s(self->drive.analyzer);
    }
  }
}

static MyakuDriveValues
plan_jump(const MyakuRegulator *self, const MyakuSurvey *survey)
{
  double factors[MYAKU_MAX_LEDS];

  for (guint i = 0; i < self->drive.n_leds; i++) {
    factors[i] = myaku_level_get_jump(&survey->levels[i], MYAKU_TARGET_LEVEL);
    if (fabs(factors[i] - 1) < NEEDLESS_JUMP)
      factors[i] = 1;
  }
  return myaku_drive_plan(&self->drive, factors);
}

static MyakuDriveValues
plan_step(const MyakuRegulator *self, const MyakuSurvey *survey)
{
  double levels[MYAKU_MAX_LEDS];

  for (guint i = 0; i < self->drive.n_leds; i++) {
    MyakuZone zone = myaku_level_get_zone(&survey->levels[i]);

    levels[i] = (zone < MYAKU_ZONE_BAND) - (zone > MYAKU_ZONE_BAND);
  }
  return myaku_drive_plan_steps(&self->drive, levels);
}

/* Where one unit of the LED is more than the band is wide, no value may lie in it. */
static void
keep_to_the_nearer(const MyakuRegulator *self, const MyakuSurvey *survey, MyakuDriveValues *next)
{
  MyakuDriveValues now = myaku_drive_get_values(&self->drive);

  for (guint i = 0; next->amplifier == now.amplifier && i < self->drive.n_leds; i++) {
    double value = myaku_knob_fit(&self->drive.leds[i], next->leds[i]);
    double miss = log(survey->levels[i].height / MYAKU_TARGET_LEVEL);
    double move =
        myaku_response_curve_get_exponent(&self->drive.curves[i]) * log(value / now.leds[i]);

    if (myaku_level_get_zone(&survey->levels[i]) != MYAKU_ZONE_CLIPPING &&
        fabs(value - now.leds[i]) <= 1 && fabs(miss + move) > fabs(miss))
      next->leds[i] = now.leds[i];
  }
}

/* A rise that would come near a value that clipped goes only halfway there. Once the level is far
 * too low by no doing of ours, that value means nothing any more. */
static double
stay_below_ceiling(const MyakuRegulator *self, guint led, const MyakuLevel *level, double value)
{
  double ceiling = self->ceilings[led];

  if (ceiling == 0 ||
      myaku_analyzer_get_time_s(self->drive.analyzer) > self->clipped_s + CEILING_S ||
      value < CEILING_MARGIN * ceiling || (level->height <= MYAKU_JUMP_LEVEL && self->n_jumps == 0))
    return value;
  return floor(fmin(CEILING_MARGIN * ceiling, sqrt(ceiling * self->drive.leds[led].value)));
}

static void
limit_rise(const MyakuRegulator *self, const MyakuSurvey *survey, MyakuDriveValues *next)
{
  MyakuDriveValues now = myaku_drive_get_values(&self->drive);

  for (guint i = 0; i < self->drive.n_leds; i++) {
    const MyakuControl *led = self->drive.leds[i].control;
    double most = next->leds[i];

    if (next->amplifier == now.amplifier)
      most = stay_below_ceiling(self, i, &survey->levels[i], most);
    if (!survey->has_pulse)
      most = self->had_pulse ? 0 : fmin(most, myaku_gain_level_to_value(led, SEARCH_LEVEL));
    next->leds[i] = fmin(next->leds[i], fmax(most, now.leds[i]));
  }
  if (!survey->has_pulse)
    next->amplifier = fmin(next->amplifier, now.amplifier);
}

MyakuDriveValues
myaku_moves_plan(const MyakuRegulator *self, const MyakuSurvey *survey, gboolean jump)
{
  MyakuDriveValues next = jump ? plan_jump(self, survey) : plan_step(self, survey);

  keep_to_the_nearer(self, survey, &next);
  limit_rise(self, survey, &next);
  return next;
}

void
myaku_moves_balance(MyakuRegulator *self, const MyakuSurvey *survey)
{
  const MyakuLevel *levels = survey->levels;

  if (self->n_meters < MYAKU_MAX_LEDS || self->drive.n_leds < MYAKU_MAX_LEDS || !survey->has_pulse)
    return;

  guint off =
      fabs(levels[1].height - MYAKU_TARGET_LEVEL) > fabs(levels[0].height - MYAKU_TARGET_LEVEL);
  double factors[MYAKU_MAX_LEDS] = {1, 1};

  factors[off] = myaku_level_get_jump(&levels[off], levels[!off].height);
  /* A change of less than one unit of the LED would only overshoot. */
  if (fabs(log(factors[off])) < fmax(log(self->balance), 1.0 / MAX(self->drive.leds[off].value, 1)))
    return;

  MyakuDriveValues next = myaku_drive_plan(&self->drive, factors);

  if (next.amplifier == myaku_drive_get_values(&self->drive).amplifier)
    myaku_drive_ask(&self->drive, &next,
                    N_("Red and infrared were unequal: LED set from {1} to {2}"));
}
