#include "sensors/simulator/instrument.h"

#include <math.h>

#define MV_PER_COUNT 0.0025
#define MAX_COUNT 2047
#define NOISE_MV 0.008
#define MOTION_MV 0.05
/* What the whole body picks up, which the difference between electrodes cancels. */
#define COMMON_HUM_MV 0.8

typedef struct {
  const MyakuScript *script;
  MyakuBody *body;
} Electrodes;

static gpointer
create(const MyakuScript *script, MyakuBody *body, MyakuSetup *setup)
{
  guint count = (guint)script->n_electrodes;

  for (guint i = 0; i < count; i++) {
    MyakuRole role = count == 1 ? MYAKU_ROLE_ECG : MYAKU_ROLE_E1 + i;

    myaku_setup_add_channel(setup, &(MyakuChannel){
                                       .name = count == 1 ? "ECG" : myaku_role_to_name(role),
                                       .unit = "mV",
                                       .role = role,
                                       .rate_hz = script->ecg_hz,
                                       .scale = MV_PER_COUNT,
                                       .min = -MAX_COUNT - 1,
                                       .max = MAX_COUNT,
                                   });
  }
  return count > 0 ? g_memdup2(&(Electrodes){script, body}, sizeof(Electrodes)) : NULL;
}

static double
hum_at(const MyakuScript *script, double height_mv, double time_s)
{
  return height_mv > 0 ? height_mv * sin(2 * G_PI * script->mains_hz * time_s) : 0;
}

static double
sample(gpointer data, const MyakuChannel *channel, double time_s, double noise)
{
  Electrodes *self = data;
  const MyakuScript *script = self->script;

  /* An open input drifts to the amplifier's rail. */
  if (script->lead_off && myaku_script_in_episode(script, time_s))
    return MAX_COUNT;

  double mv = myaku_body_get_ecg_mv(self->body, time_s) + hum_at(script, script->hum_mv, time_s) +
              MOTION_MV * myaku_body_get_motion(self->body, time_s);

  if (channel->role != MYAKU_ROLE_ECG)
    mv = mv * (channel->role == MYAKU_ROLE_E1 ? 0.5 : -0.5) + hum_at(script, COMMON_HUM_MV, time_s);
  return (mv + NOISE_MV * script->noise * noise) / MV_PER_COUNT;
}

const MyakuInstrument myaku_electrodes_instrument = {.create = create, .sample = sample};
