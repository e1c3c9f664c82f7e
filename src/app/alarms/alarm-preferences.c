#include "app/alarms/alarm-preferences.h"

#include <glib/gi18n-lib.h>

#include "app/alarms/limit-row.h"
#include "app/alarms/siren.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"

/* Each saved change is noted in the audit trail, so a held button must not save every step. */
#define SAVE_DELAY_MS 400

typedef enum {
  CLINIC,
  PATIENT,
  N_SCOPES
} Scope;

struct _MyakuAlarmPreferences {
  AdwPreferencesPage parent_instance;

  MyakuWorkspace *workspace;
  MyakuStore *store;
  MyakuSiren *siren;
  gint64 keys[N_SCOPES];
  MyakuLimitRow *rows[N_SCOPES][MYAKU_N_LIMITS];
  gboolean edited[N_SCOPES];
  guint save_timer;

  AdwPreferencesGroup *patient_group;
  AdwPreferencesGroup *clinic_group;
};

G_DEFINE_FINAL_TYPE(MyakuAlarmPreferences, myaku_alarm_preferences, ADW_TYPE_PREFERENCES_PAGE)

static gboolean
show_scope(MyakuAlarmPreferences *self, Scope scope, MyakuLimits *inherited, GError **error)
{
  MyakuLimits limits;

  if (!myaku_limits_load(&limits, self->store, self->keys[scope], error))
    return FALSE;
  for (MyakuLimitId id = 0; id < MYAKU_N_LIMITS; id++)
    myaku_limit_row_show(self->rows[scope][id], &limits, inherited);
  *inherited = limits;
  return TRUE;
}

static void
show_limits(MyakuAlarmPreferences *self)
{
  MyakuLimits inherited = myaku_limits_from_settings(NULL);
  g_autoptr(GError) error = NULL;

  if (self->save_timer)
    return;
  if (show_scope(self, CLINIC, &inherited, &error) &&
      (self->keys[PATIENT] == 0 || show_scope(self, PATIENT, &inherited, &error)))
    return;

  g_autofree char *markup = g_markup_escape_text(error->message, -1);

  adw_preferences_group_set_description(self->clinic_group, markup);
}

static void
complain(MyakuAlarmPreferences *self, const GError *error)
{
  GtkWidget *window = GTK_WIDGET(gtk_widget_get_root(GTK_WIDGET(self)));
  g_autofree char *markup = g_markup_printf_escaped(_("Not changed: %s"), error->message);

  if (ADW_IS_PREFERENCES_WINDOW(window) && gtk_widget_get_mapped(window))
    adw_preferences_window_add_toast(ADW_PREFERENCES_WINDOW(window), adw_toast_new(markup));
  else
    myaku_workspace_add_toast(self->workspace, adw_toast_new(markup));
}

/* What cannot be saved is put back, so the page never shows a limit that is not in force. */
static void
save(MyakuAlarmPreferences *self)
{
  g_clear_handle_id(&self->save_timer, g_source_remove);
  for (Scope scope = 0; scope < N_SCOPES; scope++) {
    g_autoptr(GError) error = NULL;
    MyakuLimits limits;

    if (!self->edited[scope])
      continue;
    self->edited[scope] = FALSE;
    for (MyakuLimitId id = 0; id < MYAKU_N_LIMITS; id++)
      myaku_limit_row_read(self->rows[scope][id], &limits);
    if (!myaku_limits_save(&limits, self->store, self->keys[scope], &error))
      complain(self, error);
  }
  show_limits(self);
}

static gboolean
on_save_timer(gpointer user_data)
{
  MyakuAlarmPreferences *self = user_data;

  self->save_timer = 0;
  save(self);
  return G_SOURCE_REMOVE;
}

static void
on_row_changed(MyakuAlarmPreferences *self, GtkWidget *row)
{
  self->edited[gtk_widget_is_ancestor(row, GTK_WIDGET(self->clinic_group)) ? CLINIC : PATIENT] =
      TRUE;
  g_clear_handle_id(&self->save_timer, g_source_remove);
  self->save_timer = g_timeout_add(SAVE_DELAY_MS, on_save_timer, self);
}

static void
on_store_changed(MyakuAlarmPreferences *self, guint changes)
{
  if (changes & MYAKU_CHANGED_SETTINGS)
    show_limits(self);
}

static void
on_sound(GtkWidget *widget, const char *action, GVariant *priority)
{
  myaku_siren_sound_once(MYAKU_ALARM_PREFERENCES(widget)->siren, g_variant_get_int32(priority));
}

/* The fields go first, as they take in what was typed. */
static void
myaku_alarm_preferences_unmap(GtkWidget *widget)
{
  GTK_WIDGET_CLASS(myaku_alarm_preferences_parent_class)->unmap(widget);
  if (MYAKU_ALARM_PREFERENCES(widget)->save_timer)
    save(MYAKU_ALARM_PREFERENCES(widget));
}

static void
myaku_alarm_preferences_dispose(GObject *object)
{
  MyakuAlarmPreferences *self = MYAKU_ALARM_PREFERENCES(object);

  g_clear_handle_id(&self->save_timer, g_source_remove);
  g_clear_object(&self->siren);
  g_clear_object(&self->workspace);
  G_OBJECT_CLASS(myaku_alarm_preferences_parent_class)->dispose(object);
}

static void
myaku_alarm_preferences_class_init(MyakuAlarmPreferencesClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->dispose = myaku_alarm_preferences_dispose;
  widget_class->unmap = myaku_alarm_preferences_unmap;
  gtk_widget_class_set_template_from_resource(widget_class,
                                              MYAKU_UI("alarms/alarm-preferences.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuAlarmPreferences, patient_group);
  gtk_widget_class_bind_template_child(widget_class, MyakuAlarmPreferences, clinic_group);
  gtk_widget_class_install_action(widget_class, "alarms.sound", "i", on_sound);
}

static void
myaku_alarm_preferences_init(MyakuAlarmPreferences *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  self->siren = myaku_siren_new(gtk_widget_get_display(GTK_WIDGET(self)));
}

static void
add_rows(MyakuAlarmPreferences *self, Scope scope, AdwPreferencesGroup *group)
{
  for (MyakuLimitId id = 0; id < MYAKU_N_LIMITS; id++) {
    self->rows[scope][id] = myaku_limit_row_new(id, scope == PATIENT);
    myaku_follow(self->rows[scope][id], "changed", on_row_changed, self);
    adw_preferences_group_add(group, GTK_WIDGET(self->rows[scope][id]));
  }
}

GtkWidget *
myaku_alarm_preferences_new(MyakuWorkspace *workspace)
{
  MyakuAlarmPreferences *self = g_object_new(MYAKU_TYPE_ALARM_PREFERENCES, NULL);
  const MyakuPatient *patient = myaku_workspace_get_patient(workspace);

  self->workspace = g_object_ref(workspace);
  self->store = myaku_workspace_get_store(workspace);
  add_rows(self, CLINIC, self->clinic_group);
  if (patient) {
    /* Not in the title, which the search of preferences takes for markup a second time. */
    g_autofree char *whose = g_markup_printf_escaped(
        _("A limit changed here replaces the clinic’s for %1$s (%2$s) only."), patient->name,
        patient->id);

    self->keys[PATIENT] = patient->key;
    adw_preferences_group_set_description(self->patient_group, whose);
    gtk_widget_show(GTK_WIDGET(self->patient_group));
    add_rows(self, PATIENT, self->patient_group);
  }
  myaku_follow(self->store, "changed", on_store_changed, self);
  show_limits(self);
  return GTK_WIDGET(self);
}
