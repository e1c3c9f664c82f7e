/* `myaku-cli beats` on the MIT-BIH signal files joined into one record. */
#include <glib/gstdio.h>
#include <math.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include "core/beat.h"
#include "support/support.h"

/* Twice the speed of WFDB's gqrs, which takes 0.43 of the time of `gzip -1`. */
#define MOST_OF_GZIP 0.21
/* The quickest counts: on a shared processor the others mostly measure the neighbours. */
#define RUNS 9
/* At 200 a minute, in a list that grows by doubling. */
#define BEAT_LIST_MB_PER_HOUR (2 * 12000.0 * sizeof(MyakuBeat) / 1e6)
#define BYTES_PER_FRAME 3

typedef struct {
  double cpu_s;
  double memory_mb;
} Cost;

static Cost
run(const char *program, const char *option, const char *path)
{
  const char *argv[] = {program, option, path, NULL};
  Cost least = {INFINITY, INFINITY};

  for (int i = 0; i < RUNS; i++) {
    struct rusage usage;
    GPid pid;
    int status;

    g_assert_true(
        g_spawn_async(NULL, (char **)argv, NULL,
                      G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_STDOUT_TO_DEV_NULL,
                      NULL, NULL, &pid, NULL));
    g_assert_cmpint(wait4(pid, &status, 0, &usage), ==, pid);
    g_assert_cmpint(status, ==, 0);
    least.cpu_s =
        fmin(least.cpu_s, (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
                              (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6);
    least.memory_mb = fmin(least.memory_mb, (double)usage.ru_maxrss / 1024);
  }
  return least;
}

/* Writes NAME.dat, and returns the path of NAME.hea. */
static char *
join_records(const char *folder, const char *name, guint hours)
{
  g_autofree char *data_name = g_strconcat(name, ".dat", NULL);
  g_autofree char *header_name = g_strconcat(name, ".hea", NULL);
  g_autofree char *data_path = myaku_test_scratch_path(data_name);
  FILE *joined = g_fopen(data_path, "wbe");
  gsize total = 0;
  guint count = 0;

  g_assert_nonnull(joined);
  for (int record = 100; record < 235 && count < 2 * hours; record++) {
    g_autofree char *path = g_strdup_printf("%s/%d.dat", folder, record);
    g_autofree char *bytes = NULL;
    gsize length;

    if (g_file_get_contents(path, &bytes, &length, NULL)) {
      total += fwrite(bytes, 1, length, joined);
      count++;
    }
  }
  g_assert_cmpint(fclose(joined), ==, 0);
  g_assert_cmpuint(count, ==, 2 * hours);

  g_autofree char *header =
      g_strdup_printf("%s 2 360 %zu\n%s 212 200 11 1024\n%s 212 200 11 1024\n", name,
                      total / BYTES_PER_FRAME, data_name, data_name);

  return myaku_test_write_file(header_name, header, -1);
}

static void
bench_twelve_hours(void)
{
  g_autofree char *folder = myaku_test_data_path("mitdb");

  if (!folder)
    return;

  g_autofree char *hour_path = join_records(folder, "hour", 1);
  g_autofree char *day_path = join_records(folder, "day", 12);
  g_autofree char *data_path = myaku_test_scratch_path("day.dat");
  Cost hour = run(myaku_test_cli_path(), "beats", hour_path);
  Cost day = run(myaku_test_cli_path(), "beats", day_path);
  Cost gzip = run("gzip", "-1c", data_path);

  g_test_message("12 hours: %.3f s, which is %.3f of gzip -1", day.cpu_s, day.cpu_s / gzip.cpu_s);
  g_test_message("memory: %.1f MB for 1 hour, %.1f MB for 12", hour.memory_mb, day.memory_mb);
  g_assert_cmpfloat(day.cpu_s / gzip.cpu_s, <=, MOST_OF_GZIP);
  g_assert_cmpfloat(day.memory_mb - hour.memory_mb, <, 11 * BEAT_LIST_MB_PER_HOUR);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/beats/twelve-hours", bench_twelve_hours);
  return g_test_run();
}
