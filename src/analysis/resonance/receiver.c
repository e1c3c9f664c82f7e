#include "analysis/resonance/receiver.h"

#include <math.h>

/* The channels may arrive this far apart, which is more than the longest step. */
#define SKEW_S 10.0
/* Slower channels cannot show a pulse, and faster ones are no sensor of this kind. */
#define MIN_RATE_HZ 20.0
#define MAX_RATE_HZ 10000.0

#define LEAST_COSINE 0.3

#define SLOT(role) ((role)-MYAKU_ROLE_RF_AMPLITUDE)

/* Blood absorbs the wave: less passes through, and more comes back. */
static const struct {
  MyakuRole outgoing;
  MyakuRole incoming; /* MYAKU_ROLE_OTHER for no ratio */
  double sign;
} quantities[MYAKU_N_QUANTITIES] = {
    [MYAKU_QUANTITY_AMPLITUDE] = {MYAKU_ROLE_RF_AMPLITUDE, MYAKU_ROLE_OTHER, -1},
    [MYAKU_QUANTITY_S11] = {MYAKU_ROLE_RF_B1, MYAKU_ROLE_RF_A1, 1},
    [MYAKU_QUANTITY_S21] = {MYAKU_ROLE_RF_B2, MYAKU_ROLE_RF_A1, -1},
    [MYAKU_QUANTITY_S12] = {MYAKU_ROLE_RF_B1, MYAKU_ROLE_RF_A2, -1},
    [MYAKU_QUANTITY_S22] = {MYAKU_ROLE_RF_B2, MYAKU_ROLE_RF_A2, 1},
};

static gboolean
has(const MyakuReceiver *self, MyakuRole role)
{
  return role == MYAKU_ROLE_OTHER || self->channels[SLOT(role)] >= 0;
}

gboolean
myaku_receiver_gives(const MyakuReceiver *self, MyakuQuantity quantity)
{
  return has(self, quantities[quantity].outgoing) && has(self, quantities[quantity].incoming);
}

gboolean
myaku_receiver_gives_phase(const MyakuReceiver *self)
{
  return has(self, MYAKU_ROLE_RF_PHASE);
}

gboolean
myaku_receiver_init(MyakuReceiver *self, const MyakuSetup *setup)
{
  gboolean any = FALSE;

  *self = (MyakuReceiver){.setup = setup, .radians_per_unit = G_PI / 180};
  for (int slot = 0; slot < MYAKU_N_RF_ROLES; slot++) {
    int number = myaku_setup_find_role(setup, MYAKU_ROLE_RF_AMPLITUDE + slot);
    const MyakuChannel *channel = number >= 0 ? &setup->channels[number] : NULL;

    if (channel && !self->clock && channel->rate_hz >= MIN_RATE_HZ &&
        channel->rate_hz <= MAX_RATE_HZ)
      self->clock = channel;
    self->channels[slot] =
        channel && self->clock && channel->rate_hz == self->clock->rate_hz ? number : -1;
    if (channel && channel->role == MYAKU_ROLE_RF_PHASE && g_str_equal(channel->unit, "rad"))
      self->radians_per_unit = 1;
  }
  for (MyakuQuantity quantity = 0; quantity < MYAKU_N_QUANTITIES; quantity++)
    any |= myaku_receiver_gives(self, quantity);
  if (!any || !self->clock)
    return FALSE;
  for (int slot = 0; slot < MYAKU_N_RF_ROLES; slot++)
    if (self->channels[slot] >= 0)
      myaku_ring_init(&self->rings[slot], (gsize)(SKEW_S * self->clock->rate_hz));
  return TRUE;
}

void
myaku_receiver_clear(MyakuReceiver *self)
{
  for (int slot = 0; slot < MYAKU_N_RF_ROLES; slot++)
    myaku_ring_clear(&self->rings[slot]);
}

void
myaku_receiver_take(MyakuReceiver *self, const MyakuSamples *samples)
{
  const MyakuChannel *channel = &self->setup->channels[samples->channel];

  for (int slot = 0; slot < MYAKU_N_RF_ROLES; slot++) {
    MyakuRing *ring = &self->rings[slot];

    if (self->channels[slot] != (int)samples->channel)
      continue;
    if (samples->index - ring->end > ring->mask)
      myaku_ring_restart(ring, samples->index);
    while (ring->end < samples->index)
      myaku_ring_push(ring, NAN);
    for (gsize i = 0; i < samples->count; i++)
      myaku_ring_push(ring, myaku_channel_physical(channel, samples->values[i]));
  }
}

static double
get_value(const MyakuReceiver *self, MyakuRole role, gint64 index)
{
  return role == MYAKU_ROLE_OTHER ? 1 : myaku_ring_at(&self->rings[SLOT(role)], index);
}

gboolean
myaku_receiver_read(MyakuReceiver *self, MyakuQuantity quantity, MyakuRadioReading *reading)
{
  /* Without a channel of its own for the amplitude, the wave that comes out stands in. */
  MyakuRole roles[] = {
      quantities[quantity].outgoing,
      quantities[quantity].incoming,
      has(self, MYAKU_ROLE_RF_AMPLITUDE) ? MYAKU_ROLE_RF_AMPLITUDE
      : has(self, MYAKU_ROLE_RF_B2)      ? MYAKU_ROLE_RF_B2
                                         : MYAKU_ROLE_RF_B1,
      has(self, MYAKU_ROLE_RF_PHASE) ? MYAKU_ROLE_RF_PHASE : MYAKU_ROLE_OTHER,
  };
  gint64 end = G_MAXINT64;

  for (gsize i = 0; i < G_N_ELEMENTS(roles); i++) {
    if (roles[i] != MYAKU_ROLE_OTHER) {
      self->next_index = MAX(self->next_index, myaku_ring_get_start(&self->rings[SLOT(roles[i])]));
      end = MIN(end, self->rings[SLOT(roles[i])].end);
    }
  }
  while (self->next_index < end) {
    gint64 index = self->next_index++;
    double ratio = fabs(get_value(self, roles[0], index) / get_value(self, roles[1], index));
    double phase = roles[3] == MYAKU_ROLE_OTHER
                       ? 0
                       : get_value(self, roles[3], index) * self->radians_per_unit;

    /* What passes a resonator falls with the cosine of the phase. To undo that keeps drift and
     * steering out of the pulse. */
    if (quantities[quantity].sign < 0)
      ratio /= MAX(cos(phase), LEAST_COSINE);

    *reading = (MyakuRadioReading){
        .index = index,
        .amplitude = fabs(get_value(self, roles[2], index)),
        .phase_rad = remainder(phase, 2 * G_PI),
        .blood = isnormal(ratio) ? quantities[quantity].sign * log(ratio) : NAN,
    };
    if (!isnan(reading->amplitude + phase))
      return TRUE;
  }
  return FALSE;
}
