#pragma once

#include <gtk/gtk.h>

void myaku_shortcuts_set(GtkApplication *application);
void myaku_shortcuts_show(GtkWindow *parent);
