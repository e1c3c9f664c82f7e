#include "app/accessibility.h"

#include <adwaita.h>
#include <glib/gi18n-lib.h>

#include "app/widgets/helpers.h"

/* The focus goes to the button inside, which would be called "GtkToggleButton". */
static void
name_drop_down_button(GtkWidget *drop_down)
{
  GList *labels = gtk_widget_list_mnemonic_labels(drop_down);

  gtk_accessible_update_relation(GTK_ACCESSIBLE(gtk_widget_get_first_child(drop_down)),
                                 GTK_ACCESSIBLE_RELATION_LABELLED_BY,
                                 labels ? labels->data : drop_down, NULL, -1);
  g_list_free(labels);
}

static gboolean
is_preferences_search(GtkWidget *widget)
{
  const char *id = gtk_buildable_get_buildable_id(GTK_BUILDABLE(widget));

  return ADW_IS_PREFERENCES_WINDOW(gtk_widget_get_root(widget)) &&
         (g_strcmp0(id, "search_button") == 0 || g_strcmp0(id, "search_entry") == 0);
}

static void
mend(GtkWidget *widget)
{
  if (is_preferences_search(widget))
    myaku_widget_set_name(widget, _("Search"));
  if (GTK_IS_DROP_DOWN(widget))
    name_drop_down_button(widget);

  /* The label inside names the button already, which would be called "_Save Save". */
  if (GTK_IS_BUTTON(widget) && gtk_button_get_use_underline(GTK_BUTTON(widget)) &&
      gtk_button_get_label(GTK_BUTTON(widget)) &&
      strchr(gtk_button_get_label(GTK_BUTTON(widget)), '_'))
    gtk_accessible_reset_property(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_PROPERTY_LABEL);
}

static void
mend_descendants(GtkWidget *widget)
{
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
       child = gtk_widget_get_next_sibling(child)) {
    mend(child);
    mend_descendants(child);
  }
}

/* A screen reader also sees the pages of a window that have not been shown yet. */
static gboolean
on_realize(GSignalInvocationHint *hint, guint n_values, const GValue *values, gpointer user_data)
{
  GtkWidget *widget = g_value_get_object(&values[0]);

  if (GTK_IS_WINDOW(widget))
    mend_descendants(widget);
  else
    mend(widget);
  return TRUE;
}

void
myaku_accessibility_set_up(void)
{
  g_autoptr(GTypeClass) widget_class = g_type_class_ref(GTK_TYPE_WIDGET);

  if (gtk_get_minor_version() < 12)
    g_signal_add_emission_hook(g_signal_lookup("realize", GTK_TYPE_WIDGET), 0, on_realize, NULL,
                               NULL);
}
