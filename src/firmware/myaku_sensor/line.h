/* The lines of the Myaku sensor protocol: fields, then "*", a CRC and a line feed. */
#pragma once

#include <Arduino.h>

/* Print to it like to Serial; end() seals the line. */
class LineWriter : public Print
{
public:
  size_t write(uint8_t byte) override;
  void field(long value);
  void end();

private:
  uint16_t crc = 0xFFFF;
};

class LineReader
{
public:
  /* The next whole line with a good CRC, without it; NULL while there is none. */
  char *poll();

private:
  char *unseal();

  /* Longer than any line that this sensor understands. */
  char text[64];
  uint8_t length = 0;
  bool overflowed = false;
};
