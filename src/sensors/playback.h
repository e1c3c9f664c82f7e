#pragma once

#include "core/source.h"
#include "sensors/address.h"

#define MYAKU_TYPE_PLAYBACK (myaku_playback_get_type())
G_DECLARE_FINAL_TYPE(MyakuPlayback, myaku_playback, MYAKU, PLAYBACK, MyakuSensor)

/* A sensor that plays a source: this is how files are replayed and the simulator runs. */
MyakuSensor *myaku_playback_new(const char *address, MyakuSource *source, MyakuPace pace);
