#include "analysis/optics/regulator.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/optics/moves.h"

/* Windows to see before acting. A level far from the band is plain at once; a level that has held
 * is left alone until most of several seconds are against it. */
#define FEW_WINDOWS 3
#define SOME_WINDOWS 5
#define MANY_WINDOWS MYAKU_LEVEL_WINDOWS
/* One or two large beats may touch a limit at the best of gains, but not for this share of the
 * time. */
#define PLAINLY_CLIPPED 0.25
/* A jump is repeated until it lands this near the target, so that breathing cannot carry the level
 * out of the band again. */
#define JUMP_TOLERANCE 0.1
#define MAX_JUMPS 6

/* A pulse swells and fades by itself. One that held, and then strays no further than this from the
 * band, is given this long to come back. */
#define STRAY 0.08
#define STRAY_PATIENCE_S 30.0

/* A change of the DC level by this factor, and by this share of the range, is a new situation. */
#define SHIFT_FACTOR 1.3
#define MIN_SHIFT 0.01
#define STEADY_FOLLOWING 0.1

static double
now_s(const MyakuRegulator *self)
{
  return myaku_analyzer_get_time_s(self->drive.analyzer);
}

void
myaku_regulator_restart(MyakuRegulator *self, double time_s)
{
  for (guint i = 0; i < self->n_meters; i++)
    myaku_level_meter_restart(&self->meters[i], time_s);
  self->steady = 0;
  self->works = FALSE;
  if (self->state == MYAKU_GAIN_HOLDING)
    self->state = MYAKU_GAIN_SEARCHING;
}

static void
forget_points(MyakuRegulator *self)
{
  for (guint i = 0; i < MYAKU_MAX_LEDS; i++)
    self->drive.curves[i].n_points = 0;
}

static void
begin_search(MyakuRegulator *self)
{
  self->state = MYAKU_GAIN_SEARCHING;
  self->search = (MyakuPulseSearch){now_s(self)};
  self->n_jumps = 0;
  self->had_band = FALSE;
  memset(self->ceilings, 0, sizeof self->ceilings);
  forget_points(self);
}

void
myaku_regulator_urge(MyakuRegulator *self, MyakuUrge urge)
{
  self->urge = urge;
  self->had_pulse = FALSE;
  begin_search(self);
}

static gboolean
seeks_pulse(const MyakuRegulator *self)
{
  return !self->meters[0].raw && !self->had_band;
}

gboolean
myaku_regulator_is_hurried(const MyakuRegulator *self)
{
  return seeks_pulse(self) && myaku_pulse_search_is_before_review(&self->search, now_s(self));
}

gboolean
myaku_regulator_is_due(const MyakuRegulator *self)
{
  return seeks_pulse(self) && !self->search.reviewed && !myaku_regulator_is_hurried(self);
}

/* One LED for both colours follows the brighter. */
static MyakuLevel
level_of_led(const MyakuRegulator *self, guint led, guint n_windows)
{
  MyakuLevel level = myaku_level_meter_get(&self->meters[MIN(led, self->n_meters - 1)], n_windows);

  if (self->n_meters > self->drive.n_leds) {
    MyakuLevel other = myaku_level_meter_get(&self->meters[1], n_windows);

    if (other.height > level.height)
      level = other;
  }
  return level;
}

static MyakuSurvey
take_survey(const MyakuRegulator *self, guint n_windows, const MyakuEvidence *evidence)
{
  MyakuSurvey survey = {.zone = MYAKU_ZONE_BAND, .miss = -1, .has_pulse = evidence->has_beats};

  for (guint i = 0; i < self->drive.n_leds; i++) {
    const MyakuLevel *level = &survey.levels[i];

    survey.levels[i] = level_of_led(self, i, n_windows);
    survey.has_pulse |= level->has_pulse && !evidence->lacks_beats;

    MyakuZone zone = myaku_level_get_zone(level);
    double miss = zone == MYAKU_ZONE_CLIPPING ? 1 : fabs(level->height - MYAKU_TARGET_LEVEL);

    if (miss > survey.miss) {
      survey.miss = miss;
      survey.zone = zone;
    }
  }
  return survey;
}

static guint
count_windows(const MyakuRegulator *self)
{
  return MIN(self->meters[0].n_windows, self->meters[self->n_meters - 1].n_windows);
}

