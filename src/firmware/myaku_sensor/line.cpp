#include "line.h"

#include <util/crc16.h>

static const uint16_t CRC_START = 0xFFFF;
static const uint8_t CRC_DIGITS = 4;

size_t
LineWriter::write(uint8_t byte)
{
  crc = _crc_xmodem_update(crc, byte);
  return Serial.write(byte);
}

void
LineWriter::field(long value)
{
  char digits[sizeof "-2147483648"];

  write(' ');
  print(ltoa(value, digits, 10));
}

void
LineWriter::end()
{
  Serial.write('*');
  for (int8_t shift = 12; shift >= 0; shift -= 4)
    Serial.write("0123456789ABCDEF"[(crc >> shift) & 0xF]);
  Serial.write('\n');
  crc = CRC_START;
}

char *
LineReader::unseal()
{
  char *star = strrchr(text, '*');
  char *end;
  uint16_t crc = CRC_START;

  if (!star)
    return NULL;
  for (const char *at = text; at < star; at++)
    crc = _crc_xmodem_update(crc, *at);
  *star = '\0';
  return strtoul(star + 1, &end, 16) == crc && end == star + 1 + CRC_DIGITS ? text : NULL;
}

char *
LineReader::poll()
{
  while (Serial.available()) {
    char byte = Serial.read();

    if (byte != '\n') {
      overflowed |= length == sizeof text - 1;
      if (!overflowed)
        text[length++] = byte;
      continue;
    }
    text[length] = '\0';

    char *line = overflowed ? NULL : unseal();

    length = 0;
    overflowed = false;
    if (line)
      return line;
  }
  return NULL;
}
