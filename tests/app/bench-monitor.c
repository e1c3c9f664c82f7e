/* The live window as a user has it: the simulator recorded and analysed, and every page built. */
#include "app/harness.h"
#include "app/monitor/sweep.h"

#define SETTLING_S 6
#define WATCHED_S 15

typedef struct {
  MyakuSweep *sweep;
  gint64 started_us;
  double drawn_s;
  GArray *delays_ms;
} Watch;

static gint64 launched_us;

static double
seconds_since(gint64 then_us)
{
  return (double)(g_get_monotonic_time() - then_us) / G_USEC_PER_SEC;
}

/* The simulator runs in real time, so a sample is as old as the clock is ahead of it. Each frame is
 * judged by the oldest sample that it is the first to show. */
static void
on_painted(GdkFrameClock *clock, Watch *watch)
{
  double delay_ms = 1000 * (seconds_since(watch->started_us) - watch->drawn_s);

  if (myaku_sweep_get_drawn_s(watch->sweep) > watch->drawn_s)
    g_array_append_val(watch->delays_ms, delay_ms);
  watch->drawn_s = myaku_sweep_get_drawn_s(watch->sweep);
}

static int
compare(gconstpointer a, gconstpointer b)
{
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void
run_until(const Watch *watch, double time_s)
{
  while (seconds_since(watch->started_us) < time_s)
    g_main_context_iteration(NULL, TRUE);
}

static void
bench_monitor(void)
{
  MyakuWindow *window = myaku_test_window_new(NULL);
  double first_frame_s = seconds_since(launched_us), first_frame_cpu_s = myaku_test_cpu_s();
  GdkFrameClock *clock = gtk_widget_get_frame_clock(GTK_WIDGET(window));
  g_autoptr(GArray) delays_ms = g_array_new(FALSE, FALSE, sizeof(double));
  Watch watch = {.started_us = g_get_monotonic_time(), .delays_ms = delays_ms};

  myaku_workspace_start(myaku_window_get_workspace(window), "sim:rest");
  run_until(&watch, SETTLING_S);
  watch.sweep = myaku_test_find_type(window, MYAKU_TYPE_SWEEP);
  watch.drawn_s = myaku_sweep_get_drawn_s(watch.sweep);
  g_signal_connect(clock, "after-paint", G_CALLBACK(on_painted), &watch);

  double cpu_s = myaku_test_cpu_s();

  run_until(&watch, SETTLING_S + WATCHED_S);
  g_signal_handlers_disconnect_by_data(clock, &watch);
  g_array_sort(delays_ms, compare);

  double core_percent = 100 * (myaku_test_cpu_s() - cpu_s) / WATCHED_S;
  double frames_per_s = (double)delays_ms->len / WATCHED_S;
  double delay_ms = g_array_index(delays_ms, double, delays_ms->len * 95 / 100);

  g_test_message("First frame after %.2f s, of which %.2f s on the processor", first_frame_s,
                 first_frame_cpu_s);
  g_test_message("%.1f frames a second on %.1f%% of a core, in %.0f MB", frames_per_s, core_percent,
                 myaku_test_memory_mb());
  g_test_message("Sample to screen: median %.0f ms, 95%% within %.0f ms",
                 g_array_index(delays_ms, double, delays_ms->len / 2), delay_ms);
  g_assert_cmpfloat(first_frame_s, <, 1);
  g_assert_cmpfloat(frames_per_s, >, 57);
  g_assert_cmpfloat(core_percent, <, 15);
  g_assert_cmpfloat(myaku_test_memory_mb(), <, 150);
  g_assert_cmpfloat(delay_ms, <, 100);
  myaku_test_window_close(window);
}

int
main(int argc, char **argv)
{
  /* Loading the libraries came before this, and took the time that the processor has spent. */
  launched_us = g_get_monotonic_time() - (gint64)(myaku_test_cpu_s() * G_USEC_PER_SEC);
  myaku_test_app_init(&argc, &argv);
  g_test_add_func("/window/monitor", bench_monitor);
  return myaku_test_app_run();
}
