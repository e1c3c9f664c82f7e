/* Joins a device's runs into one sample clock. A device counts from 0 whenever it restarts; here
 * the clock goes on, after a gap as long as the device was away. Repeated values are thinned. */
#pragma once

#include "core/packet.h"
#include "core/setup.h"

typedef struct _MyakuTimeline MyakuTimeline;

MyakuTimeline *myaku_timeline_new(const MyakuSink *sink);
void myaku_timeline_free(MyakuTimeline *self);

/* Until this, only the latest states are kept. `now_s` is any steady clock. */
void myaku_timeline_begin(MyakuTimeline *self, MyakuSetup *setup, double now_s);
/* NULL until begun. */
const MyakuSetup *myaku_timeline_get_setup(const MyakuTimeline *self);
void myaku_timeline_restart(MyakuTimeline *self);
void myaku_timeline_push(MyakuTimeline *self, const MyakuPacket *packet, double now_s);
