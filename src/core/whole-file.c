#include "core/whole-file.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n-lib.h>
#include <glib/gstdio.h>
#include <stdio.h>
#include <unistd.h>

#include "core/error.h"

struct _MyakuWholeFile {
  char *path;
  char *draft_path; /* NULL when there is no draft to remove */
  int descriptor;
  gboolean replace;
};

gboolean
myaku_whole_file_fail(MyakuWholeFile *self, int code, GError **error)
{
  g_autofree char *name = g_filename_display_name(self->path);

  if (code == EEXIST)
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_EXISTS, _("“%s” already exists"), name);
  else
    g_set_error(error, MYAKU_ERROR, code == ENOSPC ? MYAKU_ERROR_NO_SPACE : MYAKU_ERROR_FAILED,
                _("Cannot write “%s”: %s"), name, g_strerror(code ? code : EIO));
  return FALSE;
}

static gboolean
open_draft(MyakuWholeFile *self, GError **error)
{
  g_autofree char *folder = g_path_get_dirname(self->path);
  g_autofree char *draft_path = g_build_filename(folder, ".myaku-XXXXXX", NULL);
  GStatBuf existing;

  if (g_file_test(self->path, G_FILE_TEST_IS_DIR))
    return myaku_whole_file_fail(self, EISDIR, error);
  if (!self->replace && g_lstat(self->path, &existing) == 0)
    return myaku_whole_file_fail(self, EEXIST, error);
  self->descriptor = g_mkstemp_full(draft_path, O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR);
  if (self->descriptor < 0)
    return myaku_whole_file_fail(self, errno, error);
  self->draft_path = g_steal_pointer(&draft_path);
  return TRUE;
}

MyakuWholeFile *
myaku_whole_file_new(const char *path, gboolean replace, GError **error)
{
  g_autoptr(MyakuWholeFile) self = g_new0(MyakuWholeFile, 1);

  *self = (MyakuWholeFile){.path = g_strdup(path), .descriptor = -1, .replace = replace};
  return open_draft(self, error) ? g_steal_pointer(&self) : NULL;
}

void
myaku_whole_file_free(MyakuWholeFile *self)
{
  if (self->descriptor >= 0)
    g_close(self->descriptor, NULL);
  if (self->draft_path)
    g_unlink(self->draft_path);
  g_free(self->draft_path);
  g_free(self->path);
  g_free(self);
}

const char *
myaku_whole_file_get_draft_path(MyakuWholeFile *self)
{
  return self->draft_path;
}

gboolean
myaku_whole_file_write(MyakuWholeFile *self, const void *bytes, gsize length, GError **error)
{
  for (gsize done = 0; done < length;) {
    gssize count = write(self->descriptor, (const char *)bytes + done, length - done);

    if (count < 0 && errno != EINTR)
      return myaku_whole_file_fail(self, errno, error);
    done += (gsize)MAX(count, 0);
  }
  return TRUE;
}

static int
move_into_place(MyakuWholeFile *self)
{
  if (!self->replace) {
    int result = renameat2(AT_FDCWD, self->draft_path, AT_FDCWD, self->path, RENAME_NOREPLACE);

    /* Some network file systems cannot refuse by themselves. */
    if (result == 0 || errno != EINVAL)
      return result;
    if (g_file_test(self->path, G_FILE_TEST_EXISTS)) {
      errno = EEXIST;
      return -1;
    }
  }
  return g_rename(self->draft_path, self->path);
}

gboolean
myaku_whole_file_commit(MyakuWholeFile *self, GError **error)
{
  if (g_fsync(self->descriptor) != 0 || move_into_place(self) != 0)
    return myaku_whole_file_fail(self, errno, error);
  g_clear_pointer(&self->draft_path, g_free);
  return TRUE;
}