/* Our own changes restart the meters, so any shift seen here is another's doing. */
static gboolean
notice_shift(MyakuRegulator *self)
{
  double steady = self->meters[0].windows[0].steady;
  double before = self->steady;

  self->steady = before > 0 ? before + STEADY_FOLLOWING * (steady - before) : steady;
  if (before <= 0 || self->steps_only || fabs(steady - before) < MIN_SHIFT ||
      fmax(steady, before) < SHIFT_FACTOR * fmin(steady, before))
    return FALSE;

  /* Less light and no pulse is a finger taken away, which more light would not bring back. */
  gboolean had_pulse = self->had_pulse && steady < before;

  myaku_regulator_urge(self, MYAKU_URGE_SHIFT);
  myaku_regulator_restart(self, now_s(self));
  self->had_pulse = had_pulse;
  return TRUE;
}

static gboolean
is_far(MyakuZone zone)
{
  return zone == MYAKU_ZONE_FAR_TOO_DIM || zone == MYAKU_ZONE_CLIPPING;
}

static gboolean
is_plainly_far(const MyakuRegulator *self, const MyakuSurvey *survey)
{
  return survey->zone == MYAKU_ZONE_CLIPPING && !self->meters[0].raw
             ? survey->levels[0].clipped > PLAINLY_CLIPPED
             : is_far(survey->zone);
}

static gboolean
is_slight(const MyakuLevel *level)
{
  return level->height > MYAKU_BAND_LOW - STRAY && level->height < MYAKU_BAND_HIGH + STRAY &&
         level->clipped < STRAY;
}

static const char *
explain_jump(const MyakuRegulator *self, const MyakuSurvey *survey, const MyakuEvidence *evidence)
{
  if (self->urge == MYAKU_URGE_BUTTON)
    return N_("Adjust Gain was pressed: LED set from {1} to {2}");
  if (self->urge == MYAKU_URGE_SHIFT)
    return N_("The light or the contact changed: LED set from {1} to {2}");
  if (survey->zone == MYAKU_ZONE_CLIPPING)
    return N_("The signal was clipping: LED set from {1} to {2}");
  if (evidence->cold)
    return N_("The skin is cold: LED set from {1} to {2}");
  if (survey->zone == MYAKU_ZONE_FAR_TOO_DIM)
    return N_("The signal was far too weak: LED set from {1} to {2}");
  if (self->n_jumps == 0 && self->last_step == 0)
    return N_("The signal was at the edge of the band: LED set from {1} to {2}");
  return N_("Readjusted: LED set from {1} to {2}");
}

static void
settle(MyakuRegulator *self, const MyakuSurvey *survey)
{
  /* Doing nothing is never urgent. */
  if (count_windows(self) < FEW_WINDOWS && !(survey->has_pulse && self->meters[0].raw))
    return;
  self->urge = MYAKU_URGE_NONE;
  self->n_jumps = 0;
  self->last_step = 0;
  if (survey->zone == MYAKU_ZONE_BAND) {
    self->state = MYAKU_GAIN_HOLDING;
    self->had_band = TRUE;
    if (count_windows(self) >= MANY_WINDOWS)
      myaku_moves_balance(self, survey);
  } else {
    self->state = survey->has_pulse || survey->zone > MYAKU_ZONE_BAND ? MYAKU_GAIN_AT_LIMIT
                                                                      : MYAKU_GAIN_NO_FINGER;
  }
}

static gboolean
wants_jump(const MyakuRegulator *self, const MyakuSurvey *survey, const MyakuEvidence *evidence)
{
  int direction = survey->zone < MYAKU_ZONE_BAND ? 1 : -1;

  if (self->urge == MYAKU_URGE_BUTTON)
    return TRUE;
  if (self->steps_only)
    return FALSE;
  if (self->urge || is_far(survey->zone))
    return TRUE;
  if (self->n_jumps >= MAX_JUMPS)
    return FALSE;
  /* Only the search's first move is a step, and only while there is time to check it. */
  if (seeks_pulse(self) &&
      (self->search.moved || self->search.reviewed || survey->zone == MYAKU_ZONE_BAND))
    return TRUE;
  if (self->n_jumps > 0 || (self->last_step != 0 && survey->zone == MYAKU_ZONE_BAND))
    return survey->miss > JUMP_TOLERANCE;
  /* On a steep LED a step may leap the band, and stepping back would leap it again. */
  return survey->zone != MYAKU_ZONE_BAND && (evidence->cold || self->last_step == -direction);
}

