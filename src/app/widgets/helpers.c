#include "app/widgets/helpers.h"

void
myaku_label_set(GtkLabel *label, const char *text)
{
  if (!g_str_equal(gtk_label_get_text(label), text ? text : ""))
    gtk_label_set_text(label, text ? text : "");
}

void
myaku_label_set_or_hide(GtkLabel *label, const char *text)
{
  myaku_label_set(label, text);
  gtk_widget_set_visible(GTK_WIDGET(label), text && *text);
}

void
myaku_widget_set_class(GtkWidget *widget, const char *css_class, gboolean present)
{
  if (present == gtk_widget_has_css_class(widget, css_class))
    return;
  if (present)
    gtk_widget_add_css_class(widget, css_class);
  else
    gtk_widget_remove_css_class(widget, css_class);
}

void
myaku_widget_set_name(GtkWidget *widget, const char *name)
{
  gtk_accessible_update_property(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
}

/* GTK 4.8 would keep pointing to a parent that is gone. */
static void
forget_parent(GtkWindow *window)
{
  gtk_window_set_transient_for(window, NULL);
}

void
myaku_window_end_with_parent(GtkWindow *window)
{
  gtk_window_set_destroy_with_parent(window, TRUE);
  g_signal_connect(window, "unrealize", G_CALLBACK(forget_parent), NULL);
}

void
myaku_widget_empty(GtkWidget *container)
{
  for (GtkWidget *child; (child = gtk_widget_get_first_child(container));) {
    if (GTK_IS_FLOW_BOX(container))
      gtk_flow_box_remove(GTK_FLOW_BOX(container), child);
    else if (GTK_IS_GRID(container))
      gtk_grid_remove(GTK_GRID(container), child);
    else
      gtk_box_remove(GTK_BOX(container), child);
  }
}

void
myaku_flow_box_add(GtkFlowBox *box, GtkWidget *child, const char *name)
{
  gtk_flow_box_append(box, child);
  gtk_widget_set_focusable(gtk_widget_get_parent(child), FALSE);
  myaku_widget_set_name(gtk_widget_get_parent(child), name);
}

void
myaku_spin_button_set_up(GtkSpinButton *spin)
{
  g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(GTK_WIDGET(spin));

  g_signal_connect(spin, "unmap", G_CALLBACK(gtk_spin_button_update), NULL);
  for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
    g_autoptr(GObject) controller = g_list_model_get_item(controllers, i);

    if (GTK_IS_EVENT_CONTROLLER_SCROLL(controller))
      gtk_event_controller_set_propagation_phase(GTK_EVENT_CONTROLLER(controller), GTK_PHASE_NONE);
  }
}
