#include "sensors/devices/device.h"

/* PLACEHOLDER */
MyakuSensor *
myaku_device_new(const char *address, GError **error)
{
  g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_FAILED, "PLACEHOLDER");
  return NULL;
}
