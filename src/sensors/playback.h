#pragma once

#include "core/source.h"
#include "sensors/address.h"

#define MYAKU_TYPE_PLAYBACK (myaku_playback_get_type())
G_DECLARE_FINAL_TYPE(MyakuPlayback, myaku_playback, MYAKU, PLAYBACK, MyakuSensor)

/* A sensor that plays a source: this is how files are replayed and the simulator runs. */
MyakuSensor *myaku_playback_new(const char *address, MyakuSource *source, MyakuPace pace);

/* Whether the sensor runs as fast as its listener takes its packets, and so may be kept waiting. */
gboolean myaku_sensor_is_unpaced(MyakuSensor *sensor);
