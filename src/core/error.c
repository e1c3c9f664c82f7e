#include "core/error.h"

G_DEFINE_QUARK(myaku_error, myaku_error)

gboolean
myaku_refuse(GError **error, const char *format, ...)
{
  va_list arguments;

  va_start(arguments, format);
  g_propagate_error(error, g_error_new_valist(MYAKU_ERROR, MYAKU_ERROR_INVALID, format, arguments));
  va_end(arguments);
  return FALSE;
}
