/* Whatever is typed is a possible pressure, or is refused with a message. */
#include "analysis/pressure/reading.h"
#include "support/fuzz.h"

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  g_autofree char *text = size > 0 ? g_strndup((const char *)data, size) : g_strdup("");
  g_autoptr(GError) error = NULL;
  MyakuCuffReading reading;

  if (myaku_reading_parse(text, &reading, &error))
    g_assert_true(myaku_reading_check(reading.systolic_mmhg, reading.diastolic_mmhg, NULL));
  else
    g_assert_true(g_utf8_validate(error->message, -1, NULL));
  return 0;
}
