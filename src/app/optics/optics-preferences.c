#include "app/optics/optics-preferences.h"

#include <glib/gi18n-lib.h>

#include "app/optics/oximeter-group.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "monitor/optics/clinic-optics.h"

/* Each saved change is noted in the audit trail, so a held button must not save every step. */
#define SAVE_DELAY_MS 400

/* In the order of the list in the template. */
static const guint mains_choices_hz[] = {0, 50, 60};

struct _MyakuOpticsPreferences {
  AdwPreferencesPage parent_instance;

  MyakuWorkspace *workspace;
  GtkSpinButton *levels[MYAKU_N_ATTRIBUTES];
  gboolean showing;
  guint save_timer;

  GtkDropDown *mode;
  GtkDropDown *mains;
  MyakuOximeterGroup *oximeter;
  AdwPreferencesGroup *level_group;
  AdwPreferencesGroup *skin_group;
};

G_DEFINE_FINAL_TYPE(MyakuOpticsPreferences, myaku_optics_preferences, ADW_TYPE_PREFERENCES_PAGE)

static void
show_levels(MyakuOpticsPreferences *self, const MyakuInitialLevels *levels)
{
  for (MyakuAttribute i = 0; i < MYAKU_N_ATTRIBUTES; i++)
    gtk_spin_button_set_value(self->levels[i], levels->of[i]);
}

static void
show_settings(MyakuOpticsPreferences *self)
{
  g_autoptr(GError) error = NULL;
  MyakuClinicOptics optics;

  if (self->save_timer || !self->workspace)
    return;
  if (!myaku_clinic_optics_load(&optics, myaku_workspace_get_store(self->workspace), &error)) {
    myaku_workspace_show_error(self->workspace, _("Cannot Read the Optical Settings"), error);
    return;
  }
  self->showing = TRUE;
  gtk_drop_down_set_selected(self->mode, optics.mode);
  for (guint i = 0; i < G_N_ELEMENTS(mains_choices_hz); i++)
    if (mains_choices_hz[i] == optics.mains_hz)
      gtk_drop_down_set_selected(self->mains, i);
  show_levels(self, &optics.levels);
  self->showing = FALSE;
}

/* What cannot be saved is put back, so the page never shows a setting that is not in force. */
static void
save(MyakuOpticsPreferences *self)
{
  g_autoptr(GError) error = NULL;
  MyakuClinicOptics optics = {
      .mode = gtk_drop_down_get_selected(self->mode),
      .mains_hz = mains_choices_hz[gtk_drop_down_get_selected(self->mains)],
  };

  g_clear_handle_id(&self->save_timer, g_source_remove);
  for (MyakuAttribute i = 0; i < MYAKU_N_ATTRIBUTES; i++)
    optics.levels.of[i] = (guint)gtk_spin_button_get_value_as_int(self->levels[i]);
  if (!myaku_clinic_optics_save(&optics, myaku_workspace_get_store(self->workspace), &error))
    myaku_workspace_show_error(self->workspace, _("Cannot Save the Optical Settings"), error);
  show_settings(self);
}

static gboolean
on_save_timer(gpointer user_data)
{
  MyakuOpticsPreferences *self = user_data;

  self->save_timer = 0;
  save(self);
  return G_SOURCE_REMOVE;
}

static void
on_edited(MyakuOpticsPreferences *self)
{
  if (self->showing || !self->workspace)
    return;
  g_clear_handle_id(&self->save_timer, g_source_remove);
  self->save_timer = g_timeout_add(SAVE_DELAY_MS, on_save_timer, self);
}

static void
on_reset(MyakuOpticsPreferences *self)
{
  MyakuInitialLevels standard = myaku_initial_levels_from_settings(NULL);

  show_levels(self, &standard);
}

static void
on_store_changed(MyakuOpticsPreferences *self, guint changes)
{
  if (changes & MYAKU_CHANGED_SETTINGS)
    show_settings(self);
}

/* The fields go first, as they take in what was typed. */
static void
myaku_optics_preferences_unmap(GtkWidget *widget)
{
  GTK_WIDGET_CLASS(myaku_optics_preferences_parent_class)->unmap(widget);
  if (MYAKU_OPTICS_PREFERENCES(widget)->save_timer)
    save(MYAKU_OPTICS_PREFERENCES(widget));
}

static void
myaku_optics_preferences_dispose(GObject *object)
{
  MyakuOpticsPreferences *self = MYAKU_OPTICS_PREFERENCES(object);

  g_clear_handle_id(&self->save_timer, g_source_remove);
  g_clear_object(&self->workspace);
  G_OBJECT_CLASS(myaku_optics_preferences_parent_class)->dispose(object);
}

static void
myaku_optics_preferences_class_init(MyakuOpticsPreferencesClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->dispose = myaku_optics_preferences_dispose;
  widget_class->unmap = myaku_optics_preferences_unmap;
  g_type_ensure(MYAKU_TYPE_OXIMETER_GROUP);
  gtk_widget_class_set_template_from_resource(widget_class,
                                              MYAKU_UI("optics/optics-preferences.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuOpticsPreferences, mode);
  gtk_widget_class_bind_template_child(widget_class, MyakuOpticsPreferences, mains);
  gtk_widget_class_bind_template_child(widget_class, MyakuOpticsPreferences, oximeter);
  gtk_widget_class_bind_template_child(widget_class, MyakuOpticsPreferences, level_group);
  gtk_widget_class_bind_template_child(widget_class, MyakuOpticsPreferences, skin_group);
  gtk_widget_class_bind_template_callback(widget_class, on_edited);
  gtk_widget_class_bind_template_callback(widget_class, on_reset);
}

static void
add_level_row(MyakuOpticsPreferences *self, MyakuAttribute attribute)
{
  const char *label = myaku_attribute_get_label(attribute);
  g_autofree char *name = g_strdup_printf(_("Initial Level: %s"), label);
  GtkWidget *spin = gtk_spin_button_new_with_range(1, MYAKU_N_GAIN_LEVELS, 1);
  AdwActionRow *row = g_object_new(ADW_TYPE_ACTION_ROW, "use-markup", FALSE, "title", label, NULL);

  self->levels[attribute] = GTK_SPIN_BUTTON(spin);
  gtk_widget_set_valign(spin, GTK_ALIGN_CENTER);
  myaku_widget_set_name(spin, name);
  myaku_spin_button_set_up(GTK_SPIN_BUTTON(spin));
  myaku_follow(spin, "value-changed", on_edited, self);
  adw_action_row_add_suffix(row, spin);
  adw_preferences_group_add(
      attribute >= MYAKU_ATTRIBUTE_SKIN_1 ? self->skin_group : self->level_group, GTK_WIDGET(row));
}

static void
myaku_optics_preferences_init(MyakuOpticsPreferences *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  for (MyakuAttribute i = 0; i < MYAKU_N_ATTRIBUTES; i++)
    add_level_row(self, i);
}

GtkWidget *
myaku_optics_preferences_new(MyakuWorkspace *workspace)
{
  MyakuOpticsPreferences *self = g_object_new(MYAKU_TYPE_OPTICS_PREFERENCES, NULL);

  self->workspace = g_object_ref(workspace);
  myaku_oximeter_group_start(self->oximeter, workspace);
  myaku_follow(myaku_workspace_get_store(workspace), "changed", on_store_changed, self);
  show_settings(self);
  return GTK_WIDGET(self);
}
