#include "sensors/fake-device.h"

#include <fcntl.h>
#include <gio/gio.h>
#include <sys/socket.h>
#include <termios.h>

#include "support/support.h"

#define STEP_MS 10
/* A device that is asked for more than the machine can make must still be heard meanwhile. */
#define MAX_BURST 32768

struct _FakeDevice {
  FakeKind kind;
  char *address;
  char *path; /* NULL on TCP */
  GThread *thread;
  int is_unplugging;
  int is_rebooting;
  GMutex lock;
  GString *heard;

  /* The thread's. */
  GSocket *listener;
  int fd;
  int slave_fd; /* held, so that the terminal outlives a host that closes it */
  gsize n_obeyed;
  GByteArray *out;
  gboolean is_streaming;
  gint64 started_us;
  guint n_sent;
  guint n_uploads;
};

static void
set_streaming(FakeDevice *self, gboolean is_streaming)
{
  self->is_streaming = is_streaming;
  self->started_us = g_get_monotonic_time();
  self->n_sent = 0;
}

static void
upload(FakeDevice *self)
{
  guint n_samples = self->kind.n_stored + (self->kind.n_stored + 1) / 2;
  gboolean is_lossy = ++self->n_uploads <= self->kind.n_lossy_uploads;

  frames_add_lines(self->out,
                   "BEGIN walk|VALUE led 80 0|STATE lead-off 1 1000|STATE lead-off 0 1500");
  for (guint i = 0; i < self->kind.n_stored; i++) {
    guint first_byte = self->out->len;

    self->kind.frame(self->out, i);
    if ((is_lossy && i % 10 == self->n_uploads) || (i > 0 && i == self->kind.dead_frame))
      self->out->data[first_byte + 4] ^= 1;
  }
  frames_add_lines(self->out, "END walk %u", n_samples);
}

static void
obey_line(FakeDevice *self, const char *line)
{
  double time_ms = self->is_streaming ? self->n_sent * 1000 / self->kind.rate_hz : 0;

  if (g_str_equal(line, "HELLO*49D6")) {
    set_streaming(self, FALSE);
    frames_add_lines(self->out, "%s",
                     self->kind.description ? self->kind.description : FRAMES_MYAKU_DESCRIPTION);
    if (self->kind.n_stored)
      frames_add_lines(self->out, "MEMORY walk %g age_s=3600", self->kind.n_stored / 250.0);
    frames_add_lines(self->out, "READY");
  } else if (g_str_equal(line, "START*0D17") || g_str_has_prefix(line, "STOP*")) {
    set_streaming(self, g_str_has_prefix(line, "START"));
  } else if (g_str_has_prefix(line, "SET ")) {
    frames_add_lines(self->out, "VALUE %.*s %.0f", (int)strcspn(line + 4, "*"), line + 4, time_ms);
  } else if (g_str_has_prefix(line, "UPLOAD walk*")) {
    upload(self);
  }
}

static void
obey(FakeDevice *self)
{
  for (const char *next; self->n_obeyed < self->heard->len; self->n_obeyed++) {
    next = self->heard->str + self->n_obeyed;

    guint8 byte = *next;

    if (self->kind.manner == FAKE_MYAKU) {
      g_autofree char *line = g_strndup(next, strcspn(next, "\n"));

      if (next[strlen(line)] != '\n')
        return;
      obey_line(self, line);
      self->n_obeyed += strlen(line);
    } else if (self->kind.manner == FAKE_CONTEC && (byte == 0xA1 || byte == 0xA2)) {
      set_streaming(self, byte == 0xA1);
    } else if (self->kind.manner == FAKE_BITALINO && (byte == 0x09 || byte == 0xFF)) {
      set_streaming(self, byte == 0x09);
    } else if (self->kind.manner == FAKE_BITALINO && byte == 0x07) {
      g_byte_array_append(self->out, (const guint8 *)"BITalino_v5.2\n", 14);
    }
  }
}

static gboolean
is_at_own_baud(FakeDevice *self)
{
  struct termios terminal;

  if (self->kind.baud == 0 || !self->path || tcgetattr(self->fd, &terminal) != 0)
    return TRUE;
  switch (cfgetispeed(&terminal)) {
  case B4800:
    return self->kind.baud == 4800;
  case B9600:
    return self->kind.baud == 9600;
  case B19200:
    return self->kind.baud == 19200 && (terminal.c_cflag & PARODD);
  default:
    return self->kind.baud == 115200 && cfgetispeed(&terminal) == B115200;
  }
}

static void
speak(FakeDevice *self)
{
  double elapsed_s = (double)(g_get_monotonic_time() - self->started_us) / G_USEC_PER_SEC;

  while (self->is_streaming && self->kind.frame && self->n_sent < elapsed_s * self->kind.rate_hz &&
         self->out->len < MAX_BURST)
    self->kind.frame(self->out, self->n_sent++);
  if (self->out->len == 0)
    return;
  if (!is_at_own_baud(self))
    for (guint i = 0; i < self->out->len; i++)
      self->out->data[i] = self->out->data[i] % 2 ? 0xFE : 0x98;

  gssize written = self->path ? write(self->fd, self->out->data, self->out->len)
                              : send(self->fd, self->out->data, self->out->len, MSG_NOSIGNAL);

  /* Like a serial port, a terminal that nobody reads loses what does not fit. */
  g_byte_array_remove_range(self->out, 0,
                            self->path && self->is_streaming ? self->out->len : MAX(written, 0));
}

