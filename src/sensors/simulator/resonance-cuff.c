/* A cuff that is pumped up and let down, over an artery whose volume follows the pressure across
 * its wall. The model knows nothing of the shares by which the pressures are then read. */
#include <math.h>

#include "sensors/simulator/instrument.h"

#define RATE_HZ 100.0
#define MMHG_PER_COUNT 0.01
#define MAX_MMHG 320
#define NOISE_MMHG 0.03
#define MOTION_MMHG 1.0

#define FIRST_CYCLE_S 5.0
#define CYCLE_S 180.0
#define PUMP_MMHG_PER_S 25.0
#define RELEASE_MMHG 35.0
#define RELEASE_S 0.4

/* How fast the artery collapses under the cuff, and stiffens when stretched, for each mmHg. */
#define COLLAPSE 0.07
#define STIFFENING 0.035
/* The rise in the cuff from the artery's volume at no pressure across its wall. */
#define MMHG_PER_VOLUME 1.2

/* The pulse's range is found once a slot, over the seconds before it. */
#define SLOT_S 0.5
#define RANGE_S 1.6
#define RANGE_POINTS 64
#define LEAST_RANGE 0.5

typedef struct {
  const MyakuScript *script;
  MyakuBody *body;
  gint64 slot; /* the time for which the next two were found */
  double foot;
  double peak;
} Cuff;

static gpointer
create(const MyakuScript *script, MyakuBody *body, MyakuSetup *setup)
{
  if (script->deflation_mmhg_per_s == 0)
    return NULL;
  myaku_setup_add_channel(setup, &(MyakuChannel){
                                     .unit = "mmHg",
                                     .role = MYAKU_ROLE_CUFF_PRESSURE,
                                     .rate_hz = RATE_HZ,
                                     .scale = MMHG_PER_COUNT,
                                     .max = (gint32)(MAX_MMHG / MMHG_PER_COUNT),
                                 });
  return g_memdup2(&(Cuff){script, body, .slot = -1}, sizeof(Cuff));
}

static double
get_air_mmhg(const MyakuScript *script, double time_s)
{
  double age_s = time_s < FIRST_CYCLE_S ? 0 : fmod(time_s - FIRST_CYCLE_S, CYCLE_S);
  double falling_s = age_s - script->inflation_mmhg / PUMP_MMHG_PER_S;
  double released_s =
      falling_s - (script->inflation_mmhg - RELEASE_MMHG) / script->deflation_mmhg_per_s;

  if (falling_s < 0)
    return PUMP_MMHG_PER_S * age_s;
  if (released_s < 0)
    return script->inflation_mmhg - script->deflation_mmhg_per_s * falling_s;
  return RELEASE_MMHG * exp(-released_s / RELEASE_S);
}

static double
get_volume(double wall_mmhg)
{
  return wall_mmhg < 0 ? exp(COLLAPSE * wall_mmhg)
                       : 1 + COLLAPSE / STIFFENING * (1 - exp(-STIFFENING * wall_mmhg));
}

/* The body's pulse scaled to run from 0 to 1, which it does not when beats overlap. */
static double
get_share(Cuff *self, double time_s)
{
  gint64 slot = (gint64)(time_s / SLOT_S);

  if (slot != self->slot) {
    self->slot = slot;
    self->foot = INFINITY;
    self->peak = -INFINITY;
    for (int i = 0; i < RANGE_POINTS; i++) {
      double pulse = myaku_body_get_pulse(
          self->body, fmax((double)slot * SLOT_S - RANGE_S * i / RANGE_POINTS, 0));

      self->foot = fmin(self->foot, pulse);
      self->peak = fmax(self->peak, pulse);
    }
  }
  return (myaku_body_get_pulse(self->body, time_s) - self->foot) /
         fmax(self->peak - self->foot, LEAST_RANGE);
}

static double
sample(gpointer data, const MyakuChannel *channel, double time_s, double noise)
{
  Cuff *self = data;
  MyakuVitals vitals = myaku_vitals_at(self->script, time_s);
  double air_mmhg = get_air_mmhg(self->script, time_s);
  double blood_mmhg = vitals.diastolic_mmhg +
                      (vitals.systolic_mmhg - vitals.diastolic_mmhg) * get_share(self, time_s);
  double swell = get_volume(blood_mmhg - air_mmhg) - get_volume(vitals.diastolic_mmhg - air_mmhg);
  /* An empty cuff does not grip the arm. */
  double grip = MIN(air_mmhg / RELEASE_MMHG, 1);

  return (air_mmhg + NOISE_MMHG * self->script->noise * noise +
          grip *
              (MMHG_PER_VOLUME * swell + MOTION_MMHG * myaku_body_get_motion(self->body, time_s))) /
         MMHG_PER_COUNT;
}

const MyakuInstrument myaku_cuff_instrument = {.create = create, .sample = sample};
