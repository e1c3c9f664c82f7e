#pragma once

#include "sensors/sensor.h"

typedef enum {
  MYAKU_PACE_REAL_TIME,
  MYAKU_PACE_FAST, /* the simulator and files run without waiting */
} MyakuPace;

/* Makes the sensor for "DRIVER@LINK:WHERE", "sim:SCENARIO" or "file:PATH". It fails on a wrong
 * address or an unreadable file; a device is not contacted until the sensor is started. */
MyakuSensor *myaku_sensor_new(const char *address, MyakuPace pace, GError **error);

#define MYAKU_FILE_PREFIX "file:"

/* The path in an address that replays a file; NULL for any other. */
const char *myaku_address_get_file(const char *address);
