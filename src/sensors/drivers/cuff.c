/* The standard Blood Pressure service. Nothing here starts the cuff: someone presses its button. */
#include <glib/gi18n-lib.h>

#include "sensors/drivers/gatt.h"

#define KILOPASCAL_FLAG 0x01
#define TIME_FLAG 0x02
#define PULSE_FLAG 0x04
#define USER_FLAG 0x08
#define STATUS_FLAG 0x10

#define MOVED_BIT 0x01
#define LOOSE_BIT 0x02
#define IRREGULAR_BIT 0x04
#define UNKNOWN_USER 255
#define MMHG_PER_KPA 7.50062

#define MIN_MMHG 10
#define MAX_MMHG 350
#define MIN_PULSE_BPM 15
#define MAX_PULSE_BPM 300

static gboolean
is_pulse(double pulse_bpm)
{
  return pulse_bpm >= MIN_PULSE_BPM && pulse_bpm <= MAX_PULSE_BPM;
}

/* Some Beurer cuffs swap the bytes of pulse and status, and send a user without flagging one. The
 * extra byte and a pulse that makes sense only when swapped give them away, whatever their name. */
static gboolean
has_beurer_tail(guint flags, MyakuFields tail)
{
  if ((flags & (PULSE_FLAG | USER_FLAG)) != PULSE_FLAG ||
      tail.size != (flags & STATUS_FLAG ? 5 : 3) || tail.bytes[0] != 0)
    return FALSE;
  return !is_pulse(myaku_fields_take_sfloat(&tail));
}

static void
read_tail(MyakuFields *fields, guint flags, MyakuCuffReading *reading)
{
  gboolean is_beurer = has_beurer_tail(flags, *fields);
  guint16 status = 0;

  if (flags & PULSE_FLAG)
    reading->pulse_bpm =
        is_beurer ? myaku_fields_take(fields, 2) >> 8 : myaku_fields_take_sfloat(fields);
  if (!is_pulse(reading->pulse_bpm))
    reading->pulse_bpm = 0;
  if ((flags & USER_FLAG) || is_beurer) {
    reading->user = myaku_fields_take(fields, 1);
    reading->has_user = reading->user != UNKNOWN_USER;
  }
  if (flags & STATUS_FLAG)
    status = myaku_fields_take(fields, 2);
  if (is_beurer)
    status = GUINT16_SWAP_LE_BE(status);
  reading->moved = (status & MOVED_BIT) != 0;
  reading->loose_cuff = (status & LOOSE_BIT) != 0;
  reading->irregular_pulse = (status & IRREGULAR_BIT) != 0;
}

static gboolean
read_reading(const MyakuChunk *chunk, MyakuCuffReading *reading)
{
  MyakuFields fields = {chunk->bytes, chunk->size};
  guint flags = myaku_fields_take(&fields, 1);
  double unit_mmhg = flags & KILOPASCAL_FLAG ? MMHG_PER_KPA : 1;

  reading->systolic_mmhg = myaku_fields_take_sfloat(&fields) * unit_mmhg;
  reading->diastolic_mmhg = myaku_fields_take_sfloat(&fields) * unit_mmhg;
  reading->mean_mmhg = myaku_fields_take_sfloat(&fields) * unit_mmhg;
  if (!(reading->mean_mmhg >= reading->diastolic_mmhg &&
        reading->mean_mmhg <= reading->systolic_mmhg))
    reading->mean_mmhg = 0;
  if (flags & TIME_FLAG)
    reading->taken_unix_s = myaku_fields_take_date_time(&fields);
  read_tail(&fields, flags, reading);
  return !fields.is_cut_off && reading->diastolic_mmhg >= MIN_MMHG &&
         reading->systolic_mmhg > reading->diastolic_mmhg && reading->systolic_mmhg <= MAX_MMHG;
}

static void
start(MyakuDecoder *decoder)
{
  if (!decoder->setup)
    myaku_decoder_describe_channels(decoder, NULL, 0);
}

static void
decode(MyakuDecoder *decoder, const MyakuChunk *chunk)
{
  MyakuCuffReading reading = {0};

  if (!read_reading(chunk, &reading)) {
    myaku_decoder_count_error(decoder, chunk->size);
    return;
  }
  myaku_decoder_count_frame(decoder);
  start(decoder);
  decoder->host.received(&(MyakuPacket){.kind = MYAKU_PACKET_CUFF, .cuff = &reading},
                         decoder->host.user_data);
}

const MyakuDriver myaku_cuff_driver = {
    .name = "cuff",
    .label = N_("Bluetooth blood-pressure cuff"),
    .ble = {.service = MYAKU_UUID("1810"), .inputs = {MYAKU_UUID("2a35")}, .bonds = TRUE},
    .waiting_hint = N_("Waiting for a reading. Press the cuff’s button."),
    .decode = decode,
    .start = start,
};
