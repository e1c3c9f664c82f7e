/* Sets the offsets and the gain of an oximeter's second amplifier, once a second from the last
 * three, so that its AC channels use their range and stay in it. */
#pragma once

#include "analysis/stage.h"

typedef struct _MyakuSecondStage MyakuSecondStage;

/* NULL if the sensor has no such amplifier to set. Free it with g_free(). */
MyakuSecondStage *myaku_second_stage_new(MyakuAnalyzer *analyzer);
void myaku_second_stage_receive(MyakuSecondStage *self, const MyakuPacket *packet);
/* At each whole second. */
void myaku_second_stage_adjust(MyakuSecondStage *self);
