#include "sensors/devices/exchange.h"

#define OPEN_LOOK_MS 20

struct _MyakuExchange {
  GMainContext *context;
  GCancellable *cancellable;
  MyakuLink *link;
  MyakuChunkFunc received;
  gpointer user_data;
  GError *error;
};

static void
on_opened(gpointer user_data)
{
}

static void
on_received(const MyakuChunk *chunk, gpointer user_data)
{
  MyakuExchange *self = user_data;

  self->received(chunk, self->user_data);
}

static void
on_failed(const GError *error, gpointer user_data)
{
  ((MyakuExchange *)user_data)->error = g_error_copy(error);
}

MyakuExchange *
myaku_exchange_open(MyakuLink *link, MyakuChunkFunc received, gpointer user_data,
                    GCancellable *cancellable, GError **error)
{
  g_autoptr(MyakuExchange) self = g_new(MyakuExchange, 1);

  *self = (MyakuExchange){g_main_context_new(), cancellable, link, received, user_data};
  g_main_context_push_thread_default(self->context);
  myaku_link_open(link, &(MyakuLinkListener){on_opened, on_received, on_failed, self});
  g_main_context_pop_thread_default(self->context);
  while (!myaku_link_is_open(link))
    if (!myaku_exchange_wait(self, OPEN_LOOK_MS, error))
      return NULL;
  return g_steal_pointer(&self);
}

void
myaku_exchange_close(MyakuExchange *self)
{
  myaku_link_close(self->link);
  /* GDBus frees its subscriptions from the context. */
  while (g_main_context_iteration(self->context, FALSE))
    continue;
  g_main_context_unref(self->context);
  g_clear_error(&self->error);
  g_free(self);
}

MyakuLink *
myaku_exchange_get_link(MyakuExchange *self)
{
  return self->link;
}

static gboolean
on_timeout(gpointer user_data)
{
  return G_SOURCE_REMOVE;
}

gboolean
myaku_exchange_wait(MyakuExchange *self, guint duration_ms, GError **error)
{
  g_autoptr(GSource) timer = g_timeout_source_new(duration_ms);

  g_source_set_callback(timer, on_timeout, NULL, NULL);
  g_source_attach(timer, self->context);
  g_main_context_push_thread_default(self->context);
  while (!g_source_is_destroyed(timer) && !self->error)
    g_main_context_iteration(self->context, TRUE);
  g_main_context_pop_thread_default(self->context);
  g_source_destroy(timer);
  if (!self->error)
    return !g_cancellable_set_error_if_cancelled(self->cancellable, error);
  g_propagate_error(error, g_error_copy(self->error));
  return FALSE;
}
