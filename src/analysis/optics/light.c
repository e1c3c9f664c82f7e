#include "analysis/optics/light.h"

#include <math.h>

#include "analysis/optics/lane.h"
#include "core/controls.h"

/* Channels may lag each other by this much before the late one counts as missing. */
#define OVERDUE_S 1.0
/* A fine channel is tied to the DC light so slowly that the pulse comes from it alone. */
#define ANCHOR_S 8.0
/* With less than this share of the converter's range, nothing scatters the light back. */
#define FINGER_LIGHT 0.01
/* Slower light cannot show a pulse. */
#define MIN_RATE_HZ 8.0

/* One colour in one pattern. The fine lane shows changes, but has no zero of its own. */
typedef struct {
  MyakuLane coarse;
  MyakuLane fine;
  double anchor; /* the mean of coarse less fine */
  double n_anchored;
  gint64 next_index;
} Beam;

struct _MyakuLight {
  const MyakuSetup *setup;
  MyakuLightLayout layout;
  Beam beams[MYAKU_MAX_PATTERNS][MYAKU_N_COLOURS];
  GPtrArray *lanes; /* all that exist */
  double mains_hz;
  double dark_delay_s; /* as the `mains` control has it; NAN without one */
  double ac_gain;
  double now_s;
  gint64 next_index;
};

static const struct {
  MyakuRole lit, dark, ac, ac_dark, difference;
} roles[MYAKU_N_COLOURS] = {
    {MYAKU_ROLE_IR, MYAKU_ROLE_IR_DARK, MYAKU_ROLE_IR_AC, MYAKU_ROLE_IR_AC_DARK,
     MYAKU_ROLE_IR_DIFF},
    {MYAKU_ROLE_RED, MYAKU_ROLE_RED_DARK, MYAKU_ROLE_RED_AC, MYAKU_ROLE_RED_AC_DARK,
     MYAKU_ROLE_RED_DIFF},
};

/* The channels of one role belong to the patterns in the order in which they are described. */
static const MyakuChannel *
find_channel(const MyakuSetup *setup, MyakuRole role, guint pattern)
{
  for (guint i = 0; i < setup->n_channels; i++)
    if (setup->channels[i].role == role && pattern-- == 0)
      return &setup->channels[i];
  return NULL;
}

/* With the LEDs off there is no colour, so the other colour's dark samples serve as well. */
static const MyakuChannel *
find_dark(const MyakuSetup *setup, MyakuColour colour, guint pattern)
{
  const MyakuChannel *dark = find_channel(setup, roles[colour].dark, pattern);

  return dark ? dark : find_channel(setup, roles[!colour].dark, pattern);
}

static const MyakuLane *
lead_lane(const Beam *beam)
{
  return beam->fine.lit ? &beam->fine : &beam->coarse;
}

static void
add_lane(MyakuLight *self, MyakuLane *lane, const MyakuChannel *lit, const MyakuChannel *dark)
{
  myaku_lane_init(lane, lit, dark);
  g_ptr_array_add(self->lanes, lane);
  self->layout.has_dark |= dark != NULL;
}

static void
add_beam(MyakuLight *self, Beam *beam, MyakuColour colour, guint pattern)
{
  const MyakuSetup *setup = self->setup;
  const MyakuChannel *dark = find_dark(setup, colour, pattern);
  const MyakuChannel *ac = find_channel(setup, roles[colour].ac, pattern);
  const MyakuChannel *ac_dark = find_channel(setup, roles[colour].ac_dark, pattern);
  const MyakuChannel *difference = find_channel(setup, roles[colour].difference, pattern);

  add_lane(self, &beam->coarse, find_channel(setup, roles[colour].lit, pattern), dark);
  /* An AC channel without dark samples of its own would bring the flicker back. */
  if (ac && (ac_dark || !dark))
    add_lane(self, &beam->fine, ac, ac_dark);
  else if (difference)
    add_lane(self, &beam->fine, difference, dark);
  self->layout.has_fine |= beam->fine.lit != NULL;
}

static gboolean
has_pattern(const MyakuSetup *setup, MyakuColour first, guint n_colours, guint pattern)
{
  for (MyakuColour colour = first; colour < first + n_colours; colour++) {
    const MyakuChannel *lit = find_channel(setup, roles[colour].lit, pattern);

    if (!lit || lit->rate_hz != find_channel(setup, roles[colour].lit, 0)->rate_hz ||
        !find_dark(setup, colour, pattern) != !find_dark(setup, colour, 0))
      return FALSE;
  }
  return pattern < MYAKU_MAX_PATTERNS;
}

