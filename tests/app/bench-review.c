/* Opens a day's recording in the review, and pans through it at each zoom. */
#include "app/harness.h"
#include "app/records/review-view.h"
#include "support/clinic.h"

#define DAY_S 86400
#define N_FRAMES 90
#define PAN_PX 12

static void
paint_frame(GtkWidget *widget)
{
  GdkFrameClock *clock = gtk_widget_get_frame_clock(widget);

  for (gint64 frame = gdk_frame_clock_get_frame_counter(clock);
       gdk_frame_clock_get_frame_counter(clock) == frame;)
    g_main_context_iteration(NULL, TRUE);
}

static double
seconds_since(gint64 then_us)
{
  return (double)(g_get_monotonic_time() - then_us) / G_USEC_PER_SEC;
}

static void
pan(GtkWidget *review, MyakuTape *tape)
{
  double cpu_s = myaku_test_cpu_s();
  gint64 started_us = g_get_monotonic_time();

  for (int frame = 0; frame < N_FRAMES; frame++) {
    myaku_tape_pan(tape, tape->from_s + PAN_PX / tape->px_per_s);
    paint_frame(review);
  }

  double frame_ms = 1000 * (myaku_test_cpu_s() - cpu_s) / N_FRAMES;

  g_test_message("%.0f s in view: %.1f frames a second, %.1f ms of CPU each",
                 myaku_tape_get_span_s(tape), N_FRAMES / seconds_since(started_us), frame_ms);
  if (frame_ms > 1000.0 / 60)
    g_test_fail();
}

static void
bench_review(void)
{
  g_autoptr(MyakuStore) store = myaku_test_store_new();

  myaku_test_record(store, "sim:rest,ectopy=0.01", 0, DAY_S);

  MyakuWindow *window = myaku_test_window_new(store);

  g_action_group_activate_action(G_ACTION_GROUP(window), "page", g_variant_new_string("records"));
  paint_frame(GTK_WIDGET(window));

  gint64 clicked_us = g_get_monotonic_time();

  myaku_test_click(window, "Review");
  paint_frame(GTK_WIDGET(window));
  g_test_message("A day opens in %.3f s", seconds_since(clicked_us));
  g_assert_cmpfloat(seconds_since(clicked_us), <, 0.5);

  GtkWidget *review = myaku_test_find_type(window, MYAKU_TYPE_REVIEW_VIEW);
  MyakuTape *tape = myaku_review_view_get_tape(MYAKU_REVIEW_VIEW(review));

  while (myaku_tape_get_span_s(tape) < DAY_S - 1) {
    pan(review, tape);
    myaku_tape_zoom(tape, tape->px_per_s / 2, tape->from_s);
  }
  myaku_test_window_close(window);
}

int
main(int argc, char **argv)
{
  myaku_test_app_init(&argc, &argv);
  g_test_add_func("/window/review", bench_review);
  return myaku_test_app_run();
}
