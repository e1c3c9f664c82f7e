/* The standard Heart Rate service: chest straps and armbands, which send beat intervals. */
#include <glib/gi18n-lib.h>
#include <math.h>

#include "sensors/drivers/gatt.h"

#define CONTACT_FLAG 0x02
#define SENSES_CONTACT_FLAG 0x04
#define ENERGY_FLAG 0x08
#define INTERVALS_FLAG 0x10
#define TICKS_PER_S 1024.0
/* Outside these an interval is a filler, not a beat. */
#define MIN_INTERVAL_S 0.1
#define MAX_INTERVAL_S 10.0
/* The newest beat is reported within a second or so, and is at most a slow beat old by then.
 * Intervals that add up to less than the time gone by have lost some of their number. */
#define MAX_LAG_S 2.0

typedef struct {
  MyakuArrivalClock clock;
  double last_beat_s;
  gboolean lost_contact;
} Strap;

static void
describe(MyakuDecoder *decoder)
{
  MyakuSetup *setup = myaku_decoder_new_setup(decoder);

  setup->intervals = MYAKU_INTERVALS_ECG;
  myaku_decoder_describe(decoder, setup);
}

/* The intervals themselves are the sample clock, so that they join without a seam. */
static void
put_intervals(MyakuDecoder *decoder, MyakuFields fields)
{
  Strap *self = decoder->state;
  double sum_s = 0;

  for (MyakuFields rest = fields; rest.size > 0;)
    sum_s += myaku_fields_take(&rest, 2) / TICKS_PER_S;
  if (self->lost_contact || self->clock.time_s - (self->last_beat_s + sum_s) > MAX_LAG_S)
    self->last_beat_s = fmax(self->clock.time_s - sum_s, self->last_beat_s + MAX_LAG_S);
  self->lost_contact = FALSE;
  while (fields.size > 0) {
    double interval_s = myaku_fields_take(&fields, 2) / TICKS_PER_S;

    if (interval_s < MIN_INTERVAL_S || interval_s > MAX_INTERVAL_S)
      continue;
    decoder->time_s = self->last_beat_s += interval_s;
    myaku_decoder_put_value(decoder, MYAKU_PACKET_INTERVAL, NULL, interval_s * 1000);
  }
  self->clock.time_s = fmax(self->clock.time_s, self->last_beat_s);
}

static void
decode(MyakuDecoder *decoder, const MyakuChunk *chunk)
{
  Strap *self = decoder->state;
  MyakuFields fields = {chunk->bytes, chunk->size};
  guint flags = myaku_fields_take(&fields, 1);
  guint rate_bpm = myaku_fields_take(&fields, flags & MYAKU_WIDE_RATE_FLAG ? 2 : 1);
  gboolean is_off = (flags & SENSES_CONTACT_FLAG) && !(flags & CONTACT_FLAG);

  myaku_fields_skip(&fields, flags & ENERGY_FLAG ? 2 : 0);
  if (fields.is_cut_off || ((flags & INTERVALS_FLAG) && (fields.size == 0 || fields.size % 2))) {
    myaku_decoder_count_error(decoder, chunk->size);
    return;
  }
  myaku_decoder_count_frame(decoder);
  if (!decoder->setup)
    describe(decoder);
  myaku_arrival_clock_advance(&self->clock, decoder);
  self->lost_contact |= is_off && self->last_beat_s > 0;
  if ((flags & INTERVALS_FLAG) && !is_off)
    put_intervals(decoder, fields);
  else if (self->last_beat_s == 0 || self->clock.time_s - self->last_beat_s > MAX_LAG_S)
    decoder->time_s = self->clock.time_s;
  myaku_decoder_put_state(decoder, MYAKU_STATE_LEAD_OFF, is_off);
  if (!is_off)
    myaku_decoder_put_reading(decoder, MYAKU_MEASURE_HEART_RATE, rate_bpm);
}

static void
reset(MyakuDecoder *decoder)
{
  *(Strap *)decoder->state = (Strap){0};
}

const MyakuDriver myaku_heart_rate_driver = {
    .name = "heart-rate",
    .label = N_("Bluetooth heart-rate strap"),
    .ble = {.service = MYAKU_UUID("180d"), .inputs = {MYAKU_UUID_HEART_RATE}},
    .state_size = sizeof(Strap),
    .decode = decode,
    .reset = reset,
};
