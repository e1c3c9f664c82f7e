#include "app/workspace-private.h"

#include <glib/gi18n-lib.h>

#include "app/settings.h"
#include "app/widgets/question.h"
#include "store/patients.h"
#include "store/recordings.h"

G_DEFINE_FINAL_TYPE(MyakuWorkspace, myaku_workspace, G_TYPE_OBJECT)

/* NULL, with no error, for the key 0. */
static MyakuPatient *
read_patient(MyakuWorkspace *self, gint64 key, GError **error)
{
  return key ? myaku_store_get_patient(self->store, key, error) : NULL;
}

static void
take_patient(MyakuWorkspace *self, MyakuPatient *patient)
{
  g_clear_pointer(&self->patient, myaku_patient_free);
  self->patient = patient;
  g_signal_emit_by_name(self, "patient-changed");
}

void
myaku_workspace_switch_patient(MyakuWorkspace *self, gint64 key, gboolean with_visit)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(MyakuPatient) patient = read_patient(self, key, &error);

  if (error || (with_visit && self->visit && !myaku_visit_set_patient(self->visit, key, &error))) {
    myaku_workspace_show_error(self, _("Cannot Change the Patient"), error);
    g_signal_emit_by_name(self, "patient-changed");
    return;
  }
  /* Nothing measured on one person may stay on screen under another's name. */
  if (!with_visit)
    myaku_workspace_put_visit_away(self);
  self->typed_person = (MyakuPerson){0};
  take_patient(self, g_steal_pointer(&patient));
}

static void
on_patient_answer(MyakuWorkspace *self, const char *response, GObject *dialog)
{
  const gint64 *key = g_object_get_data(dialog, "patient-key");

  if (g_str_equal(response, "cancel"))
    g_signal_emit_by_name(self, "patient-changed");
  else
    myaku_workspace_switch_patient(self, *key, g_str_equal(response, "move"));
}

static AdwMessageDialog *
ask_whose_recording(MyakuWorkspace *self, const char *name)
{
  AdwMessageDialog *dialog = myaku_question_new(
      self->window, _("Is This the Person Being Measured?"),
      _("The running recording belongs to nobody yet. It can be assigned to %s from its start."),
      name);

  myaku_question_add(dialog, "stop", _("_Stop and Switch"), ADW_RESPONSE_DEFAULT);
  myaku_question_add(dialog, "move", _("_Assign Recording"), ADW_RESPONSE_SUGGESTED);
  return dialog;
}

static AdwMessageDialog *
ask_to_change_patient(MyakuWorkspace *self, const char *name)
{
  AdwMessageDialog *dialog = myaku_question_new(
      self->window, _("Change Patient in Mid-Measurement?"),
      _("%1$s is being measured. Stop and save their recording, or move it to %2$s if the wrong "
        "patient was chosen."),
      self->patient->name, name);

  myaku_question_add(dialog, "move", _("_Move Recording"), ADW_RESPONSE_DESTRUCTIVE);
  myaku_question_add(dialog, "stop", _("_Stop and Switch"), ADW_RESPONSE_SUGGESTED);
  return dialog;
}

static void
follow_patient(MyakuWorkspace *self)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(MyakuPatient) patient = read_patient(self, self->patient->key, &error);

  /* After a backup is restored, the key may be someone else's. */
  if (patient && patient->registered_unix_s == self->patient->registered_unix_s)
    take_patient(self, g_steal_pointer(&patient));
  else if (patient || g_error_matches(error, MYAKU_ERROR, MYAKU_ERROR_NOT_FOUND))
    myaku_workspace_switch_patient(self, 0, myaku_workspace_is_measuring(self));
}

