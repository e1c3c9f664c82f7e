#include "app/preferences.h"

#include <glib/gi18n-lib.h>

#include "app/alarms/alarm-preferences.h"
#include "app/optics/optics-preferences.h"
#include "app/pressure/pressure-preferences.h"
#include "app/ui.h"
#include "store/settings.h"

struct _MyakuPreferences {
  AdwPreferencesWindow parent_instance;

  MyakuWorkspace *workspace;

  GtkEditable *clinic_name;
  GtkEditable *clinic_address;
  GtkLabel *database_path;
};

G_DEFINE_FINAL_TYPE(MyakuPreferences, myaku_preferences, ADW_TYPE_PREFERENCES_WINDOW)

static void
remember_saved(GtkEditable *row, const char *text)
{
  g_object_set_data_full(G_OBJECT(row), "saved", g_strdup(text), g_free);
}

/* Each row is named after the clinic's setting that it holds. */
static void
load_row(GtkEditable *row, GVariant *settings)
{
  const char *text = "";

  if (settings)
    g_variant_lookup(settings, gtk_widget_get_name(GTK_WIDGET(row)), "&s", &text);
  gtk_editable_set_text(row, text);
  remember_saved(row, text);
}

static gboolean
save_row(MyakuPreferences *self, GtkEditable *row, GError **error)
{
  g_autofree char *text = g_strstrip(g_strdup(gtk_editable_get_text(row)));

  /* Writing waits for a locked database, and would undo a change made in another window. */
  if (g_str_equal(text, g_object_get_data(G_OBJECT(row), "saved")))
    return TRUE;
  if (!myaku_store_set_setting(myaku_workspace_get_store(self->workspace), 0, NULL,
                               gtk_widget_get_name(GTK_WIDGET(row)),
                               *text ? g_variant_new_string(text) : NULL, error))
    return FALSE;
  remember_saved(row, text);
  return TRUE;
}

/* Not on every key, as each change is noted in the audit trail. */
static void
save(MyakuPreferences *self)
{
  g_autoptr(GError) error = NULL;

  if (!save_row(self, self->clinic_name, &error) || !save_row(self, self->clinic_address, &error))
    myaku_workspace_show_error(self->workspace, _("Cannot Save the Clinic’s Details"), error);
}

/* Also when the main window takes this one with it. */
static void
myaku_preferences_unmap(GtkWidget *widget)
{
  save(MYAKU_PREFERENCES(widget));
  GTK_WIDGET_CLASS(myaku_preferences_parent_class)->unmap(widget);
}

static void
myaku_preferences_finalize(GObject *object)
{
  g_object_unref(MYAKU_PREFERENCES(object)->workspace);
  G_OBJECT_CLASS(myaku_preferences_parent_class)->finalize(object);
}

static void
myaku_preferences_class_init(MyakuPreferencesClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->finalize = myaku_preferences_finalize;
  widget_class->unmap = myaku_preferences_unmap;
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("preferences.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuPreferences, clinic_name);
  gtk_widget_class_bind_template_child(widget_class, MyakuPreferences, clinic_address);
  gtk_widget_class_bind_template_child(widget_class, MyakuPreferences, database_path);
  gtk_widget_class_bind_template_callback(widget_class, save);
}

static void
myaku_preferences_init(MyakuPreferences *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

static void
add_page(MyakuPreferences *self, GtkWidget *page)
{
  adw_preferences_window_add(ADW_PREFERENCES_WINDOW(self), ADW_PREFERENCES_PAGE(page));
}

GtkWindow *
myaku_preferences_new(MyakuWorkspace *workspace)
{
  MyakuPreferences *self = g_object_new(MYAKU_TYPE_PREFERENCES, "transient-for",
                                        myaku_workspace_get_window(workspace), NULL);
  MyakuStore *store = myaku_workspace_get_store(workspace);
  g_autoptr(GVariant) clinic = myaku_store_get_settings(store, 0, NULL, NULL);
  g_autofree char *path = g_filename_display_name(myaku_store_get_path(store));
  g_autoptr(GAction) style =
      g_settings_create_action(myaku_workspace_get_settings(workspace), "style");
  g_autoptr(GSimpleActionGroup) actions = g_simple_action_group_new();

  self->workspace = g_object_ref(workspace);
  g_action_map_add_action(G_ACTION_MAP(actions), style);
  gtk_widget_insert_action_group(GTK_WIDGET(self), "settings", G_ACTION_GROUP(actions));
  load_row(self->clinic_name, clinic);
  load_row(self->clinic_address, clinic);
  gtk_label_set_text(self->database_path, path);
  add_page(self, myaku_alarm_preferences_new(workspace));
  add_page(self, myaku_optics_preferences_new(workspace));
  add_page(self, myaku_pressure_preferences_new(workspace));
  return GTK_WINDOW(self);
}
