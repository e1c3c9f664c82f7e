/* The time and the peak memory of myaku-cli export, for an hour and for a day. */
#include <glib/gstdio.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include "report/exporting.h"

/* Time may grow this much faster than the length. */
#define SLACK 1.3
/* A shared processor changes its pace, so the hour is timed so often before and after the day. */
#define HOUR_RUNS 4
/* The beats of a day, as detected and as stored. */
#define BEAT_LISTS_MB 25

typedef struct {
  double cpu_s;
  double peak_mb;
} Cost;

static Cost
run_cli(const char *const *words)
{
  g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
  g_autofree char *db = myaku_test_scratch_path("clinic.db");
  struct rusage usage;
  GPid child;
  int status;

  g_strv_builder_add_many(builder, myaku_test_cli_path(), "--db", db, NULL);
  g_strv_builder_addv(builder, (const char **)words);

  g_auto(GStrv) argv = g_strv_builder_end(builder);

  g_assert_true(g_spawn_async(NULL, argv, NULL,
                              G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_STDOUT_TO_DEV_NULL |
                                  G_SPAWN_STDERR_TO_DEV_NULL,
                              NULL, NULL, &child, NULL));
  g_assert_cmpint(wait4(child, &status, 0, &usage), ==, child);
  g_assert_cmpint(status, ==, 0);
  return (Cost){(double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
                    (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / G_USEC_PER_SEC,
                (double)usage.ru_maxrss / 1000};
}

static Cost
run_export(const char *recording, const char *name)
{
  g_autofree char *path = myaku_test_scratch_path(name);
  Cost cost = run_cli((const char *[]){"export", "--recording", recording, "-o", path, NULL});

  g_assert_cmpint(g_unlink(path), ==, 0);
  return cost;
}

static void
add_hours(Cost *mean, const char *name)
{
  for (int i = 0; i < HOUR_RUNS; i++) {
    Cost cost = run_export("1", name);

    mean->cpu_s += cost.cpu_s / (2 * HOUR_RUNS);
    mean->peak_mb += cost.peak_mb / (2 * HOUR_RUNS);
  }
}

static void
bench_export(void)
{
  static const char *const names[] = {"out.pdf", "out.json", "out.bdf", "out.csv"};

  run_cli((const char *[]){"record", "--sensor", "sim:rest", "--seconds", "3600", "--fast",
                           "--summary", NULL});
  run_cli((const char *[]){"record", "--sensor", "sim:rest", "--seconds", "86400", "--fast",
                           "--summary", NULL});
  for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
    Cost hour = {0};

    add_hours(&hour, names[i]);

    Cost day = run_export("2", names[i]);

    add_hours(&hour, names[i]);
    g_test_message("%s: an hour %.2f s and %.0f MB; a day %.2f s and %.0f MB", names[i], hour.cpu_s,
                   hour.peak_mb, day.cpu_s, day.peak_mb);
    g_assert_cmpfloat(hour.cpu_s, <, 1);
    g_assert_cmpfloat(day.cpu_s, <, 24 * SLACK * hour.cpu_s);
    g_assert_cmpfloat(day.peak_mb, <, hour.peak_mb + BEAT_LISTS_MB);
  }
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/export/hour-and-day", bench_export);
  return g_test_run();
}
