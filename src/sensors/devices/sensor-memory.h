/* What a Myaku sensor has stored. Calls block; the sensor keeps everything that is read. */
#pragma once

#include "core/source.h"
#include "sensors/devices/download.h"

typedef struct _MyakuSensorMemory MyakuSensorMemory;

/* Connects and asks what there is. The progress, which may be NULL, must outlive the memory. */
MyakuSensorMemory *myaku_sensor_memory_open(const char *address, const MyakuProgress *progress,
                                            GError **error);
void myaku_sensor_memory_close(MyakuSensorMemory *self);

const char *myaku_sensor_memory_get_address(const MyakuSensorMemory *self);
const MyakuDescription *myaku_sensor_memory_get_description(const MyakuSensorMemory *self);
/* When a measurement began, by this computer's clock; 0 if the sensor cannot tell. */
gint64 myaku_sensor_memory_get_start(const MyakuSensorMemory *self, const MyakuMemory *memory);
/* Fails with MYAKU_ERROR_NOT_FOUND. */
const MyakuMemory *myaku_sensor_memory_find(const MyakuSensorMemory *self, const char *id,
                                            GError **error);
/* Asks again while lines are missing; those that never come are left as gaps. */
MyakuDownload *myaku_sensor_memory_fetch(MyakuSensorMemory *self, const MyakuMemory *memory,
                                         GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuSensorMemory, myaku_sensor_memory_close)
