#include "sensors/frames.h"

#include "sensors/drivers/myaku-line.h"

#define ADD(out, ...)                                                                              \
  g_byte_array_append(out, (guint8[]){__VA_ARGS__}, sizeof((guint8[]){__VA_ARGS__}))

gint32
frames_value(guint index)
{
  return (gint32)(1 + index % 97);
}

void
frames_add_lines(GByteArray *out, const char *format, ...)
{
  va_list arguments;

  va_start(arguments, format);
  g_autofree char *lines = g_strdup_vprintf(format, arguments);
  va_end(arguments);

  g_auto(GStrv) texts = g_strsplit(lines, "|", -1);

  for (char **text = texts; *text; text++) {
    g_autofree char *line = myaku_line_seal(*text);

    g_byte_array_append(out, (guint8 *)line, strlen(line));
  }
}

void
frames_myaku(GByteArray *out, guint index)
{
  frames_add_lines(out, "D 0 %u %d", index, frames_value(index));
  if (index % 2 == 0)
    frames_add_lines(out, "D 1 %u %d", index / 2, frames_value(index));
}

void
frames_lines(GByteArray *out, guint index)
{
  g_autofree char *line = g_strdup_printf("Signal %d\r\n", frames_value(index));

  g_byte_array_append(out, (guint8 *)line, strlen(line));
}

void
frames_healthypi_4(GByteArray *out, guint index)
{
  ADD(out, 0x0A, 0xFA, 20, 0, 2, frames_value(index), 0, 10, 0, 0x0A, 0xFA, 1, 0, 0x80, 0x38, 1, 0,
      0x42, 0x0E, 16, 98, 72, 80, 120, 0, 0, 0x0B);
}

void
frames_healthypi_5(GByteArray *out, guint index)
{
  ADD(out, 0x0A, 0xFA, 22, 0, 2, frames_value(index), 0, 0, 0, 10, 0, 0, 0, index % 2, 0xB8, 0x0B,
      0, 0, 0xA0, 0x0F, 0, 0, 0x42, 0x0E, 98, 72, 16, 0, 0x0B);
}

/* The CRC by long division, a bit at a time from the top. */
void
frames_bitalino(GByteArray *out, guint index)
{
  guint bits = (index % 16) << 20 | frames_value(index) << 2;
  guint rest = (bits & 0xFF) << 16 | (bits & 0xFF00) | bits >> 16;

  for (guint bit = 23; bit >= 4; bit--)
    if (rest >> bit & 1)
      rest ^= 0x13 << (bit - 4);
  ADD(out, bits & 0xFF, bits >> 8 & 0xFF, bits >> 16 | rest);
}

void
frames_bci(GByteArray *out, guint index)
{
  ADD(out, 0x86, frames_value(index), 0x07, 72, 98);
}

void
frames_contec(GByteArray *out, guint index)
{
  ADD(out, 0x01, 0xE0, 0x84, 0x80 | frames_value(index), 0x92, 0xBC, 0xE3, 0xFF, 0xFF);
}

void
frames_polar(GByteArray *out, guint index, guint count, double rate_hz)
{
  guint64 end_ns = GUINT64_TO_LE(599616000000000000 + (guint64)((index + count) / rate_hz * 1e9));

  ADD(out, 0);
  g_byte_array_append(out, (guint8 *)&end_ns, sizeof end_ns);
  ADD(out, 0);
  for (guint i = 0; i < count; i++)
    ADD(out, frames_value(index + i), 0, 0);
}
