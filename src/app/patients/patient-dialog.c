#include "app/patients/patient-dialog.h"

#include <glib/gi18n-lib.h>

#include "app/patients/birth-date.h"
#include "app/patients/patient-form.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "app/widgets/job.h"
#include "app/widgets/question.h"
#include "core/calendar.h"
#include "monitor/review.h"
#include "store/patients.h"

struct _MyakuPatientDialog {
  AdwWindow parent_instance;

  MyakuWorkspace *workspace;
  gboolean is_edited;
  GPtrArray *duplicates;
  gint64 known_duplicate; /* who was alike before this edit, and is not asked about again */

  GtkButton *confirm;
  MyakuPatientForm *form;
  GtkWidget *notice;
  GtkLabel *notice_text;
  GtkWidget *open_duplicate;
};

typedef struct {
  MyakuStore *store;
  gint64 patient_key;
} Analysis;

G_DEFINE_FINAL_TYPE(MyakuPatientDialog, myaku_patient_dialog, ADW_TYPE_WINDOW)

static const MyakuPatient *
get_likeliest_duplicate(MyakuPatientDialog *self)
{
  return self->duplicates && self->duplicates->len > 0 ? g_ptr_array_index(self->duplicates, 0)
                                                       : NULL;
}

static char *
list_duplicates(MyakuPatientDialog *self)
{
  GString *text = g_string_new(NULL);

  for (guint i = 0; i < self->duplicates->len; i++) {
    const MyakuPatient *other = g_ptr_array_index(self->duplicates, i);
    g_autofree char *born = myaku_format_date(&other->born);

    g_string_append_printf(text, "%s%s · %s", i ? "\n" : "", other->name, other->id);
    if (born)
      g_string_append_printf(text, " · %s", born);
    if (other->archived)
      g_string_append_printf(text, " · %s", _("Archived"));
  }
  return g_string_free(text, FALSE);
}

static void
on_form_changed(MyakuPatientDialog *self)
{
  const MyakuPatient *patient = myaku_patient_form_get_patient(self->form);

  self->is_edited = TRUE;
  g_clear_pointer(&self->duplicates, g_ptr_array_unref);
  self->duplicates =
      myaku_store_find_duplicates(myaku_workspace_get_store(self->workspace), patient, NULL);
  gtk_widget_set_visible(self->notice, get_likeliest_duplicate(self) != NULL);
  if (!get_likeliest_duplicate(self))
    return;

  g_autofree char *others = list_duplicates(self);

  myaku_label_set(self->notice_text, others);
  gtk_widget_set_visible(self->open_duplicate, !patient->key && self->duplicates->len == 1);
}

/* A question may be closing too, and some window managers then give the keys to no window. */
static void
finish(MyakuPatientDialog *self)
{
  GtkWindow *parent = gtk_window_get_transient_for(GTK_WINDOW(self));

  gtk_window_destroy(GTK_WINDOW(self));
  gtk_window_present(parent);
}

static void
close_and_choose(MyakuPatientDialog *self, gint64 key)
{
  g_autoptr(MyakuWorkspace) workspace = g_object_ref(self->workspace);

  finish(self);
  myaku_workspace_choose_patient(workspace, key);
}

static void
choose_duplicate(MyakuPatientDialog *self)
{
  const MyakuPatient *other = get_likeliest_duplicate(self);

  if (other)
    close_and_choose(self, other->key);
}

static gboolean
analyse_again(gpointer data, const MyakuProgress *progress, GError **error)
{
  const Analysis *analysis = data;

  return myaku_review_update_due(analysis->store, analysis->patient_key, progress, error);
}

static void
update_results(MyakuWorkspace *workspace, gint64 patient_key)
{
  Analysis analysis = {myaku_workspace_get_store(workspace), patient_key};

  myaku_job_run(workspace, &(MyakuJob){.heading = _("Updating Earlier Results…"),
                                       .failure = _("Cannot Update Earlier Results"),
                                       .work = analyse_again,
                                       .data = g_memdup2(&analysis, sizeof analysis),
                                       .free_data = g_free});
}

static void
save(MyakuPatientDialog *self)
{
  MyakuStore *store = myaku_workspace_get_store(self->workspace);
  const MyakuPatient *patient = myaku_patient_form_get_patient(self->form);
  g_autoptr(GError) error = NULL;
  gint64 key = patient->key ? 0 : myaku_store_add_patient(store, patient, &error);

  if (key) {
    close_and_choose(self, key);
  } else if (patient->key && myaku_store_update_patient(store, patient, &error)) {
    update_results(self->workspace, patient->key);
    finish(self);
  } else {
    myaku_show_error(GTK_WINDOW(self), _("Cannot Save the Patient"), error);
  }
}

