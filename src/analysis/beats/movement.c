#include "analysis/beats/movement.h"

#include <math.h>

#include "analysis/beats/finder.h"
#include "analysis/beats/spectrum.h"

/* The rates that are followed: 37 to 247 a minute. */
#define LOWEST_HZ 0.625
#define STEP_HZ 0.0625
/* No effort drives a heart faster, so a line above this is a harmonic unless it is the strongest.
 */
#define FASTEST_EFFORT_HZ 3.7
/* Evidence is in lines seen. From one window to the next the rate moves by a few steps at most,
 * at a cost that grows with the square; a leap to anywhere costs as much as a long lead. */
#define MAX_STEPS 3
#define STEP_COST 0.12
#define LEAP_COST 12.0
#define CLEAN_BEATS_EVIDENCE 3.0

/* A peak begins to count as a line, and counts in full, at these multiples of the floor. */
#define FAINT_PROMINENCE 3.0
#define FULL_PROMINENCE 12.0
#define HARMONIC_REACH_HZ 0.09
#define STRONGEST_HARMONIC 3.0
#define SECOND_HARMONIC_WORTH 0.25
#define THIRD_HARMONIC_WORTH 0.5
/* The arm swings exactly once for two steps. Unlike a pulse, it has little at three times its rate
 * beside what the steps have. */
#define STRIDE_DOUBLE_RATIO 2.5
#define STRIDE_TRIPLE_SHARE 0.15
#define STRIDE_LOCK_HZ 0.04
#define STRIDE_WORTH 0.2
/* A racing heart slows by degrees. When its line merges with that of the steps, a line far below
 * where it has been, with a stronger one near its double, is the arm's. */
#define RACING_HZ 1.7
#define FAR_BELOW_SHARE 0.72
#define MERGED_REACH_HZ 0.25
#define PAST_REACH_HZ 0.5
#define PAST_MEMORY 5
/* A slow line is likely to be fast breathing, unless the calm pulse was as slow. */
#define FAST_BREATH_HZ 0.95
#define FASTEST_BREATH_HZ 1.15
#define SIDEBAND_SHARE 0.007
#define BREATH_DOUBT 0.7
/* Steps come at these rates. A line there is doubted, the more so if it outgrows the pulse. */
#define SLOWEST_STEPS_HZ 1.7
#define USUAL_STEPS_HZ 2.1
#define STEPS_DOUBT 0.4
#define OUTGROWN_FROM 1.2
#define OUTGROWN_FULLY 2.2
#define OUTGROWN_DOUBT 0.65

/* Noise of any colour has peaks over the floor too, but they do not stay above the valleys on both
 * sides. The heights over the valley are in doublings of power. */
#define FAINT_OVER_VALLEY 1.0
#define FULL_OVER_VALLEY 6.0
#define FAINT_OVER_FLANK 3.0
#define FULL_OVER_FLANK 9.0
#define WALKING_HZ 1.45
#define SPRINTING_HZ 4.2
#define FAINT_STEPS_RELIEF 0.4
#define FULL_STEPS_RELIEF 0.9
#define PRESENCE_MEMORY 5
#define LONGEST_FOLLOWED_S 30.0
/* The pulse is gone when this share of its power is left. */
#define VANISHED_SHARE 0.02
#define STEADY_PRESENCE 0.3
#define SURE_PRESENCE 0.45
/* Hours of noise do not reach this. */
#define CONVINCING_PRESENCE 0.65
/* A line with this share of its power at half its rate may be a harmonic. */
#define SUBHARMONIC_SHARE 0.7

/* Power beyond the pulse's own, as a share of it: below the first the pulse is calm, above the
 * second beats that look unsound are not used, and above the third none are. */
#define CALM_SHARE 0.2
#define DISTURBED_SHARE 0.35
#define SWAMPED_SHARE 2.0
/* No pulse has more power in all than this many times that at the top of its line. */
#define MOST_POWER_RATIO 25.0
/* The systolic peak comes this share of a beat before the crest of the fundamental. */
#define PEAK_LEAD_SHARE 0.06