/* A finished measurement leaves the screen if it is erased or given to someone else. */
static void
follow_recording(MyakuWorkspace *self)
{
  gint64 id = myaku_visit_get_recording_id(self->visit);

  if (!id || !myaku_visit_is_finished(self->visit))
    return;

  g_autoptr(MyakuRecording) recording = myaku_store_get_recording(self->store, id, NULL);

  if (!recording || recording->patient_key != myaku_workspace_get_patient_key(self))
    myaku_workspace_put_visit_away(self);
  else
    myaku_workspace_refresh_results(self, recording);
}

static void
on_store_changed(MyakuWorkspace *self, guint changes)
{
  if (self->patient && changes & MYAKU_CHANGED_PATIENTS)
    follow_patient(self);
  if (self->visit &&
      changes & (MYAKU_CHANGED_RECORDINGS | MYAKU_CHANGED_RESULTS | MYAKU_CHANGED_PATIENTS))
    follow_recording(self);
}

static void
myaku_workspace_dispose(GObject *object)
{
  MyakuWorkspace *self = MYAKU_WORKSPACE(object);

  /* First, so that no page hears of the end while its window is being taken apart. */
  G_OBJECT_CLASS(myaku_workspace_parent_class)->dispose(object);
  g_signal_handlers_disconnect_by_data(self->store, self);
  myaku_workspace_put_visit_away(self);
  myaku_workspace_set_cuff(self, NULL);
  self->window = NULL;
  self->toasts = NULL;
}

static void
myaku_workspace_finalize(GObject *object)
{
  MyakuWorkspace *self = MYAKU_WORKSPACE(object);

  g_clear_pointer(&self->patient, myaku_patient_free);
  g_object_unref(self->store);
  g_object_unref(self->settings);
  g_ptr_array_unref(self->closing);
  g_free(self->address);
  g_free(self->sensor_name);
  G_OBJECT_CLASS(myaku_workspace_parent_class)->finalize(object);
}

static void
add_signal(const char *name, GType argument)
{
  g_signal_new(name, MYAKU_TYPE_WORKSPACE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
               argument == G_TYPE_NONE ? 0 : 1, argument);
}

static void
myaku_workspace_class_init(MyakuWorkspaceClass *class)
{
  G_OBJECT_CLASS(class)->dispose = myaku_workspace_dispose;
  G_OBJECT_CLASS(class)->finalize = myaku_workspace_finalize;
  add_signal("patient-changed", G_TYPE_NONE);
  add_signal("visit-changed", G_TYPE_NONE);
  add_signal("updated", G_TYPE_NONE);
  add_signal("second", MYAKU_TYPE_RESULTS);
  add_signal("event", G_TYPE_POINTER);
  add_signal("cuff", G_TYPE_POINTER);
  add_signal("cuff-changed", G_TYPE_NONE);
}

static void
myaku_workspace_init(MyakuWorkspace *self)
{
  self->closing = g_ptr_array_new_with_free_func(g_object_unref);
  self->settings = myaku_settings_new();
  self->address = g_settings_get_string(self->settings, "last-sensor");
}

MyakuWorkspace *
myaku_workspace_new(GtkWindow *window, AdwToastOverlay *toasts, MyakuStore *store)
{
  MyakuWorkspace *self = g_object_new(MYAKU_TYPE_WORKSPACE, NULL);

  self->window = window;
  self->toasts = toasts;
  self->store = g_object_ref(store);
  g_signal_connect_swapped(store, "changed", G_CALLBACK(on_store_changed), self);
  return self;
}

GtkWindow *
myaku_workspace_get_window(MyakuWorkspace *self)
{
  return self->window;
}

MyakuStore *
myaku_workspace_get_store(MyakuWorkspace *self)
{
  return self->store;
}

GSettings *
myaku_workspace_get_settings(MyakuWorkspace *self)
{
  return self->settings;
}

void
myaku_workspace_add_actions(MyakuWorkspace *self, const GActionEntry *entries, gsize count,
                            gpointer user_data)
{
  g_action_map_add_action_entries(G_ACTION_MAP(self->window), entries, (int)count, user_data);
}

