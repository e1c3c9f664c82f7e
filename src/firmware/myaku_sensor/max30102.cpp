#include "max30102.h"

#include <Wire.h>

enum Register : uint8_t {
  FIFO_WRITE_POINTER = 0x04,
  FIFO_OVERFLOWS = 0x05,
  FIFO_READ_POINTER = 0x06,
  FIFO_DATA = 0x07,
  FIFO_CONFIG = 0x08,
  MODE_CONFIG = 0x09,
  SPO2_CONFIG = 0x0A,
  RED_CURRENT = 0x0C,
  PART_ID = 0xFF,
};

static const uint8_t ADDRESS = 0x57;
static const uint8_t EXPECTED_PART = 0x15;
static const uint8_t FIFO_LENGTH = 32;
static const uint8_t NO_AVERAGING = 0x00;
static const uint8_t RED_AND_INFRARED = 0x03;
/* 4096 nA full scale, 400 conversions a second, 18 bits. */
static const uint8_t CONVERSION = 1 << 5 | 3 << 2 | 3;
static const uint8_t BYTES_PER_LED = 3;
/* Twice what gathers between two calls. Older conversions belong to a time that has passed. */
static const uint8_t MAX_WAITING = 8;
static const uint32_t BUS_HZ = 400000;
static const uint32_t BUS_TIMEOUT_US = 3000;

static bool
write_register(uint8_t address, uint8_t value)
{
  Wire.beginTransmission(ADDRESS);
  Wire.write(address);
  Wire.write(value);
  return Wire.endTransmission() == 0;
}

static bool
read_registers(uint8_t address, uint8_t *values, uint8_t count)
{
  Wire.beginTransmission(ADDRESS);
  Wire.write(address);
  return Wire.endTransmission(false) == 0 && Wire.requestFrom(ADDRESS, count) == count &&
         Wire.readBytes(values, count) == count;
}

static bool
empty_fifo()
{
  return write_register(FIFO_WRITE_POINTER, 0) && write_register(FIFO_OVERFLOWS, 0) &&
         write_register(FIFO_READ_POINTER, 0);
}

bool
max30102_begin(const uint8_t currents[N_LEDS])
{
  uint8_t part;

  Wire.begin();
  Wire.setClock(BUS_HZ);
  /* Without it, a loose wire would stop the sketch for ever. */
  Wire.setWireTimeout(BUS_TIMEOUT_US, true);
  return read_registers(PART_ID, &part, 1) && part == EXPECTED_PART &&
         write_register(FIFO_CONFIG, NO_AVERAGING) && write_register(SPO2_CONFIG, CONVERSION) &&
         max30102_set_current(RED, currents[RED]) &&
         max30102_set_current(INFRARED, currents[INFRARED]) &&
         write_register(MODE_CONFIG, RED_AND_INFRARED) && empty_fifo();
}

bool
max30102_set_current(Led led, uint8_t current)
{
  return write_register(RED_CURRENT + led, current);
}

bool
max30102_read(long light[N_LEDS])
{
  struct {
    uint8_t write, overflows, read;
  } fifo;

  if (!read_registers(FIFO_WRITE_POINTER, &fifo.write, sizeof fifo))
    return false;

  uint8_t count = (uint8_t)(fifo.write - fifo.read) % FIFO_LENGTH;

  if (fifo.overflows > 0 || count > MAX_WAITING) {
    empty_fifo();
    return false;
  }
  light[RED] = light[INFRARED] = 0;
  for (uint8_t i = 0; i < count; i++) {
    uint8_t bytes[N_LEDS][BYTES_PER_LED];

    if (!read_registers(FIFO_DATA, bytes[0], sizeof bytes))
      return false;
    for (uint8_t led = 0; led < N_LEDS; led++)
      light[led] +=
          ((long)bytes[led][0] << 16 | (long)bytes[led][1] << 8 | bytes[led][2]) & LIGHT_MAX;
  }
  for (uint8_t led = 0; led < N_LEDS && count > 0; led++)
    light[led] = (light[led] + count / 2) / count;
  return count > 0;
}
