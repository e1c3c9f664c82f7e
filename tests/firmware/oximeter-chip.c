#include "firmware/oximeter-chip.h"

#include <avr_twi.h>
#include <math.h>

#define BUS_ADDRESS 0x57
#define FULL_SCALE 0x3FFFF
#define RED_AND_INFRARED 3
/* Its oscillator is not the board's, and the sketch must not rely on it. */
#define CLOCK_ERROR 1.013

enum {
  WRITE_POINTER = 0x04,
  OVERFLOWS,
  READ_POINTER,
  FIFO_DATA,
  FIFO_CONFIG,
  MODE,
  CONVERSION,
  PART_ID = 0xFF
};

static void
store_light(OximeterChip *self, guint8 *bytes, gboolean infrared)
{
  double time_s = (double)self->avr->cycle / self->avr->frequency;
  double range = ldexp(0.5, self->registers[CONVERSION] >> 5 & 3);
  double current = self->registers[CHIP_RED_CURRENT + infrared];
  guint32 counts = (guint32)fmin(current * self->light(time_s, infrared) / range, FULL_SCALE);

  /* The bits above the eighteenth are not defined. */
  bytes[0] = counts >> 16 | 0xFC;
  bytes[1] = counts >> 8;
  bytes[2] = counts;
}

static void
convert(OximeterChip *self)
{
  guint8 *registers = self->registers;

  if (self->n_waiting == CHIP_FIFO_LENGTH) {
    registers[OVERFLOWS] = MIN(registers[OVERFLOWS] + 1, CHIP_FIFO_LENGTH - 1);
    return;
  }
  store_light(self, self->fifo[registers[WRITE_POINTER]], FALSE);
  store_light(self, self->fifo[registers[WRITE_POINTER]] + CHIP_SAMPLE_BYTES / 2, TRUE);
  registers[WRITE_POINTER] = (registers[WRITE_POINTER] + 1) % CHIP_FIFO_LENGTH;
  self->n_waiting++;
}

static avr_cycle_count_t
on_conversion_due(avr_t *avr, avr_cycle_count_t when, void *data)
{
  static const double rates_hz[] = {50, 100, 200, 400, 800, 1000, 1600, 3200};
  OximeterChip *self = data;
  double rate_hz = ldexp(rates_hz[self->registers[CONVERSION] >> 2 & 7],
                         -MIN(self->registers[FIFO_CONFIG] >> 5, 5));

  if (self->registers[MODE] == RED_AND_INFRARED)
    convert(self);
  return when + (avr_cycle_count_t)(avr->frequency / (rate_hz * CLOCK_ERROR));
}

static guint8
read_next(OximeterChip *self)
{
  guint8 *registers = self->registers;

  if (self->address != FIFO_DATA)
    return registers[self->address++];

  guint8 byte = self->fifo[registers[READ_POINTER]][self->n_bytes_read++];

  g_assert_cmpuint(self->n_waiting, >, 0);
  if (self->n_bytes_read == CHIP_SAMPLE_BYTES) {
    self->n_bytes_read = 0;
    self->n_waiting--;
    registers[READ_POINTER] = (registers[READ_POINTER] + 1) % CHIP_FIFO_LENGTH;
    registers[OVERFLOWS] = 0;
  }
  return byte;
}

static void
write_next(OximeterChip *self, guint8 byte)
{
  guint8 *registers = self->registers;
  guint8 address = self->address;

  self->address = self->expects_address ? byte : address + 1;
  if (!self->expects_address)
    registers[address] = byte;
  if (!self->expects_address && (address == WRITE_POINTER || address == READ_POINTER))
    self->n_waiting =
        (guint8)(registers[WRITE_POINTER] - registers[READ_POINTER]) % CHIP_FIFO_LENGTH;
  self->expects_address = FALSE;
}

static void
answer(OximeterChip *self, guint8 condition, guint8 address, guint8 byte)
{
  avr_raise_irq(avr_io_getirq(self->avr, AVR_IOCTL_TWI_GETIRQ(0), TWI_IRQ_INPUT),
                avr_twi_irq_msg(condition, address, byte));
}

static void
on_bus(avr_irq_t *irq, uint32_t value, void *data)
{
  OximeterChip *self = data;
  avr_twi_msg_t message = ((avr_twi_msg_irq_t){.u.v = value}).u.twi;

  if (message.msg & TWI_COND_STOP)
    self->selected = FALSE;
  if (message.msg & TWI_COND_START) {
    self->selected = message.addr >> 1 == BUS_ADDRESS && !self->unplugged;
    self->expects_address = TRUE;
  }
  if (!self->selected)
    return;
  if (message.msg & TWI_COND_WRITE)
    write_next(self, message.data);
  if (message.msg & (TWI_COND_START | TWI_COND_WRITE))
    answer(self, TWI_COND_ACK, message.addr, 1);
  if (message.msg & TWI_COND_READ)
    answer(self, TWI_COND_READ, message.addr, read_next(self));
}

void
oximeter_chip_reset(OximeterChip *self)
{
  memset(self->registers, 0, sizeof self->registers);
  self->registers[PART_ID] = 0x15;
  self->n_waiting = 0;
  self->n_bytes_read = 0;
}

void
oximeter_chip_attach(OximeterChip *self, avr_t *avr)
{
  self->avr = avr;
  oximeter_chip_reset(self);
  avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_TWI_GETIRQ(0), TWI_IRQ_OUTPUT), on_bus,
                          self);
  avr_cycle_timer_register(avr, 1, on_conversion_due, self);
}
