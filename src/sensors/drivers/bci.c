#include "sensors/drivers/bci.h"

#define START_BIT 0x80
#define NO_SIGNAL_BIT 0x10 /* of byte 0 */
#define NO_FINGER_BIT 0x10 /* of byte 2, like the next two */
#define SEARCHING_BIT 0x20
#define HIGH_PULSE_BIT 0x40
#define INVALID_PULSE 255

gssize
myaku_bci_measure(const guint8 *bytes, gsize size)
{
  for (gsize i = 0; i < MIN(size, MYAKU_BCI_SIZE); i++)
    if ((bytes[i] & START_BIT) != (i == 0 ? START_BIT : 0))
      return MYAKU_FRAME_NONE;
  return size < MYAKU_BCI_SIZE ? MYAKU_FRAME_PARTIAL : MYAKU_BCI_SIZE;
}

MyakuOximeterPacket
myaku_bci_read(const guint8 *frame)
{
  return (MyakuOximeterPacket){
      .wave = frame[1],
      .pulse_bpm = (frame[2] & HIGH_PULSE_BIT) << 1 | frame[3],
      .spo2 = frame[4],
      .probe_off = (frame[0] & NO_SIGNAL_BIT) || (frame[2] & NO_FINGER_BIT),
      .searching = (frame[2] & SEARCHING_BIT) != 0,
  };
}

void
myaku_oximeter_packet_put(const MyakuOximeterPacket *self, MyakuDecoder *decoder)
{
  gboolean has_pulse = self->pulse_bpm != 0 && self->pulse_bpm != INVALID_PULSE;

  /* 0 marks an invalid wave, but beside a valid pulse it is only the bottom of the scale. */
  if (self->probe_off || (self->wave == 0 && !has_pulse))
    myaku_decoder_put_invalid(decoder, 0, 1);
  else
    myaku_decoder_put(decoder, 0, &self->wave, 1);
  myaku_decoder_put_state(decoder, MYAKU_STATE_PROBE_OFF, self->probe_off);
  if (self->probe_off || self->searching)
    return;
  if (has_pulse)
    myaku_decoder_put_reading(decoder, MYAKU_MEASURE_PULSE_RATE, self->pulse_bpm);
  myaku_decoder_put_reading(decoder, MYAKU_MEASURE_SPO2, self->spo2);
}
