#include "monitor/mailbox.h"

#define READY_NOW 0
#define READY_NEVER (-1)

struct _MyakuMailbox {
  GSource source;
  GAsyncQueue *letters;
  MyakuMailFunc arrived;
  gpointer user_data;
};

void
myaku_letter_free(MyakuLetter *letter)
{
  g_free(letter->text);
  g_clear_pointer(&letter->value, g_variant_unref);
  g_clear_pointer(&letter->packet, myaku_packet_free);
  g_clear_pointer(&letter->setup, myaku_setup_unref);
  g_clear_pointer(&letter->results, myaku_results_unref);
  g_free(letter);
}

static gboolean
dispatch(GSource *source, GSourceFunc callback, gpointer user_data)
{
  MyakuMailbox *self = (MyakuMailbox *)source;

  g_source_set_ready_time(source, READY_NEVER);
  self->arrived(self->user_data);
  return G_SOURCE_CONTINUE;
}

static void
finalize(GSource *source)
{
  g_async_queue_unref(((MyakuMailbox *)source)->letters);
}

MyakuMailbox *
myaku_mailbox_new(GMainContext *context, MyakuMailFunc arrived, gpointer user_data)
{
  static GSourceFuncs functions = {.dispatch = dispatch, .finalize = finalize};
  MyakuMailbox *self = (MyakuMailbox *)g_source_new(&functions, sizeof *self);

  self->letters = g_async_queue_new_full((GDestroyNotify)myaku_letter_free);
  self->arrived = arrived;
  self->user_data = user_data;
  g_source_attach(&self->source, context);
  return self;
}

void
myaku_mailbox_free(MyakuMailbox *self)
{
  g_source_destroy(&self->source);
  g_source_unref(&self->source);
}

void
myaku_mailbox_post(MyakuMailbox *self, MyakuLetter letter)
{
  g_async_queue_push(self->letters, g_memdup2(&letter, sizeof letter));
  g_source_set_ready_time(&self->source, READY_NOW);
}

MyakuLetter *
myaku_mailbox_take(MyakuMailbox *self)
{
  return g_async_queue_try_pop(self->letters);
}

guint
myaku_mailbox_count(MyakuMailbox *self)
{
  return (guint)g_async_queue_length(self->letters);
}
