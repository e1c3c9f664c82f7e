/* One signal of a recording under review, with its beats, noise, events, cursor and calipers. */
#pragma once

#include <gtk/gtk.h>

#include "app/records/tape.h"

#define MYAKU_TYPE_STRIP (myaku_strip_get_type())
G_DECLARE_FINAL_TYPE(MyakuStrip, myaku_strip, MYAKU, STRIP, GtkWidget)

GtkWidget *myaku_strip_new(MyakuTape *tape, MyakuSignal signal);
