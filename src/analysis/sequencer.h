/* Holds packets back and lets them out by time, so that the order and the size in which they
 * arrived leave no trace. */
#pragma once

#include "core/packet.h"
#include "core/setup.h"

typedef struct _MyakuSequencer MyakuSequencer;

MyakuSequencer *myaku_sequencer_new(MyakuSetup *setup);
void myaku_sequencer_free(MyakuSequencer *self);

/* Samples that go back in time, or belong to no channel, are dropped. */
void myaku_sequencer_push(MyakuSequencer *self, const MyakuPacket *packet);
/* The time of the earliest thing held; infinite when nothing is. */
double myaku_sequencer_get_next_time_s(const MyakuSequencer *self);
/* Sends all that lies before the time: other packets first, then each channel's samples. */
void myaku_sequencer_release(MyakuSequencer *self, double until_s, const MyakuSink *sink);
