/* The optical level as a bar, against the target band. */
#pragma once

#include <gtk/gtk.h>

#define MYAKU_TYPE_LEVEL_BAR (myaku_level_bar_get_type())
G_DECLARE_FINAL_TYPE(MyakuLevelBar, myaku_level_bar, MYAKU, LEVEL_BAR, GtkWidget)

/* From 0 to 1. The words are for a screen reader. */
void myaku_level_bar_set(MyakuLevelBar *self, double level, const char *words);
