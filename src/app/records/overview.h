/* The time axis of the view, over the whole recording at a glance: its rate, unusual beats, noise
 * and events, with a frame around what is in view. */
#pragma once

#include <gtk/gtk.h>

#include "app/records/tape.h"

#define MYAKU_TYPE_OVERVIEW (myaku_overview_get_type())
G_DECLARE_FINAL_TYPE(MyakuOverview, myaku_overview, MYAKU, OVERVIEW, GtkWidget)

GtkWidget *myaku_overview_new(MyakuTape *tape);