static double
get_hz(int rate)
{
  return LOWEST_HZ + rate * STEP_HZ;
}

/* From 0 to 1. */
static double
get_clarity(const MyakuSpectrum *spectrum, MyakuSpectralPeak peak)
{
  if (peak.power == 0)
    return 0;
  return myaku_ramp(peak.power / MIN(spectrum->floor, myaku_spectrum_get_flank(spectrum, peak.hz)),
                    FAINT_PROMINENCE, FULL_PROMINENCE);
}

static double
get_relief(const MyakuSpectrum *spectrum, MyakuSpectralPeak peak)
{
  return myaku_ramp(log2(peak.power / MAX(myaku_spectrum_get_valley(spectrum, peak.hz), DBL_MIN)),
                    FAINT_OVER_VALLEY, FULL_OVER_VALLEY);
}

/* From 0 to 1. Strong steps fill the valley on one side, and then the other side will do. */
static double
get_presence(const MyakuSpectrum *spectrum, MyakuSpectralPeak line)
{
  MyakuSpectralPeak steps = myaku_spectrum_find_strongest(spectrum, WALKING_HZ, SPRINTING_HZ);
  double over_flank = line.power / MAX(myaku_spectrum_get_flank(spectrum, line.hz), DBL_MIN);

  return fmax(get_relief(spectrum, line),
              myaku_ramp(over_flank, FAINT_OVER_FLANK, FULL_OVER_FLANK) *
                  myaku_ramp(get_relief(spectrum, steps), FAINT_STEPS_RELIEF, FULL_STEPS_RELIEF));
}

/* A peak far stronger than the line is no harmonic of it, but a line of its own. */
static double
get_harmonic_clarity(const MyakuSpectrum *spectrum, MyakuSpectralPeak line,
                     MyakuSpectralPeak harmonic)
{
  return harmonic.power > STRONGEST_HARMONIC * line.power ? 0 : get_clarity(spectrum, harmonic);
}

/* Breathing puts a pair of lines to either side of the pulse's. */
static gboolean
is_lower_sideband(const MyakuSpectrum *spectrum, MyakuSpectralPeak line)
{
  double reach_hz = FASTEST_BREATH_HZ / 2;
  MyakuSpectralPeak carrier =
      myaku_spectrum_find_peak(spectrum, line.hz + reach_hz + STEP_HZ, reach_hz);

  return carrier.power > STRONGEST_HARMONIC * line.power &&
         myaku_spectrum_find_peak(spectrum, 2 * carrier.hz - line.hz, HARMONIC_REACH_HZ).power >
             line.power / 2;
}

