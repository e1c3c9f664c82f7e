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

/* The underscore of the mnemonic would be read out. */
static void
name_check_button(GtkCheckButton *button)
{
  g_autoptr(GString) name = g_string_new(gtk_check_button_get_label(button));

  if (g_string_replace(name, "_", "", 1))
    myaku_widget_set_name(GTK_WIDGET(button), name->str);
}

static gboolean
is_icon_button(GtkWidget *widget, const char *icon)
{
  return GTK_IS_BUTTON(widget) &&
         g_strcmp0(gtk_button_get_icon_name(GTK_BUTTON(widget)), icon) == 0;
}

/* These have no name at all in what the toolkit builds. */
static void
name_stock_part(GtkWidget *widget)
{
  GtkRoot *root = gtk_widget_get_root(widget);
  gboolean searches = GTK_IS_SEARCH_ENTRY(widget) || is_icon_button(widget, "edit-find-symbolic");

  if (searches && (ADW_IS_PREFERENCES_WINDOW(root) || GTK_IS_SHORTCUTS_WINDOW(root)))
    myaku_widget_set_name(widget, _("Search"));
  else if (GTK_IS_MENU_BUTTON(widget) && GTK_IS_SHORTCUTS_WINDOW(root))
    myaku_widget_set_name(widget, _("Section"));
  else if (is_icon_button(widget, "go-previous-symbolic") && ADW_IS_ABOUT_WINDOW(root))
    myaku_widget_set_name(widget, gtk_widget_get_tooltip_text(widget));
  else if (is_icon_button(widget, "window-close-symbolic") &&
           g_str_equal(gtk_widget_get_css_name(gtk_widget_get_parent(widget)), "toast"))
    myaku_widget_set_name(widget, _("Dismiss"));
}

static void
mend(GtkWidget *widget)
{
  if (GTK_IS_DROP_DOWN(widget)) {
    name_drop_down_button(widget);
  } else if (GTK_IS_CHECK_BUTTON(widget) &&
             gtk_check_button_get_use_underline(GTK_CHECK_BUTTON(widget))) {
    name_check_button(GTK_CHECK_BUTTON(widget));
  } else if (GTK_IS_BUTTON(widget) && gtk_button_get_use_underline(GTK_BUTTON(widget))) {
    /* The label inside names the button already, which would be called "_Save Save". */
    gtk_accessible_reset_property(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_PROPERTY_LABEL);
  } else {
    name_stock_part(widget);
  }
}

static void
mend_descendants(GtkWidget *window)
{
  GQueue waiting = G_QUEUE_INIT;

  for (GtkWidget *widget = window; widget; widget = g_queue_pop_head(&waiting)) {
    mend(widget);
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
      g_queue_push_tail(&waiting, child);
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
