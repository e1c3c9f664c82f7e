/* The MAX30102 on the I²C bus, converting red and infrared light 400 times a second. */
#pragma once

#include <Arduino.h>

enum Led {
  RED,
  INFRARED,
  N_LEDS
};

const long LIGHT_MAX = 0x3FFFF;

/* All three return false if the chip does not answer. A step of current is 0.2 mA. */
bool max30102_begin(const uint8_t currents[N_LEDS]);
bool max30102_set_current(Led led, uint8_t current);
/* The mean of the conversions since the last call; also false if there were none, or too many. */
bool max30102_read(long light[N_LEDS]);