static double
get_worth(const MyakuMovement *self, const MyakuSpectrum *spectrum, MyakuSpectralPeak peak)
{
  MyakuSpectralPeak second = myaku_spectrum_find_peak(spectrum, 2 * peak.hz, HARMONIC_REACH_HZ);
  MyakuSpectralPeak third =
      myaku_spectrum_find_peak(spectrum, 3 * peak.hz, 1.5 * HARMONIC_REACH_HZ);
  double second_clarity = get_harmonic_clarity(spectrum, peak, second);
  double third_clarity = get_harmonic_clarity(spectrum, peak, third);
  double worth = 1 + SECOND_HARMONIC_WORTH * second_clarity + THIRD_HARMONIC_WORTH * third_clarity;

  if (self->calm_hz == 0 || self->calm_hz > FASTEST_BREATH_HZ)
    worth *= 1 - BREATH_DOUBT * myaku_ramp(peak.hz, FASTEST_BREATH_HZ, FAST_BREATH_HZ);
  if (is_lower_sideband(spectrum, peak))
    worth *= 1 - BREATH_DOUBT;
  if (second.power > STRIDE_DOUBLE_RATIO * peak.power &&
      third.power < STRIDE_TRIPLE_SHARE * second.power &&
      fabs(second.hz - 2 * peak.hz) < STRIDE_LOCK_HZ && second.hz > SLOWEST_STEPS_HZ)
    worth = STRIDE_WORTH;
  if (self->past_hz > RACING_HZ && peak.hz < FAR_BELOW_SHARE * self->past_hz &&
      myaku_spectrum_find_peak(spectrum, 2 * peak.hz, MERGED_REACH_HZ).power > peak.power)
    worth = STRIDE_WORTH / 2;
  worth *= 1 - (self->calm_hz > 0 ? STEPS_DOUBT / 2 : STEPS_DOUBT) *
                   myaku_ramp(peak.hz, SLOWEST_STEPS_HZ, USUAL_STEPS_HZ);
  if (self->calm_hz > 0) {
    /* The spectrum is of the slope, which grows with the rate. */
    double growth = sqrt(peak.power / self->calm_line_power) * self->calm_hz / peak.hz;

    worth *= 1 - OUTGROWN_DOUBT * myaku_ramp(growth, OUTGROWN_FROM, OUTGROWN_FULLY);
  }
  if (peak.hz > FASTEST_EFFORT_HZ &&
      peak.power < myaku_spectrum_find_strongest(spectrum, LOWEST_HZ, FASTEST_EFFORT_HZ).power)
    return 0;
  return worth * get_clarity(spectrum, peak);
}

/* Lets each rate inherit from the best of those near it, or from the best of all. */
static void
carry_evidence(MyakuMovement *self)
{
  const MyakuMovement before = *self;

  for (int i = 0; i < MYAKU_MOVEMENT_N_RATES; i++) {
    self->evidence[i] = (float)-LEAP_COST;
    for (int j = MAX(i - MAX_STEPS, 0); j <= MIN(i + MAX_STEPS, MYAKU_MOVEMENT_N_RATES - 1); j++) {
      float carried = before.evidence[j] - (float)(STEP_COST * (i - j) * (i - j));

      self->evidence[i] = MAX(self->evidence[i], carried);
    }
  }
}

/* Returns the best rate, and leaves its evidence at 0. */
static int
find_best(MyakuMovement *self)
{
  int best = 0;

  for (int i = 1; i < MYAKU_MOVEMENT_N_RATES; i++)
    if (self->evidence[i] > self->evidence[best])
      best = i;

  float most = self->evidence[best];

  for (int i = 0; i < MYAKU_MOVEMENT_N_RATES; i++)
    self->evidence[i] -= most;
  return best;
}

/* Movement adds power, whereas an irregular rhythm only spreads the line's own, and a pulse that
 * grows as a whole takes its line along. */
static double
get_excess(const MyakuMovement *self)
{
  if (self->calm_hz == 0)
    return MAX(self->foreign_share,
               self->total_power / MAX(MOST_POWER_RATIO * self->line_power, DBL_MIN) - 1);

  double added = self->total_power / self->calm_total_power - 1;
  double beside_line = (added + 1) * self->calm_line_power / MAX(self->line_power, DBL_MIN) - 1;

  return MIN(added, MAX(beside_line, self->foreign_share));
}

/* A heart gets to racing by degrees too, so a leap to the steps is not followed. */
static void
follow_slowly(MyakuMovement *self)
{
  if (self->past_hz == 0 && (self->hz < RACING_HZ || self->foreign_share < CALM_SHARE / 2))
    self->past_hz = self->hz;
  else if (fabs(self->hz - self->past_hz) < PAST_REACH_HZ)
    self->past_hz += (self->hz - self->past_hz) / PAST_MEMORY;
}

