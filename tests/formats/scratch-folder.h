/* Gives a fuzzer's bytes a path, since the readers take only files. */
#pragma once

#include <glib.h>

typedef struct {
  char *folder;
} ScratchFolder;

/* The path stays valid until the folder is cleared. */
char *scratch_folder_write(ScratchFolder *self, const char *name, const void *bytes, gsize size);
void scratch_folder_clear(ScratchFolder *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ScratchFolder, scratch_folder_clear)
