/* Works out how far a device's sample clock has surely come. Its channels arrive in turn, so the
 * slowest sets the pace, within limits; through a silence the wall clock carries it on, so that
 * numbers blank and alarms sound. `wall_s` is any steady clock. */
#pragma once

#include "core/packet.h"
#include "core/setup.h"

typedef struct _MyakuDeviceClock MyakuDeviceClock;

/* The setup must outlive the clock. */
MyakuDeviceClock *myaku_device_clock_new(const MyakuSetup *setup, double wall_s);
void myaku_device_clock_free(MyakuDeviceClock *self);

void myaku_device_clock_hear(MyakuDeviceClock *self, const MyakuPacket *packet, double wall_s);
double myaku_device_clock_get_time_s(const MyakuDeviceClock *self, double wall_s);
/* Whether a device that should stream has sent nothing for too long. */
gboolean myaku_device_clock_is_silent(const MyakuDeviceClock *self, double wall_s);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuDeviceClock, myaku_device_clock_free)
