#pragma once

#include <gtk/gtk.h>

#include "store/recordings.h"

/* Fills the box with a small chart for each measure that the recording's patient has from two
 * visits or more, with this visit marked. Returns whether there is any. */
gboolean myaku_trends_fill(GtkFlowBox *box, MyakuStore *store, const MyakuRecording *recording);
