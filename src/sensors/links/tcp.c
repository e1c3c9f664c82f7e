#include "sensors/links/tcp.h"

#include <glib/gi18n-lib.h>
#include <netinet/in.h>
#include <netinet/tcp.h>

#include "core/error.h"

#define CONNECT_TIMEOUT_S 5
#define LINGER_US (150 * G_TIME_SPAN_MILLISECOND)

struct _MyakuTcpLink {
  MyakuLink parent_instance;

  char *place;
  GSocketConnection *connection;
};

G_DEFINE_FINAL_TYPE(MyakuTcpLink, myaku_tcp_link, MYAKU_TYPE_LINK)

static GSocket *
socket_of(MyakuLink *link)
{
  return g_socket_connection_get_socket(MYAKU_TCP_LINK(link)->connection);
}

static gboolean
myaku_tcp_link_connect(MyakuLink *link, GCancellable *cancellable, GError **error)
{
  MyakuTcpLink *self = MYAKU_TCP_LINK(link);
  g_autoptr(GSocketClient) client =
      g_object_new(G_TYPE_SOCKET_CLIENT, "enable-proxy", FALSE, "timeout", CONNECT_TIMEOUT_S, NULL);
  g_autoptr(GError) cause = NULL;

  self->connection = g_socket_client_connect_to_host(client, self->place, 0, cancellable, &cause);
  if (!self->connection) {
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_NOT_FOUND,
                _("Cannot connect to %s. Check that the sensor is on, and that its address and "
                  "port are right. (%s)"),
                self->place, cause->message);
    return FALSE;
  }
  g_socket_set_timeout(socket_of(link), 0);
  g_socket_set_blocking(socket_of(link), FALSE);
  g_socket_set_option(socket_of(link), IPPROTO_TCP, TCP_NODELAY, 1, NULL);
  myaku_link_set_identity(link, self->place);
  return TRUE;
}

static void
myaku_tcp_link_attach(MyakuLink *link)
{
  myaku_link_watch(link, g_socket_get_fd(socket_of(link)),
                   _("The sensor closed the connection. Check its power and the network."));
}

static void
myaku_tcp_link_write(MyakuLink *link, const guint8 *bytes, gsize size)
{
  g_socket_send(socket_of(link), (const char *)bytes, size, NULL, NULL);
}

/* Closing with data unread resets the connection, and the sensor would miss our last command. */
static void
linger(GSocket *socket)
{
  gint64 deadline_us = g_get_monotonic_time() + LINGER_US;
  char unwanted[4096];

  g_socket_shutdown(socket, FALSE, TRUE, NULL);
  for (gint64 left_us = LINGER_US; left_us > 0; left_us = deadline_us - g_get_monotonic_time())
    if (!g_socket_condition_timed_wait(socket, G_IO_IN, left_us, NULL, NULL) ||
        g_socket_receive(socket, unwanted, sizeof unwanted, NULL, NULL) <= 0)
      break;
}

static void
myaku_tcp_link_close(MyakuLink *link)
{
  MyakuTcpLink *self = MYAKU_TCP_LINK(link);

  if (self->connection)
    linger(socket_of(link));
  g_clear_object(&self->connection);
}

static void
myaku_tcp_link_finalize(GObject *object)
{
  g_free(MYAKU_TCP_LINK(object)->place);
  G_OBJECT_CLASS(myaku_tcp_link_parent_class)->finalize(object);
}

static void
myaku_tcp_link_class_init(MyakuTcpLinkClass *klass)
{
  MyakuLinkClass *link_class = MYAKU_LINK_CLASS(klass);

  G_OBJECT_CLASS(klass)->finalize = myaku_tcp_link_finalize;
  link_class->connect = myaku_tcp_link_connect;
  link_class->attach = myaku_tcp_link_attach;
  link_class->write = myaku_tcp_link_write;
  link_class->close = myaku_tcp_link_close;
}

static void
myaku_tcp_link_init(MyakuTcpLink *self)
{
}

MyakuLink *
myaku_tcp_link_new(const char *place)
{
  MyakuTcpLink *self = g_object_new(MYAKU_TYPE_TCP_LINK, NULL);

  self->place = g_strdup(place);
  return MYAKU_LINK(self);
}
