/* Under the traces: the level against its band, the LED, what was last done and why, and the means
 * to step in. It adds the action "win.adjust-gain", and hides itself where there is no pulse. */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_GAIN_STRIP (myaku_gain_strip_get_type())
G_DECLARE_FINAL_TYPE(MyakuGainStrip, myaku_gain_strip, MYAKU, GAIN_STRIP, GtkBox)

GtkWidget *myaku_gain_strip_new(MyakuWorkspace *workspace);
