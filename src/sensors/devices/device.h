#pragma once

#include "sensors/sensor.h"

/* The sensor at "DRIVER@LINK:WHERE". */
MyakuSensor *myaku_device_new(const char *address, GError **error);