void
myaku_movement_update(MyakuMovement *self, const MyakuTrace *trace)
{
  MyakuSpectrum spectrum;

  myaku_spectrum_take(&spectrum, trace);
  carry_evidence(self);
  for (int i = 0; i < MYAKU_MOVEMENT_N_RATES; i++) {
    MyakuSpectralPeak peak = myaku_spectrum_find_peak(&spectrum, get_hz(i), STEP_HZ);

    if (get_clarity(&spectrum, peak) > 0)
      self->evidence[i] += (float)get_worth(self, &spectrum, peak);
  }

  int best = find_best(self);
  MyakuSpectralPeak line = myaku_spectrum_find_peak(&spectrum, get_hz(best), MAX_STEPS * STEP_HZ);
  double presence = get_presence(&spectrum, line);
  double own;
  double foreign;

  myaku_spectrum_split(&spectrum, line.hz, &own, &foreign);
  self->hz = line.hz;
  self->crest_s = myaku_spectrum_get_crest_s(&spectrum, line.hz);
  self->line_power = line.power;
  self->total_power = own + foreign;
  self->foreign_share = own > 0 ? foreign / own : 0;
  self->presence += (presence - self->presence) / PRESENCE_MEMORY;
  self->sure = self->presence > SURE_PRESENCE && presence > STEADY_PRESENCE;
  self->convincing = self->sure && self->presence > CONVINCING_PRESENCE &&
                     myaku_spectrum_find_peak(&spectrum, line.hz / 2, HARMONIC_REACH_HZ).power <
                         SUBHARMONIC_SHARE * line.power;
  if (self->sure)
    follow_slowly(self);
  self->steady = self->presence > STEADY_PRESENCE && own > 0 &&
                 self->total_power > VANISHED_SHARE * self->calm_total_power;
  if (get_excess(self) < CALM_SHARE)
    self->followed_s = MAX(self->followed_s - MYAKU_MOVEMENT_EVERY_S, 0);
  else if (self->sure)
    self->followed_s = MIN(self->followed_s + MYAKU_MOVEMENT_EVERY_S, LONGEST_FOLLOWED_S);
}

void
myaku_movement_confirm(MyakuMovement *self, double hz, gboolean sound)
{
  int rate = (int)lround((hz - LOWEST_HZ) / STEP_HZ);
  gboolean agrees = fabs(hz - self->hz) < MAX_STEPS * STEP_HZ;

  if (sound && (self->calm_hz == 0 || get_excess(self) < SWAMPED_SHARE) && rate >= 0 &&
      rate < MYAKU_MOVEMENT_N_RATES)
    self->evidence[rate] += (float)CLEAN_BEATS_EVIDENCE;
  if (agrees && (sound || hz < SLOWEST_STEPS_HZ) && self->line_power > 0 &&
      self->foreign_share < CALM_SHARE && get_excess(self) < DISTURBED_SHARE) {
    self->calm_hz = self->past_hz = self->hz;
    self->calm_line_power = self->line_power;
    self->calm_total_power = self->total_power;
  }
}

/* The first windows of any noise still hold the pulse from before, and earn nothing. */
double
myaku_movement_get_credit_s(const MyakuMovement *self)
{
  return MAX(self->followed_s - MYAKU_SPECTRUM_WINDOW_S, 0);
}

gboolean
myaku_movement_may_be_breathing(const MyakuMovement *self)
{
  return self->hz < FASTEST_BREATH_HZ || self->line_power < SIDEBAND_SHARE * self->total_power;
}

gboolean
myaku_movement_prevails(const MyakuMovement *self, gboolean beats_look_sound)
{
  if (beats_look_sound)
    return self->steady && self->calm_hz > 0 && get_excess(self) > SWAMPED_SHARE;
  return self->steady && get_excess(self) > DISTURBED_SHARE;
}

double
myaku_movement_get_beat_s(const MyakuMovement *self, double after_s, int sign)
{
  double peak_s = self->crest_s + ((sign < 0 ? 0.5 : 0) - PEAK_LEAD_SHARE) / self->hz;

  return peak_s + ceil((after_s - peak_s) * self->hz) / self->hz;
}
