#include "formats/bytes.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n-lib.h>
#include <sys/stat.h>
#include <unistd.h>

gboolean
myaku_file_fail(GError **error, MyakuError code, const char *format, ...)
{
  va_list arguments;

  va_start(arguments, format);
  g_autofree char *message = g_strdup_vprintf(format, arguments);
  va_end(arguments);

  /* Messages quote the file, which may hold anything. */
  g_autofree char *valid = g_utf8_make_valid(message, -1);

  g_set_error_literal(error, MYAKU_ERROR, code, valid);
  return FALSE;
}

void
myaku_file_name_in_error(GError **error, const char *path)
{
  g_autofree char *name = g_filename_display_basename(path);

  g_prefix_error(error, "%s: ", name);
}

static gboolean
fail_with_errno(GError **error)
{
  if (errno == ENOENT)
    return myaku_file_fail(error, MYAKU_ERROR_NOT_FOUND, _("No such file was found"));
  return myaku_file_fail(error, MYAKU_ERROR_FAILED, _("The file cannot be read: %s"),
                         g_strerror(errno));
}

static gboolean
measure(MyakuBytes *self, GError **error)
{
  struct stat status;

  if (self->descriptor < 0 || fstat(self->descriptor, &status) != 0)
    return fail_with_errno(error);
  if (S_ISDIR(status.st_mode))
    return myaku_file_fail(error, MYAKU_ERROR_UNSUPPORTED, _("This is a folder, not a file"));
  if (!S_ISREG(status.st_mode))
    return myaku_file_fail(error, MYAKU_ERROR_UNSUPPORTED,
                           _("This is a device or a pipe; save its data to a file first"));
  self->size = status.st_size;
  return TRUE;
}

MyakuBytes *
myaku_bytes_open(const char *path, GError **error)
{
  g_autoptr(MyakuBytes) self = g_new0(MyakuBytes, 1);

  /* Without O_NONBLOCK, opening a pipe would wait for ever. */
  self->descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  return measure(self, error) ? g_steal_pointer(&self) : NULL;
}

void
myaku_bytes_close(MyakuBytes *self)
{
  if (self->descriptor >= 0)
    close(self->descriptor);
  g_free(self);
}

/* The number of bytes read, which is less than `length` only at the end; -1 on failure. */
static gssize
read_some(const MyakuBytes *self, gint64 offset, void *buffer, gsize length, GError **error)
{
  gsize done = 0;

  while (done < length) {
    gssize count =
        pread(self->descriptor, (char *)buffer + done, length - done, offset + (gint64)done);

    if (count == 0)
      break;
    if (count < 0 && errno != EINTR) {
      fail_with_errno(error);
      return -1;
    }
    done += MAX(count, 0);
  }
  return (gssize)done;
}

gboolean
myaku_bytes_read_all(const MyakuBytes *self, gint64 offset, void *buffer, gsize length,
                     GError **error)
{
  gssize count = read_some(self, offset, buffer, length, error);

  if (count >= 0 && (gsize)count < length)
    return myaku_file_fail(error, MYAKU_ERROR_DAMAGED, _("The file changed while it was read"));
  return count >= 0;
}

char *
myaku_bytes_read_head(const MyakuBytes *self, gsize limit, gsize *length, GError **error)
{
  *length = MIN((gsize)self->size, limit);

  g_autofree char *head = g_malloc0(*length + 1);

  return myaku_bytes_read_all(self, 0, head, *length, error) ? g_steal_pointer(&head) : NULL;
}
