#include "cli/progress.h"

#include <glib-unix.h>

#define LOOK_EVERY_US 100000
/* Work that is over sooner needs no percentage. */
#define QUIET_US 500000
#define CLEAR_LINE "\r\033[K"

struct _MyakuCliProgress {
  MyakuProgress progress;
  GMainContext *signals;
  gint64 started_us;
  gint64 looked_us;
  gboolean shown;
};

static gboolean
on_signal(gpointer cancellable)
{
  g_cancellable_cancel(cancellable);
  return G_SOURCE_REMOVE;
}

static void
report(double fraction, gpointer user_data)
{
  MyakuCliProgress *self = user_data;
  gint64 now_us = g_get_monotonic_time();

  if (now_us - self->looked_us < LOOK_EVERY_US)
    return;
  self->looked_us = now_us;
  g_main_context_iteration(self->signals, FALSE);
  if (now_us - self->started_us > QUIET_US && isatty(STDERR_FILENO)) {
    g_printerr(CLEAR_LINE "%3.0f%%", fraction * 100);
    self->shown = TRUE;
  }
}

MyakuCliProgress *
myaku_cli_progress_new(void)
{
  static const int numbers[] = {SIGINT, SIGTERM};
  MyakuCliProgress *self = g_new0(MyakuCliProgress, 1);

  self->progress = (MyakuProgress){g_cancellable_new(), report, self};
  self->signals = g_main_context_new();
  self->started_us = g_get_monotonic_time();
  for (gsize i = 0; i < G_N_ELEMENTS(numbers); i++) {
    g_autoptr(GSource) source = g_unix_signal_source_new(numbers[i]);

    g_source_set_callback(source, on_signal, self->progress.cancellable, NULL);
    g_source_attach(source, self->signals);
  }
  return self;
}

const MyakuProgress *
myaku_cli_progress_get(MyakuCliProgress *self)
{
  return &self->progress;
}

void
myaku_cli_progress_free(MyakuCliProgress *self)
{
  if (self->shown)
    g_printerr(CLEAR_LINE);
  g_main_context_unref(self->signals);
  g_object_unref(self->progress.cancellable);
  g_free(self);
}