void
myaku_workspace_enable_action(MyakuWorkspace *self, const char *name, gboolean enabled)
{
  if (self->window)
    g_simple_action_set_enabled(
        G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self->window), name)), enabled);
}

const MyakuPatient *
myaku_workspace_get_patient(MyakuWorkspace *self)
{
  return self->patient;
}

gint64
myaku_workspace_get_patient_key(MyakuWorkspace *self)
{
  return self->patient ? self->patient->key : 0;
}

void
myaku_workspace_choose_patient(MyakuWorkspace *self, gint64 patient_key)
{
  g_return_if_fail(MYAKU_IS_WORKSPACE(self));

  if (patient_key == myaku_workspace_get_patient_key(self))
    return;
  if (!myaku_workspace_is_measuring(self)) {
    myaku_workspace_switch_patient(self, patient_key, FALSE);
    return;
  }

  g_autoptr(MyakuPatient) next = read_patient(self, patient_key, NULL);
  const char *name = next ? next->name : _("the unassigned recordings");
  AdwMessageDialog *dialog =
      self->patient ? ask_to_change_patient(self, name) : ask_whose_recording(self, name);

  g_object_set_data_full(G_OBJECT(dialog), "patient-key",
                         g_memdup2(&patient_key, sizeof patient_key), g_free);
  g_signal_connect_object(dialog, "response", G_CALLBACK(on_patient_answer), self,
                          G_CONNECT_SWAPPED);
  gtk_window_present(GTK_WINDOW(dialog));
}

AdwMessageDialog *
myaku_workspace_ask_whose_file(MyakuWorkspace *self, const char *path)
{
  g_autofree char *name = g_filename_display_basename(path);
  AdwMessageDialog *dialog = myaku_question_new(
      self->window, _("Whose Recording Is This?"),
      _("Add “%1$s” to the record of %2$s (%3$s) only if it was measured on them. An unassigned "
        "recording can be assigned later."),
      name, self->patient->name, self->patient->id);

  myaku_question_add(dialog, "unassigned", _("Keep _Unassigned"), ADW_RESPONSE_DEFAULT);
  myaku_question_add(dialog, "patient", _("Add to This _Patient"), ADW_RESPONSE_DEFAULT);
  return dialog;
}

MyakuPerson
myaku_workspace_get_person(MyakuWorkspace *self)
{
  if (!self->patient)
    return self->typed_person;
  return myaku_patient_get_person(self->patient, g_get_real_time() / G_USEC_PER_SEC);
}

void
myaku_workspace_set_typed_person(MyakuWorkspace *self, const MyakuPerson *person)
{
  g_return_if_fail(MYAKU_IS_WORKSPACE(self));

  if (memcmp(&self->typed_person, person, sizeof *person) == 0)
    return;
  self->typed_person = *person;
  if (self->visit)
    myaku_visit_set_person(self->visit, person);
  g_signal_emit_by_name(self, "patient-changed");
}

void
myaku_workspace_toast(MyakuWorkspace *self, const char *format, ...)
{
  va_list arguments;

  va_start(arguments, format);
  g_autofree char *text = g_strdup_vprintf(format, arguments);
  va_end(arguments);

  g_autofree char *markup = g_markup_escape_text(text, -1);

  myaku_workspace_add_toast(self, adw_toast_new(markup));
}

void
myaku_workspace_add_toast(MyakuWorkspace *self, AdwToast *toast)
{
  /* An offer to undo is of no use once it has queued behind older news. */
  if (adw_toast_get_button_label(toast))
    adw_toast_set_priority(toast, ADW_TOAST_PRIORITY_HIGH);
  if (self->toasts)
    adw_toast_overlay_add_toast(self->toasts, toast);
  else
    g_object_unref(toast);
}

void
myaku_workspace_show_error(MyakuWorkspace *self, const char *heading, const GError *error)
{
  if (self->window && !g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    myaku_show_error(self->window, heading, error);
}
