/* How fast files are opened and read through, and that time but not memory grows with their size.
 */
#include <glib/gstdio.h>
#include <math.h>

#include "formats/open.h"
#include "support/support.h"

#define RATE_HZ 125
#define HOUR_ROWS (3600 * RATE_HZ)
#define MIN_TEXT_MB_PER_S 100
#define MAX_BINARY_NS 5
#define MAX_SLOWING 1.5
#define MAX_GROWTH_MB 2
#define N_TRIALS 3

typedef struct {
  double cpu_s;
  double memory_mb; /* at the end, with the file still open */
  gint64 n_samples;
} Cost;

static void
count_samples(const MyakuPacket *packet, gpointer user_data)
{
  ((Cost *)user_data)->n_samples += (gint64)packet->samples.count;
}

static Cost
measure(const char *path)
{
  Cost best = {.cpu_s = INFINITY};

  for (int i = 0; i < N_TRIALS; i++) {
    Cost cost = {.cpu_s = myaku_test_cpu_s()};
    g_autoptr(MyakuSource) source = myaku_open_file(path, NULL, NULL);

    g_assert_true(myaku_source_read(source, INFINITY, &(MyakuSink){count_samples, &cost}, NULL));
    cost.cpu_s = myaku_test_cpu_s() - cost.cpu_s;
    cost.memory_mb = myaku_test_memory_mb();
    best = cost.cpu_s < best.cpu_s ? cost : best;
  }
  return best;
}

/* A time column and three channels of five digits, as a bedside monitor's export has. */
static char *
write_table(int hours, double *size_mb)
{
  char *path = myaku_test_scratch_path("table.csv");
  FILE *file = g_fopen(path, "w");
  g_autoptr(GPtrArray) values = g_ptr_array_new_with_free_func(g_free);

  for (int i = 0; i < 9973; i++)
    g_ptr_array_add(values, g_strdup_printf("%.5g,%.5g,%.5g", sin(i * 0.01), 2 + sin(i * 0.06),
                                            pow(sin(i * 0.03), 8) - 0.1));
  g_assert_cmpint(fputs("Time [s],RESP,PLETH,II\n", file), >=, 0);
  for (int row = 0; row < hours * HOUR_ROWS; row++)
    g_assert_cmpint(fprintf(file, "%d.%03d,%s\n", row / RATE_HZ, row % RATE_HZ * 8,
                            (const char *)values->pdata[row % values->len]),
                    >, 0);
  *size_mb = (double)ftell(file) / 1e6;
  g_assert_no_errno(fclose(file));
  return path;
}

static void
bench_text(void)
{
  double hour_mb;
  double day_mb;
  g_autofree char *hour_path = write_table(1, &hour_mb);
  Cost hour = measure(hour_path);
  g_autofree char *day_path = write_table(24, &day_mb);
  Cost day = measure(day_path);

  g_test_message("1 h: %.0f MB at %.0f MB/s in %.1f MB of memory", hour_mb, hour_mb / hour.cpu_s,
                 hour.memory_mb);
  g_test_message("24 h: %.0f MB at %.0f MB/s in %.1f MB of memory", day_mb, day_mb / day.cpu_s,
                 day.memory_mb);
  g_assert_cmpint(day.n_samples, ==, 3 * 24 * HOUR_ROWS);
  g_assert_cmpfloat(day_mb / day.cpu_s, >=, MIN_TEXT_MB_PER_S);
  g_assert_cmpfloat(day.cpu_s / day_mb, <=, MAX_SLOWING * hour.cpu_s / hour_mb);
  g_assert_cmpfloat(day.memory_mb - hour.memory_mb, <=, MAX_GROWTH_MB);
}

static void
bench_binary(void)
{
  const gsize size = 48 << 20;
  g_autofree char *bytes = g_strnfill(size, '\x11');
  g_autofree char *edf_header =
      g_strdup_printf("0%167s01.01.2400.00.00%-52d%-8d%-8d%-4d%-96s%-8s%-8d%-8d%-8d%-88d%-40d", "",
                      512, -1, 1, 1, "ECG", "mV", -1, 1, -32768, 32767, 500);
  g_autofree char *signals = myaku_test_write_file("r.dat", bytes, size);
  g_autofree char *wfdb = myaku_test_write_file("r.hea", "r 2 360\nr.dat 212\nr.dat 212\n", -1);

  for (gsize i = 0; edf_header[i]; i++)
    bytes[i] = edf_header[i];

  g_autofree char *edf = myaku_test_write_file("r.edf", bytes, size);
  const char *const paths[] = {wfdb, edf};

  for (gsize i = 0; i < G_N_ELEMENTS(paths); i++) {
    Cost cost = measure(paths[i]);
    double sample_ns = cost.cpu_s * 1e9 / (double)cost.n_samples;

    g_test_message("%s: %.1f ns a sample", i == 0 ? "WFDB 212" : "EDF", sample_ns);
    g_assert_cmpfloat(sample_ns, <=, MAX_BINARY_NS);
  }
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/readers/text", bench_text);
  g_test_add_func("/readers/binary", bench_binary);
  return g_test_run();
}