static void
add_patterns(MyakuLight *self, MyakuColour first)
{
  MyakuLightLayout *layout = &self->layout;
  double offsets_s = 0;

  for (; has_pattern(self->setup, first, layout->n_colours, layout->n_patterns);
       layout->n_patterns++) {
    for (guint i = 0; i < layout->n_colours; i++)
      add_beam(self, &self->beams[layout->n_patterns][i], first + i, layout->n_patterns);

    const MyakuChannel *lead = lead_lane(self->beams[layout->n_patterns])->lit;

    if (layout->n_patterns == 0)
      layout->form.rate_hz = lead->rate_hz;
    offsets_s += lead->offset_s;
  }
  for (guint pattern = 0; pattern < layout->n_patterns; pattern++) {
    for (guint i = 0; i < layout->n_colours; i++) {
      const Beam *other = &self->beams[(pattern + 1) % layout->n_patterns][i];

      self->beams[pattern][i].coarse.other = &other->coarse;
      self->beams[pattern][i].fine.other = &other->fine;
    }
  }
  layout->form.offset_s = offsets_s / MAX(layout->n_patterns, 1);
}

MyakuLight *
myaku_light_new(const MyakuSetup *setup)
{
  const MyakuChannel *ir = find_channel(setup, MYAKU_ROLE_IR, 0);
  const MyakuChannel *red = find_channel(setup, MYAKU_ROLE_RED, 0);
  const MyakuChannel *lit = ir ? ir : red;
  const MyakuControl *mains = myaku_setup_find_control(setup, MYAKU_CONTROL_MAINS);
  const MyakuControl *ac_gain = myaku_setup_find_control(setup, MYAKU_CONTROL_AC_GAIN);

  if (!lit)
    return NULL;

  MyakuLight *self = g_new0(MyakuLight, 1);
  const MyakuLane *first = &self->beams[0][0].coarse;

  self->setup = setup;
  self->lanes = g_ptr_array_new_with_free_func((GDestroyNotify)myaku_lane_clear);
  self->layout.form = *lit;
  self->layout.n_colours = ir && red ? 2 : 1;
  if (lit->max > lit->min && setup->origin != MYAKU_ORIGIN_FILE)
    self->layout.min_light = FINGER_LIGHT * lit->max * lit->scale;
  self->ac_gain = ac_gain ? MAX(ac_gain->value, 1) : 1;
  self->dark_delay_s = mains && mains->value > 0 ? 1.0 / mains->value : NAN;
  add_patterns(self, ir ? MYAKU_INFRARED : MYAKU_RED);
  if (self->layout.form.rate_hz < MIN_RATE_HZ) {
    myaku_light_free(self);
    return NULL;
  }

  double stated_s = first->dark ? first->dark->offset_s - lit->offset_s : 0;

  myaku_light_set_mains_hz(
      self,
      myaku_mains_guess(lit->rate_hz, isnan(self->dark_delay_s) ? stated_s : self->dark_delay_s));
  return self;
}

void
myaku_light_free(MyakuLight *self)
{
  g_ptr_array_unref(self->lanes);
  g_free(self);
}

const MyakuLightLayout *
myaku_light_get_layout(const MyakuLight *self)
{
  return &self->layout;
}

double
myaku_light_get_mains_hz(const MyakuLight *self)
{
  return self->mains_hz;
}

void
myaku_light_set_mains_hz(MyakuLight *self, double mains_hz)
{
  self->mains_hz = mains_hz;
  for (guint i = 0; i < self->lanes->len; i++)
    myaku_lane_plan(self->lanes->pdata[i], mains_hz, self->dark_delay_s);
}

double
myaku_light_detect_mains_hz(const MyakuLight *self)
{
  const MyakuLane *lane = &self->beams[0][0].coarse;

  return lane->dark ? myaku_mains_detect(&lane->dark_ring, lane->dark->rate_hz) : 0;
}

void
myaku_light_take_samples(MyakuLight *self, const MyakuSamples *samples)
{
  const MyakuChannel *channel = &self->setup->channels[samples->channel];

  for (guint i = 0; i < self->lanes->len; i++) {
    MyakuLane *lane = self->lanes->pdata[i];

    if (channel == lane->lit || channel == lane->dark)
      myaku_lane_take(lane, channel, samples);
  }
}

