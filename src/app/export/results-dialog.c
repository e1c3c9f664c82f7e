#include "app/export/results-dialog.h"

#include "app/export/saving.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "formats/dates.h"

struct _MyakuResultsDialog {
  AdwWindow parent_instance;

  MyakuWorkspace *workspace;

  AdwActionRow *patient_row;
  GtkSwitch *one_patient;
  GtkEditable *from;
  GtkEditable *to;
  GtkLabel *problem;
  GtkDropDown *format;
  GtkSwitch *anonymous;
};

G_DEFINE_FINAL_TYPE(MyakuResultsDialog, myaku_results_dialog, ADW_TYPE_WINDOW)

/* An empty field leaves that end open. */
static gboolean
read_day(MyakuResultsDialog *self, GtkEditable *field, GDate *day)
{
  const char *text = gtk_editable_get_text(field);
  g_autoptr(GError) error = NULL;
  gboolean read = !*text || myaku_date_parse_day(text, day, &error);

  myaku_widget_set_class(GTK_WIDGET(field), "error", !read);
  myaku_label_set_or_hide(self->problem, read ? NULL : error->message);
  if (!read)
    gtk_widget_grab_focus(GTK_WIDGET(field));
  return read;
}

static void
on_export(MyakuResultsDialog *self)
{
  g_autoptr(MyakuWorkspace) workspace = g_object_ref(self->workspace);
  MyakuResultsTableOptions options = {
      .patient_key = gtk_switch_get_active(self->one_patient)
                         ? myaku_workspace_get_patient_key(workspace)
                         : MYAKU_ANY_PATIENT,
      .workbook = gtk_drop_down_get_selected(self->format) == 0,
      .anonymous = gtk_switch_get_active(self->anonymous),
  };

  if (!read_day(self, self->from, &options.from) || !read_day(self, self->to, &options.to))
    return;
  gtk_window_destroy(GTK_WINDOW(self));
  myaku_save_results(workspace, &options);
}

static void
myaku_results_dialog_finalize(GObject *object)
{
  g_object_unref(MYAKU_RESULTS_DIALOG(object)->workspace);
  G_OBJECT_CLASS(myaku_results_dialog_parent_class)->finalize(object);
}

static void
myaku_results_dialog_class_init(MyakuResultsDialogClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

  G_OBJECT_CLASS(klass)->finalize = myaku_results_dialog_finalize;
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("export/results-dialog.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuResultsDialog, patient_row);
  gtk_widget_class_bind_template_child(widget_class, MyakuResultsDialog, one_patient);
  gtk_widget_class_bind_template_child(widget_class, MyakuResultsDialog, from);
  gtk_widget_class_bind_template_child(widget_class, MyakuResultsDialog, to);
  gtk_widget_class_bind_template_child(widget_class, MyakuResultsDialog, problem);
  gtk_widget_class_bind_template_child(widget_class, MyakuResultsDialog, format);
  gtk_widget_class_bind_template_child(widget_class, MyakuResultsDialog, anonymous);
  gtk_widget_class_bind_template_callback(widget_class, on_export);
}

static void
myaku_results_dialog_init(MyakuResultsDialog *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  gtk_widget_grab_focus(gtk_window_get_default_widget(GTK_WINDOW(self)));
}

GtkWindow *
myaku_results_dialog_new(MyakuWorkspace *workspace)
{
  MyakuResultsDialog *self = g_object_new(MYAKU_TYPE_RESULTS_DIALOG, "transient-for",
                                          myaku_workspace_get_window(workspace), NULL);
  const MyakuPatient *patient = myaku_workspace_get_patient(workspace);
  g_autofree char *name = g_markup_escape_text(patient ? patient->name : "", -1);

  self->workspace = g_object_ref(workspace);
  myaku_window_end_with_parent(GTK_WINDOW(self));
  adw_action_row_set_subtitle(self->patient_row, name);
  gtk_widget_set_visible(GTK_WIDGET(self->patient_row), patient != NULL);
  return GTK_WINDOW(self);
}
