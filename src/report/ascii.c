#include "report/ascii.h"

char *
myaku_to_ascii(const char *text)
{
  g_autoptr(GString) plain = g_string_new(text);

  g_string_replace(plain, "µ", "u", 0);
  g_string_replace(plain, "μ", "u", 0);
  g_string_replace(plain, "°", "deg", 0);

  char *ascii = g_str_to_ascii(plain->str, "C");

  if (strchr(ascii, '?'))
    *ascii = '\0';
  for (char *at = ascii; *at; at++)
    if (!g_ascii_isprint(*at))
      *at = ' ';
  return g_strstrip(ascii);
}
