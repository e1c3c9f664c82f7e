/* One row of the monitor: a signal's name, its sweep, and its numbers beside it. It hides itself
 * when the sensor gives neither. */
#pragma once

#include "app/monitor/sweep.h"

#define MYAKU_TYPE_LANE (myaku_lane_get_type())
G_DECLARE_FINAL_TYPE(MyakuLane, myaku_lane, MYAKU, LANE, GtkBox)

MyakuLane *myaku_lane_new(MyakuSignal signal);
MyakuSweep *myaku_lane_get_sweep(MyakuLane *self);

/* A monitor that has been described, or NULL. */
void myaku_lane_set_monitor(MyakuLane *self, MyakuMonitor *monitor);
void myaku_lane_show_results(MyakuLane *self, const MyakuResults *results);
