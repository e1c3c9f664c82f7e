#include "sensors/simulator/simulator.h"

/* PLACEHOLDER */
MyakuSource *
myaku_simulator_new(const char *scenario, GError **error)
{
  g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_FAILED, "PLACEHOLDER");
  return NULL;
}
