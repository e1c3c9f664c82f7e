/* A real sensor: a link, a driver, and the patience to keep them going.
 *
 * It is connected while data arrives. When data stops it starts the device again, tries other baud
 * rates and reopens the link, all by itself, and the sample clock goes on after a gap.
 * Samples with a count of 0 say that the device is alive but marks its wave as invalid. */
#pragma once

#include "sensors/devices/traffic.h"
#include "sensors/sensor.h"

#define MYAKU_TYPE_DEVICE (myaku_device_get_type())
G_DECLARE_FINAL_TYPE(MyakuDevice, myaku_device, MYAKU, DEVICE, MyakuSensor)

/* The sensor at "DRIVER@LINK:PLACE". It can be started once. */
MyakuSensor *myaku_device_new(const char *address, GError **error);

/* Both may be called from any thread. */
const MyakuDriver *myaku_device_get_driver(MyakuDevice *self);
MyakuTraffic *myaku_device_get_traffic(MyakuDevice *self);
