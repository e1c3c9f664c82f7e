/* Whatever is taken as a p table, or fitted to one, must give an SpO2 that never rises with p. */
#include <sys/mman.h>
#include <unistd.h>

#include "monitor/optics/p-file.h"
#include "support/fuzz.h"

static void
assert_falls(const GArray *table)
{
  double before = 100;

  for (int step = 0; step <= 10 * MYAKU_MAX_P; step++) {
    double spo2 = myaku_p_table_look_up(table, step / 10.0);

    g_assert_true(spo2 >= 0 && spo2 <= before + 1e-9);
    before = spo2;
  }
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  int file = memfd_create("p-file", 0);
  g_autofree char *path = g_strdup_printf("/proc/self/fd/%d", file);

  g_assert_cmpint(write(file, data, size), ==, size);

  g_autoptr(GArray) points = myaku_p_file_read(path, NULL);
  g_autoptr(GArray) fitted = points ? myaku_p_table_fit(points, NULL) : NULL;

  close(file);
  if (fitted)
    assert_falls(fitted);
  if (points && myaku_p_table_check(points, NULL))
    assert_falls(points);
  return 0;
}
