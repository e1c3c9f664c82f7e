#include "formats/open.h"

/* PLACEHOLDER */
MyakuSource *
myaku_open_file(const char *path, const MyakuOpenOptions *options, GError **error)
{
  g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_FAILED, "PLACEHOLDER");
  return NULL;
}
