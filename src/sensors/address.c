#include "sensors/address.h"

#include "formats/open.h"
#include "sensors/devices/device.h"
#include "sensors/playback.h"
#include "sensors/simulator/simulator.h"

#define SIMULATOR_PREFIX "sim:"

const char *
myaku_address_get_file(const char *address)
{
  return g_str_has_prefix(address, MYAKU_FILE_PREFIX) ? address + strlen(MYAKU_FILE_PREFIX) : NULL;
}

MyakuSensor *
myaku_sensor_new(const char *address, MyakuPace pace, GError **error)
{
  g_autoptr(MyakuSource) source = NULL;

  if (g_str_has_prefix(address, SIMULATOR_PREFIX))
    source = myaku_simulator_new(address + strlen(SIMULATOR_PREFIX), error);
  else if (myaku_address_get_file(address))
    source = myaku_open_file(myaku_address_get_file(address), NULL, error);
  else
    return myaku_device_new(address, error);
  return source ? myaku_playback_new(address, source, pace) : NULL;
}