static void
power_up(FakeDevice *self)
{
  g_byte_array_set_size(self->out, 0);
  set_streaming(self, self->kind.manner == FAKE_STREAMS);
}

static void
listen_once(FakeDevice *self)
{
  GPollFD input = {self->fd >= 0 ? self->fd : g_socket_get_fd(self->listener), G_IO_IN};
  char bytes[256];

  if (g_poll(&input, 1, STEP_MS) <= 0)
    return;
  if (self->fd < 0) {
    self->fd = accept4(input.fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    power_up(self);
    return;
  }

  gssize size = read(self->fd, bytes, sizeof bytes);
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->lock);

  g_string_append_len(self->heard, bytes, MAX(size, 0));
  obey(self);
  if (size <= 0 && !self->path) {
    close(self->fd);
    self->fd = -1;
  }
}

static gpointer
run(gpointer user_data)
{
  FakeDevice *self = user_data;

  power_up(self);
  while (!g_atomic_int_get(&self->is_unplugging)) {
    if (g_atomic_int_exchange(&self->is_rebooting, FALSE))
      power_up(self);
    listen_once(self);
    if (self->fd >= 0)
      speak(self);
  }
  return NULL;
}

static void
open_terminal(FakeDevice *self)
{
  struct termios terminal;

  self->fd = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  g_assert_true(self->fd >= 0 && grantpt(self->fd) == 0 && unlockpt(self->fd) == 0);
  self->slave_fd = open(ptsname(self->fd), O_RDWR | O_NOCTTY | O_CLOEXEC);
  g_assert_no_errno(tcgetattr(self->slave_fd, &terminal));
  cfmakeraw(&terminal);
  g_assert_no_errno(tcsetattr(self->slave_fd, TCSANOW, &terminal));
  g_assert_no_errno(symlink(ptsname(self->fd), self->path));
}

/* The port stays bound while the device is unplugged, so that nobody else can take it. */
static void
open_listener(FakeDevice *self)
{
  g_autoptr(GSocketAddress) wanted = g_inet_socket_address_new_from_string("127.0.0.1", 0);

  self->listener = g_socket_new(G_SOCKET_FAMILY_IPV4, G_SOCKET_TYPE_STREAM, 0, NULL);
  g_assert_true(g_socket_bind(self->listener, wanted, FALSE, NULL));
  g_assert_true(g_socket_listen(self->listener, NULL));

  g_autoptr(GSocketAddress) bound = g_socket_get_local_address(self->listener, NULL);

  self->address = g_strdup_printf("tcp:127.0.0.1:%u",
                                  g_inet_socket_address_get_port(G_INET_SOCKET_ADDRESS(bound)));
}

static FakeDevice *
fake_device_new(const FakeKind *kind)
{
  FakeDevice *self = g_new0(FakeDevice, 1);

  self->kind = *kind;
  self->heard = g_string_new(NULL);
  self->out = g_byte_array_new();
  self->fd = -1;
  return self;
}

FakeDevice *
fake_device_new_serial(const FakeKind *kind, const char *name)
{
  FakeDevice *self = fake_device_new(kind);
  g_autofree char *folder = myaku_test_scratch_path("ports");

  g_assert_no_errno(g_mkdir_with_parents(folder, 0700));
  self->path = g_build_filename(folder, name, NULL);
  self->address = g_strconcat("serial:", self->path, NULL);
  fake_device_plug(self);
  return self;
}

FakeDevice *
fake_device_new_tcp(const FakeKind *kind)
{
  FakeDevice *self = fake_device_new(kind);

  open_listener(self);
  fake_device_plug(self);
  return self;
}

void
fake_device_free(FakeDevice *self)
{
  if (self->thread)
    fake_device_unplug(self);
  g_clear_object(&self->listener);
  g_string_free(self->heard, TRUE);
  g_byte_array_unref(self->out);
  g_free(self->address);
  g_free(self->path);
  g_free(self);
}

const char *
fake_device_get_address(const FakeDevice *self)
{
  return self->address;
}

const char *
fake_device_get_place(const FakeDevice *self)
{
  return strchr(self->address, ':') + 1;
}

void
fake_device_unplug(FakeDevice *self)
{
  g_atomic_int_set(&self->is_unplugging, TRUE);
  g_thread_join(g_steal_pointer(&self->thread));
  if (self->path) {
    g_assert_no_errno(unlink(self->path));
    close(self->slave_fd);
  }
  if (self->fd >= 0)
    close(self->fd);
  self->fd = -1;
}

void
fake_device_plug(FakeDevice *self)
{
  if (self->path)
    open_terminal(self);
  self->is_unplugging = FALSE;
  self->thread = g_thread_new("fake-device", run, self);
}

void
fake_device_reboot(FakeDevice *self)
{
  g_atomic_int_set(&self->is_rebooting, TRUE);
}

gboolean
fake_device_has_heard(FakeDevice *self, const char *bytes)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->lock);

  return memmem(self->heard->str, self->heard->len, bytes, strlen(bytes)) != NULL;
}