static void
on_confirm(MyakuPatientDialog *self)
{
  const MyakuPatient *other = get_likeliest_duplicate(self);

  if (!myaku_patient_form_check(self->form))
    return;
  if (!other || other->key == self->known_duplicate) {
    save(self);
    return;
  }

  g_autofree char *others = list_duplicates(self);
  AdwMessageDialog *question = myaku_question_new(
      GTK_WINDOW(self), _("Already Registered?"),
      _("This may be a duplicate of:\n\n%s\n\nWith two registrations, one person’s visits are not "
        "compared with each other."),
      others);
  gboolean is_new = !myaku_patient_form_get_patient(self->form)->key;

  myaku_question_add(question, "save", is_new ? _("Register _Anyway") : _("Save _Anyway"),
                     ADW_RESPONSE_DEFAULT);
  myaku_follow(question, "response::save", save, self);
  gtk_window_present(GTK_WINDOW(question));
}

/* Cancel means it; Escape is easily pressed once too often. */
static gboolean
myaku_patient_dialog_close_request(GtkWindow *window)
{
  if (!MYAKU_PATIENT_DIALOG(window)->is_edited)
    return GTK_WINDOW_CLASS(myaku_patient_dialog_parent_class)->close_request(window);

  AdwMessageDialog *question = myaku_question_new(window, _("Discard Changes?"), "%s",
                                                  _("What you typed has not been saved."));

  myaku_question_add(question, "discard", _("_Discard"), ADW_RESPONSE_DESTRUCTIVE);
  myaku_follow(question, "response::discard", finish, window);
  gtk_window_present(GTK_WINDOW(question));
  return GDK_EVENT_STOP;
}

static void
myaku_patient_dialog_finalize(GObject *object)
{
  MyakuPatientDialog *self = MYAKU_PATIENT_DIALOG(object);

  g_object_unref(self->workspace);
  g_clear_pointer(&self->duplicates, g_ptr_array_unref);
  G_OBJECT_CLASS(myaku_patient_dialog_parent_class)->finalize(object);
}

static void
myaku_patient_dialog_class_init(MyakuPatientDialogClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->finalize = myaku_patient_dialog_finalize;
  GTK_WINDOW_CLASS(class)->close_request = myaku_patient_dialog_close_request;
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
  g_type_ensure(MYAKU_TYPE_PATIENT_FORM);
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("patients/patient-dialog.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuPatientDialog, confirm);
  gtk_widget_class_bind_template_child(widget_class, MyakuPatientDialog, form);
  gtk_widget_class_bind_template_child(widget_class, MyakuPatientDialog, notice);
  gtk_widget_class_bind_template_child(widget_class, MyakuPatientDialog, notice_text);
  gtk_widget_class_bind_template_child(widget_class, MyakuPatientDialog, open_duplicate);
  gtk_widget_class_bind_template_callback(widget_class, on_confirm);
  gtk_widget_class_bind_template_callback(widget_class, on_form_changed);
  gtk_widget_class_bind_template_callback(widget_class, choose_duplicate);
  gtk_widget_class_bind_template_callback(widget_class, gtk_window_destroy);
}

static void
myaku_patient_dialog_init(MyakuPatientDialog *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWindow *
myaku_patient_dialog_new(MyakuWorkspace *workspace, const MyakuPatient *patient)
{
  MyakuPatientDialog *self = g_object_new(
      MYAKU_TYPE_PATIENT_DIALOG, "transient-for", myaku_workspace_get_window(workspace), "title",
      patient->key ? _("Edit Patient") : _("Register Patient"), NULL);

  self->workspace = g_object_ref(workspace);
  gtk_button_set_label(self->confirm, patient->key ? _("Save") : _("Register"));
  myaku_patient_form_load(self->form, myaku_workspace_get_store(workspace), patient);
  self->is_edited = FALSE;
  if (patient->key && get_likeliest_duplicate(self))
    self->known_duplicate = get_likeliest_duplicate(self)->key;
  return GTK_WINDOW(self);
}

GtkWindow *
myaku_patient_dialog_new_registration(MyakuWorkspace *workspace, const char *searched)
{
  g_autoptr(MyakuPatient) patient = myaku_patient_new();

  /* Names hold no digits; ids nearly always do. */
  if (strpbrk(searched, "0123456789")) {
    patient->id = g_strdup(searched);
  } else {
    patient->id = myaku_store_suggest_patient_id(myaku_workspace_get_store(workspace), NULL);
    patient->name = g_strdup(searched);
  }
  if (!myaku_workspace_get_patient(workspace)) {
    MyakuPerson typed = myaku_workspace_get_person(workspace);

    patient->sex = typed.sex;
    patient->has_pacemaker = typed.has_pacemaker;
  }
  return myaku_patient_dialog_new(workspace, patient);
}
