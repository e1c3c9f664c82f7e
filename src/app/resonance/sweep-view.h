/* The received amplitude across the band, the level for a lock, and the frequency being sent. */
#pragma once

#include <gtk/gtk.h>

#include "analysis/resonance/lock.h"

#define MYAKU_TYPE_SWEEP_VIEW (myaku_sweep_view_get_type())
G_DECLARE_FINAL_TYPE(MyakuSweepView, myaku_sweep_view, MYAKU, SWEEP_VIEW, GtkWidget)

void myaku_sweep_view_show(MyakuSweepView *self, const MyakuLock *lock, double frequency_hz);