static void
act(MyakuRegulator *self, const MyakuSurvey *survey, const MyakuEvidence *evidence)
{
  gboolean jumps = wants_jump(self, survey, evidence);
  gboolean up = survey->zone < MYAKU_ZONE_BAND;
  const char *words = up ? N_("The signal was below the band: LED stepped up from {1} to {2}")
                         : N_("The signal was above the band: LED stepped down from {1} to {2}");

  if (!jumps && survey->zone == MYAKU_ZONE_BAND) {
    settle(self, survey);
    return;
  }

  MyakuDriveValues next = myaku_moves_plan(self, survey, jumps);

  if (!myaku_drive_ask(&self->drive, &next, jumps ? explain_jump(self, survey, evidence) : words)) {
    if (self->urge == MYAKU_URGE_BUTTON && survey->zone == MYAKU_ZONE_BAND)
      myaku_drive_note(&self->drive,
                       MYAKU_PHRASE(N_("Adjust Gain was pressed: the level is right already")));
    if (survey->zone == MYAKU_ZONE_BAND)
      self->urge = MYAKU_URGE_NONE;
    settle(self, survey);
    return;
  }
  self->urge = MYAKU_URGE_NONE;
  self->n_jumps = jumps ? self->n_jumps + 1 : 0;
  self->state = MYAKU_GAIN_SEARCHING;
  self->last_step = jumps ? 0 : 2 * up - 1;
  self->search.moved = TRUE;
  self->had_band &= !jumps && self->meters[0].raw;
  myaku_moves_note_ceilings(self, survey);
  /* Our own dimming may hide the pulse, and must be undone if it does. */
  self->had_pulse &= up;
}

/* Whether a level that held has left the band for a reason that may pass. */
static gboolean
is_passing(MyakuRegulator *self, const MyakuSurvey *survey, const MyakuEvidence *evidence)
{
  if (self->state != MYAKU_GAIN_HOLDING || survey->zone == MYAKU_ZONE_BAND || self->meters[0].raw) {
    self->in_band_s = now_s(self);
    return FALSE;
  }
  return (is_slight(survey->levels) || evidence->moving) &&
         now_s(self) < self->in_band_s + STRAY_PATIENCE_S;
}

static void
seek_pulse(MyakuRegulator *self, const MyakuEvidence *evidence)
{
  MyakuSurvey survey = take_survey(self, MANY_WINDOWS, evidence);
  double height = myaku_moves_pool(self, &survey);
  gboolean rejected = myaku_pulse_search_rejects(&self->search, height, now_s(self),
                                                 myaku_level_meter_get_coverage(&self->meters[0]));

  self->works = survey.has_pulse && survey.zone == MYAKU_ZONE_BAND;
  self->had_pulse |= self->works;
  self->search.reviewed = !myaku_regulator_is_hurried(self);
  if (self->urge || rejected || is_plainly_far(self, &survey) ||
      (survey.zone == MYAKU_ZONE_CLIPPING && self->search.reviewed))
    act(self, &survey, evidence);
  else if (self->search.reviewed && survey.zone == MYAKU_ZONE_BAND)
    settle(self, &survey);
}

/* What was learnt of the level before it left the band holds no longer. A pulse that has only
 * drifted out is known well enough to need no new search. */
static void
leave_band(MyakuRegulator *self, const MyakuSurvey *survey)
{
  forget_points(self);
  if (!self->meters[0].raw && is_plainly_far(self, survey))
    begin_search(self);
  else
    myaku_moves_learn(self, survey);
}

static void
keep_level(MyakuRegulator *self, const MyakuEvidence *evidence)
{
  MyakuSurvey survey = take_survey(self, FEW_WINDOWS, evidence);
  gboolean is_plain = is_plainly_far(self, &survey);
  gboolean holding = self->state == MYAKU_GAIN_HOLDING;

  if (self->had_band)
    survey = take_survey(self, is_plain ? SOME_WINDOWS : MANY_WINDOWS, evidence);
  self->works = survey.has_pulse && survey.zone == MYAKU_ZONE_BAND;
  if ((self->had_band &&
       count_windows(self) < (is_plain || !holding ? FEW_WINDOWS : MANY_WINDOWS)) ||
      is_passing(self, &survey, evidence))
    return;
  self->had_pulse |= self->works;
  if (!holding)
    myaku_moves_learn(self, &survey);
  else if (survey.zone != MYAKU_ZONE_BAND)
    leave_band(self, &survey);
  act(self, &survey, evidence);
}

static gboolean
notice_finger(MyakuRegulator *self, const MyakuEvidence *evidence)
{
  if (self->meters[0].raw || self->state != MYAKU_GAIN_NO_FINGER ||
      !take_survey(self, 1, evidence).has_pulse)
    return FALSE;
  begin_search(self);
  myaku_regulator_restart(self, now_s(self));
  return TRUE;
}

void
myaku_regulator_decide(MyakuRegulator *self, const MyakuEvidence *evidence)
{
  if (count_windows(self) == 0 || notice_shift(self) || notice_finger(self, evidence))
    return;
  if (seeks_pulse(self))
    seek_pulse(self, evidence);
  else
    keep_level(self, evidence);
}
