/* Under the lanes of a contactless sensor: the sweep, the lock, and the watch for drowsiness. */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_RESONANCE_STRIP (myaku_resonance_strip_get_type())
G_DECLARE_FINAL_TYPE(MyakuResonanceStrip, myaku_resonance_strip, MYAKU, RESONANCE_STRIP, AdwBin)

GtkWidget *myaku_resonance_strip_new(MyakuWorkspace *workspace);
