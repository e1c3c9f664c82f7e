/* One signal, drawn from left to right over its own past, as on a bedside monitor. */
#pragma once

#include <gtk/gtk.h>

#include "monitor/monitor.h"

#define MYAKU_TYPE_SWEEP (myaku_sweep_get_type())
G_DECLARE_FINAL_TYPE(MyakuSweep, myaku_sweep, MYAKU, SWEEP, GtkWidget)

typedef struct {
  double speed_mm_s;
  double scale_mm_mv; /* for an ECG in mV; 0 fits the lane, as other signals always do */
  int mains_hz;
} MyakuSweepStyle;

/* NULL empties it. */
void myaku_sweep_set_signal(MyakuSweep *self, MyakuMonitor *monitor, MyakuSignal signal);
void myaku_sweep_set_style(MyakuSweep *self, const MyakuSweepStyle *style);

/* Moves the cursor on. Cheap enough for every frame. */
void myaku_sweep_advance(MyakuSweep *self, double time_s);
void myaku_sweep_add_event(MyakuSweep *self, double time_s);

/* Follows the size of the signal, with few changes. A signal that is not `trusted` is never
 * magnified, so that the noise of a flat line cannot pass for a wave. */
void myaku_sweep_follow_size(MyakuSweep *self, gboolean trusted);
/* For what a detached lead or an empty probe picks up, which is not the patient's. */
void myaku_sweep_set_faint(MyakuSweep *self, gboolean is_faint);
/* Fits the lane to the signal at once. */
void myaku_sweep_fit(MyakuSweep *self);

/* The scale in force; 0 unless the signal is an ECG in mV. */
double myaku_sweep_get_scale_mm_mv(MyakuSweep *self);
/* The time of the newest sample that has been drawn. */
double myaku_sweep_get_drawn_s(MyakuSweep *self);
