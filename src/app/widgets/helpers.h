/* Small things that every page does with GTK. */
#pragma once

#include <gtk/gtk.h>

/* Calls `callback(receiver, arguments...)` for as long as the receiver lives. */
#define myaku_follow(emitter, signal, callback, receiver)                                          \
  g_signal_connect_object(emitter, signal, G_CALLBACK(callback), receiver, G_CONNECT_SWAPPED)

/* Plain text. Unlike GTK's own setter these cost no layout when it is unchanged, so they may be
 * called on every update. The second hides a label that has nothing to say. */
void myaku_label_set(GtkLabel *label, const char *text);
void myaku_label_set_or_hide(GtkLabel *label, const char *text);

void myaku_widget_set_class(GtkWidget *widget, const char *css_class, gboolean present);
/* What a screen reader calls the widget. */
void myaku_widget_set_name(GtkWidget *widget, const char *name);
/* Scrolling down a page must not change a value that passes under the pointer, and one that was
 * typed without Enter must count when the page is closed. */
void myaku_spin_button_set_up(GtkSpinButton *spin);
/* In place of destroy-with-parent, for a window that may be referenced after it is destroyed. */
void myaku_window_end_with_parent(GtkWindow *window);

/* Removes the children of a box, a grid or a flow box. */
void myaku_widget_empty(GtkWidget *container);
/* For what is only looked at: Tab passes it by. */
void myaku_flow_box_add(GtkFlowBox *box, GtkWidget *child, const char *name);
