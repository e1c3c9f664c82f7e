#include "sensors/links/link.h"

#include <glib-unix.h>

#include "core/error.h"

#define READ_SIZE 16384

typedef struct {
  MyakuLinkListener listener;
  char *identity;
  GCancellable *cancellable;
  GThread *connector;
  GSource *news; /* made ready, from any thread, when connecting has ended or the link fails */
  GError *error; /* the first failure; set atomically */
  GSource *watch;
  char *farewell;
  gboolean is_open;
  gboolean is_over;
} MyakuLinkPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(MyakuLink, myaku_link, G_TYPE_OBJECT)

static MyakuLinkPrivate *
private_of(gpointer self)
{
  return myaku_link_get_instance_private(self);
}

static void
drop_source(GSource *source)
{
  g_source_destroy(source);
  g_source_unref(source);
}

static gpointer
run_connector(gpointer self)
{
  GError *error = NULL;

  if (MYAKU_LINK_GET_CLASS(self)->connect(self, private_of(self)->cancellable, &error))
    g_source_set_ready_time(private_of(self)->news, 0);
  else
    myaku_link_fail(self, error);
  return NULL;
}

static gboolean
on_news(gpointer user_data)
{
  g_autoptr(MyakuLink) self = g_object_ref(user_data);
  MyakuLinkPrivate *priv = private_of(self);
  const GError *error = g_atomic_pointer_get(&priv->error);

  if (priv->is_over)
    return G_SOURCE_CONTINUE;
  if (error) {
    priv->is_open = FALSE;
    priv->is_over = TRUE;
    priv->listener.failed(error, priv->listener.user_data);
  } else if (!priv->is_open) {
    g_clear_pointer(&priv->connector, g_thread_join);
    priv->is_open = TRUE;
    MYAKU_LINK_GET_CLASS(self)->attach(self);
    priv->listener.opened(priv->listener.user_data);
  }
  return G_SOURCE_CONTINUE;
}

static gboolean
dispatch_news(GSource *source, GSourceFunc callback, gpointer user_data)
{
  g_source_set_ready_time(source, -1);
  return callback(user_data);
}

/* A terminal that was hung up reads as empty for ever, so the poll's verdict counts too. */
static gboolean
on_readable(int fd, GIOCondition condition, gpointer user_data)
{
  g_autoptr(MyakuLink) self = g_object_ref(user_data);
  guint8 bytes[READ_SIZE];
  gssize size = read(fd, bytes, sizeof bytes);

  if (size > 0) {
    myaku_link_deliver(self, &(MyakuChunk){bytes, size});
    return G_SOURCE_CONTINUE;
  }
  if (size < 0 && (errno == EAGAIN || errno == EINTR) && !(condition & (G_IO_HUP | G_IO_ERR)))
    return G_SOURCE_CONTINUE;
  myaku_link_fail(self,
                  g_error_new_literal(MYAKU_ERROR, MYAKU_ERROR_FAILED, private_of(self)->farewell));
  return G_SOURCE_REMOVE;
}

static void
myaku_link_finalize(GObject *object)
{
  MyakuLinkPrivate *priv = private_of(object);

  g_object_unref(priv->cancellable);
  g_clear_error(&priv->error);
  g_free(priv->identity);
  g_free(priv->farewell);
  G_OBJECT_CLASS(myaku_link_parent_class)->finalize(object);
}

static void
myaku_link_class_init(MyakuLinkClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = myaku_link_finalize;
}

static void
myaku_link_init(MyakuLink *self)
{
  private_of(self)->cancellable = g_cancellable_new();
}

void
myaku_link_open(MyakuLink *self, const MyakuLinkListener *listener)
{
  static GSourceFuncs news_functions = {.dispatch = dispatch_news};
  MyakuLinkPrivate *priv = private_of(self);
  MyakuLinkClass *klass = MYAKU_LINK_GET_CLASS(self);
  GError *error = NULL;

  g_return_if_fail(!priv->news);

  priv->listener = *listener;
  priv->news = g_source_new(&news_functions, sizeof(GSource));
  /* After what has already arrived: a cuff hangs up straight after its readings. */
  g_source_set_priority(priv->news, G_PRIORITY_DEFAULT + 1);
  g_source_set_callback(priv->news, on_news, self, NULL);
  g_source_attach(priv->news, g_main_context_get_thread_default());
  if (klass->prepare && !klass->prepare(self, &error))
    myaku_link_fail(self, error);
  else
    priv->connector = g_thread_new("myaku-connect", run_connector, self);
}

gboolean
myaku_link_is_open(MyakuLink *self)
{
  return private_of(self)->is_open;
}

void
myaku_link_write(MyakuLink *self, const guint8 *bytes, gsize size)
{
  if (private_of(self)->is_open)
    MYAKU_LINK_GET_CLASS(self)->write(self, bytes, size);
}

void
myaku_link_close(MyakuLink *self)
{
  MyakuLinkPrivate *priv = private_of(self);

  priv->is_open = FALSE;
  priv->is_over = TRUE;
  g_cancellable_cancel(priv->cancellable);
  g_clear_pointer(&priv->connector, g_thread_join);
  g_clear_pointer(&priv->watch, drop_source);
  MYAKU_LINK_GET_CLASS(self)->close(self);
  g_clear_pointer(&priv->news, drop_source);
  g_object_unref(self);
}

const char *
myaku_link_get_identity(MyakuLink *self)
{
  return private_of(self)->identity;
}

void
myaku_link_set_identity(MyakuLink *self, const char *identity)
{
  g_free(private_of(self)->identity);
  private_of(self)->identity = g_utf8_make_valid(identity, -1);
}

void
myaku_link_deliver(MyakuLink *self, const MyakuChunk *chunk)
{
  MyakuLinkPrivate *priv = private_of(self);

  if (!priv->is_over)
    priv->listener.received(chunk, priv->listener.user_data);
}

void
myaku_link_fail(MyakuLink *self, GError *error)
{
  MyakuLinkPrivate *priv = private_of(self);

  if (g_atomic_pointer_compare_and_exchange(&priv->error, NULL, error))
    g_source_set_ready_time(priv->news, 0);
  else
    g_error_free(error);
}

void
myaku_link_watch(MyakuLink *self, int fd, const char *farewell)
{
  MyakuLinkPrivate *priv = private_of(self);

  priv->farewell = g_strdup(farewell);
  priv->watch = g_unix_fd_source_new(fd, G_IO_IN | G_IO_HUP | G_IO_ERR);
  g_source_set_callback(priv->watch, G_SOURCE_FUNC(on_readable), self, NULL);
  g_source_attach(priv->watch, g_main_context_get_thread_default());
}
