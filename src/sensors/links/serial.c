#include "sensors/links/serial.h"

#include <glib/gi18n-lib.h>
#include <grp.h>
#include <libserialport.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#include "core/error.h"

struct _MyakuSerialLink {
  MyakuLink parent_instance;

  char *path;
  MyakuSerialMode mode;
  struct sp_port *port;
  int fd; /* -1 until the port is open */
};

G_DEFINE_FINAL_TYPE(MyakuSerialLink, myaku_serial_link, MYAKU_TYPE_LINK)

/* Joining the port's group helps only if that group may use it, and is no advice if it is root's.
 */
static void
explain_permission(const char *path, const char *name, GError **error)
{
  struct stat status;
  struct group entry;
  struct group *found = NULL;
  char storage[4096];

  if (stat(path, &status) == 0)
    getgrgid_r(status.st_gid, &entry, storage, sizeof storage, &found);
  if (!found || (found->gr_gid != 0 && (status.st_mode & S_IWGRP) && (status.st_mode & S_IRGRP)))
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_UNSUPPORTED,
                _("No permission to use %1$s. Have your account added to the group “%2$s” "
                  "(sudo usermod -aG %2$s $USER), then log in again."),
                name, found ? found->gr_name : "dialout");
  else
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_UNSUPPORTED,
                _("No permission to use %1$s, whose group is “%2$s”. Have the port opened to the "
                  "group “dialout” and your account added to it (sudo usermod -aG dialout $USER), "
                  "then log in again."),
                name, found->gr_name);
}

static gboolean
explain(MyakuSerialLink *self, int code, GError **error)
{
  g_autofree char *name = g_filename_display_name(self->path);

  if (code == EACCES || code == EPERM) {
    explain_permission(self->path, name, error);
  } else if (code == EBUSY || code == EWOULDBLOCK) {
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_BUSY,
                _("The port %s is busy. Close the other program that uses it, such as a serial "
                  "monitor."),
                name);
  } else if (code == ENOENT || code == ENODEV || code == ENXIO || code == EIO) {
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_NOT_FOUND,
                _("The port %s was not found. Plug the sensor in, or choose another port."), name);
  } else if (code == ENOTTY) {
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_UNSUPPORTED,
                _("%s is not a serial port. Choose one from the list of sensors."), name);
  } else {
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_FAILED,
                _("Cannot open %s: %s. Unplug the sensor and plug it in again."), name,
                g_strerror(code));
  }
  return FALSE;
}

/* Adapters and virtual ports refuse parts of this and work all the same; a speed that did not take
 * shows as unreadable data. */
static void
apply_mode(MyakuSerialLink *self)
{
  sp_set_baudrate(self->port, (int)self->mode.baud);
  sp_set_bits(self->port, 8);
  sp_set_stopbits(self->port, 1);
  sp_set_flowcontrol(self->port, SP_FLOWCONTROL_NONE);
  sp_set_dtr(self->port, SP_DTR_ON);
  sp_set_parity(self->port, self->mode.odd_parity ? SP_PARITY_ODD : SP_PARITY_NONE);
}

/* Two readers would each get half of the bytes. Root may open a port that another has claimed. */
static gboolean
claim(int fd)
{
  int is_exclusive = FALSE;

  ioctl(fd, TIOCGEXCL, &is_exclusive);
  return !is_exclusive && (flock(fd, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK);
}

static gboolean
myaku_serial_link_connect(MyakuLink *link, GCancellable *cancellable, GError **error)
{
  MyakuSerialLink *self = MYAKU_SERIAL_LINK(link);
  char target[PATH_MAX];

  /* libserialport follows no links, such as those in /dev/serial/by-id. */
  if (!realpath(self->path, target) || access(target, R_OK | W_OK) != 0)
    return explain(self, errno, error);
  if (sp_get_port_by_name(target, &self->port) != SP_OK)
    return explain(self, g_file_test(target, G_FILE_TEST_EXISTS) ? ENOTTY : ENOENT, error);
  if (sp_open(self->port, SP_MODE_READ_WRITE) != SP_OK)
    return explain(self, sp_last_error_code(), error);
  sp_get_port_handle(self->port, &self->fd);
  fcntl(self->fd, F_SETFD, FD_CLOEXEC);
  if (!claim(self->fd))
    return explain(self, EBUSY, error);
  apply_mode(self);

  const char *serial_number = sp_get_port_usb_serial(self->port);

  myaku_link_set_identity(link, serial_number ? serial_number : self->path);
  return TRUE;
}

static void
myaku_serial_link_attach(MyakuLink *link)
{
  myaku_link_watch(link, MYAKU_SERIAL_LINK(link)->fd,
                   _("The sensor was unplugged. Plug it in again."));
}

static void
myaku_serial_link_write(MyakuLink *link, const guint8 *bytes, gsize size)
{
  sp_nonblocking_write(MYAKU_SERIAL_LINK(link)->port, bytes, size);
}

static void
myaku_serial_link_close(MyakuLink *link)
{
  MyakuSerialLink *self = MYAKU_SERIAL_LINK(link);

  if (self->fd >= 0)
    sp_close(self->port);
  g_clear_pointer(&self->port, sp_free_port);
}

static void
myaku_serial_link_finalize(GObject *object)
{
  g_free(MYAKU_SERIAL_LINK(object)->path);
  G_OBJECT_CLASS(myaku_serial_link_parent_class)->finalize(object);
}

static void
myaku_serial_link_class_init(MyakuSerialLinkClass *klass)
{
  MyakuLinkClass *link_class = MYAKU_LINK_CLASS(klass);

  G_OBJECT_CLASS(klass)->finalize = myaku_serial_link_finalize;
  link_class->connect = myaku_serial_link_connect;
  link_class->attach = myaku_serial_link_attach;
  link_class->write = myaku_serial_link_write;
  link_class->close = myaku_serial_link_close;
}

static void
myaku_serial_link_init(MyakuSerialLink *self)
{
  self->fd = -1;
}

MyakuLink *
myaku_serial_link_new(const char *path, MyakuSerialMode mode)
{
  MyakuSerialLink *self = g_object_new(MYAKU_TYPE_SERIAL_LINK, NULL);

  self->path = g_strdup(path);
  self->mode = mode;
  return MYAKU_LINK(self);
}

void
myaku_serial_link_set_mode(MyakuSerialLink *self, MyakuSerialMode mode)
{
  g_return_if_fail(myaku_link_is_open(MYAKU_LINK(self)));

  self->mode = mode;
  apply_mode(self);
}