void
myaku_light_take_change(MyakuLight *self, const MyakuPacket *control)
{
  if (g_str_equal(control->name, MYAKU_CONTROL_AC_GAIN))
    self->ac_gain = MAX(control->value, 1);
  if (g_str_equal(control->name, MYAKU_CONTROL_MAINS) && control->value > 0) {
    self->dark_delay_s = 1 / control->value;
    myaku_light_set_mains_hz(self, self->mains_hz);
  }
  for (guint i = 0; i < self->lanes->len; i++)
    myaku_lane_blank(self->lanes->pdata[i], control->time_s);
  self->next_index = MAX(self->next_index, lead_lane(self->beams[0])->clean.end);
}

void
myaku_light_advance(MyakuLight *self, double now_s)
{
  self->now_s = now_s;
  for (guint i = 0; i < self->lanes->len; i++)
    myaku_lane_correct(self->lanes->pdata[i], now_s);
}

typedef struct {
  double coarse;
  double fine;
} Reading;

/* FALSE if it is worth waiting. DC light that comes seldom only anchors, and is not waited for. */
static gboolean
read_beam(const Beam *beam, double time_s, Reading *reading)
{
  const MyakuRing *coarse = &beam->coarse.clean;

  reading->fine = NAN;
  if (!beam->fine.lit)
    return myaku_lane_get(&beam->coarse, time_s, &reading->coarse);
  if (beam->coarse.lit->rate_hz >= beam->fine.lit->rate_hz) {
    gboolean has_coarse = myaku_lane_get(&beam->coarse, time_s, &reading->coarse);

    return myaku_lane_get(&beam->fine, time_s, &reading->fine) && has_coarse;
  }
  reading->coarse = coarse->end > coarse->first ? myaku_ring_at(coarse, coarse->end - 1) : NAN;
  return myaku_lane_get(&beam->fine, time_s, &reading->fine);
}

static double
join_lanes(const MyakuLight *self, Beam *beam, gint64 index, Reading reading)
{
  if (isnan(reading.fine) || isnan(reading.coarse))
    return reading.coarse;

  MyakuRole role = beam->fine.lit->role;

  if (role == MYAKU_ROLE_RED_AC || role == MYAKU_ROLE_IR_AC)
    reading.fine *= beam->coarse.lit->scale / self->ac_gain;
  if (index != beam->next_index)
    beam->n_anchored = 0;
  beam->next_index = index + 1;
  beam->n_anchored = fmin(beam->n_anchored + 1, ANCHOR_S * self->layout.form.rate_hz);
  beam->anchor += (reading.coarse - reading.fine - beam->anchor) / beam->n_anchored;
  return reading.fine + beam->anchor;
}

static gboolean
read_all(const MyakuLight *self, Reading readings[][MYAKU_N_COLOURS], gboolean *clipped)
{
  double start_s = (double)self->next_index / self->layout.form.rate_hz;
  gboolean complete = TRUE;

  *clipped = FALSE;
  for (guint pattern = 0; pattern < self->layout.n_patterns; pattern++) {
    const Beam *beams = self->beams[pattern];
    double time_s = start_s + lead_lane(beams)->lit->offset_s;

    for (guint i = 0; i < self->layout.n_colours; i++) {
      complete &= read_beam(&beams[i], time_s, &readings[pattern][i]);
      *clipped |= beams[i].coarse.clipped_s > time_s - 2 / self->layout.form.rate_hz;
    }
  }
  return complete || start_s + self->layout.form.offset_s < self->now_s - OVERDUE_S;
}

gboolean
myaku_light_next(MyakuLight *self, MyakuLightSample *sample)
{
  const MyakuRing *lead = &lead_lane(self->beams[0])->clean;
  Reading readings[MYAKU_MAX_PATTERNS][MYAKU_N_COLOURS];

  self->next_index = MAX(self->next_index, myaku_ring_get_start(lead));
  while (self->next_index < lead->end && read_all(self, readings, &sample->clipped)) {
    double sum = 0;

    sample->index = self->next_index++;
    for (guint pattern = 0; pattern < self->layout.n_patterns; pattern++)
      for (guint i = 0; i < self->layout.n_colours; i++)
        sum += sample->of[pattern][i] =
            join_lanes(self, &self->beams[pattern][i], sample->index, readings[pattern][i]);
    if (!isnan(sum))
      return TRUE;
  }
  return FALSE;
}
