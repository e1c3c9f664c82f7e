#include "formats/scratch-folder.h"

#include <glib/gstdio.h>

char *
scratch_folder_write(ScratchFolder *self, const char *name, const void *bytes, gsize size)
{
  if (!self->folder)
    self->folder = g_dir_make_tmp("myaku-fuzz-XXXXXX", NULL);

  char *path = g_build_filename(self->folder, name, NULL);

  g_assert_true(g_file_set_contents_full(path, size > 0 ? bytes : "", (gssize)size,
                                         G_FILE_SET_CONTENTS_NONE, 0600, NULL));
  return path;
}

void
scratch_folder_clear(ScratchFolder *self)
{
  g_autoptr(GDir) listing = g_dir_open(self->folder, 0, NULL);

  for (const char *name; (name = g_dir_read_name(listing));) {
    g_autofree char *path = g_build_filename(self->folder, name, NULL);

    g_assert_no_errno(g_remove(path));
  }
  g_assert_no_errno(g_rmdir(self->folder));
  g_free(self->folder);
}
