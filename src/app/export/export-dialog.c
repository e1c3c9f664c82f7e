#include "app/export/export-dialog.h"

#include <glib/gi18n-lib.h>

#include "app/export/report-preview.h"
#include "app/export/saving.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "core/calendar.h"
#include "report/pdf/report.h"
#include "store/recordings.h"

struct _MyakuExportDialog {
  AdwWindow parent_instance;

  MyakuWorkspace *workspace;
  gint64 recording_id;
  GtkCheckButton *choices[MYAKU_N_EXPORT_FORMATS];

  AdwWindowTitle *title;
  GtkListBox *formats;
  GtkWidget *report_row;
  GtkDropDown *paper;
  GtkSwitch *anonymous;
};

G_DEFINE_FINAL_TYPE(MyakuExportDialog, myaku_export_dialog, ADW_TYPE_WINDOW)

static MyakuExportOptions
read_options(MyakuExportDialog *self)
{
  MyakuExportOptions options = {
      .anonymous = gtk_switch_get_active(self->anonymous),
      .paper = MYAKU_PAPER_A4 + gtk_drop_down_get_selected(self->paper),
  };

  for (MyakuExportFormat format = 0; format < MYAKU_N_EXPORT_FORMATS; format++)
    if (gtk_check_button_get_active(self->choices[format]))
      options.format = format;
  return options;
}

static void
hand_over(MyakuExportDialog *self,
          void (*next)(MyakuWorkspace *, gint64, const MyakuExportOptions *))
{
  g_autoptr(MyakuWorkspace) workspace = g_object_ref(self->workspace);
  MyakuExportOptions options = read_options(self);
  gint64 recording_id = self->recording_id;

  gtk_window_destroy(GTK_WINDOW(self));
  next(workspace, recording_id, &options);
}

static void
on_export(MyakuExportDialog *self)
{
  hand_over(self, myaku_save_recording);
}

static void
on_preview(MyakuExportDialog *self)
{
  hand_over(self, myaku_report_preview_open);
}

static void
add_choice(MyakuExportDialog *self, MyakuExportFormat format)
{
  GtkWidget *row = adw_action_row_new();
  GtkWidget *button = gtk_check_button_new();

  self->choices[format] = GTK_CHECK_BUTTON(button);
  if (format > 0)
    gtk_check_button_set_group(self->choices[format], self->choices[0]);
  myaku_widget_set_name(button, myaku_export_format_get_label(format));
  adw_preferences_row_set_title(ADW_PREFERENCES_ROW(row), myaku_export_format_get_label(format));
  adw_action_row_add_prefix(ADW_ACTION_ROW(row), button);
  adw_action_row_set_activatable_widget(ADW_ACTION_ROW(row), button);
  gtk_list_box_append(self->formats, row);
}

static void
myaku_export_dialog_finalize(GObject *object)
{
  g_object_unref(MYAKU_EXPORT_DIALOG(object)->workspace);
  G_OBJECT_CLASS(myaku_export_dialog_parent_class)->finalize(object);
}

static void
myaku_export_dialog_class_init(MyakuExportDialogClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

  G_OBJECT_CLASS(klass)->finalize = myaku_export_dialog_finalize;
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("export/export-dialog.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuExportDialog, title);
  gtk_widget_class_bind_template_child(widget_class, MyakuExportDialog, formats);
  gtk_widget_class_bind_template_child(widget_class, MyakuExportDialog, report_row);
  gtk_widget_class_bind_template_child(widget_class, MyakuExportDialog, paper);
  gtk_widget_class_bind_template_child(widget_class, MyakuExportDialog, anonymous);
  gtk_widget_class_bind_template_callback(widget_class, on_export);
  gtk_widget_class_bind_template_callback(widget_class, on_preview);
}

static void
myaku_export_dialog_init(MyakuExportDialog *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  gtk_widget_grab_focus(gtk_window_get_default_widget(GTK_WINDOW(self)));
  for (MyakuExportFormat format = 0; format < MYAKU_N_EXPORT_FORMATS; format++)
    add_choice(self, format);
  gtk_check_button_set_active(self->choices[MYAKU_EXPORT_PDF], TRUE);
  g_object_bind_property(self->choices[MYAKU_EXPORT_PDF], "active", self->report_row, "sensitive",
                         G_BINDING_DEFAULT);
  gtk_drop_down_set_selected(self->paper, myaku_paper_resolve(MYAKU_PAPER_LOCAL) - MYAKU_PAPER_A4);
}

/* It need not be the one on screen: with no measurement, it is the Records page's. */
static void
name_recording(MyakuExportDialog *self)
{
  g_autoptr(MyakuRecording) recording = myaku_store_get_recording(
      myaku_workspace_get_store(self->workspace), self->recording_id, NULL);

  if (!recording)
    return;

  g_autofree char *start = myaku_format_moment(recording->started_unix_s);
  g_autofree char *text = g_strjoin(
      " · ", recording->patient_id ? recording->patient_id : _("Unassigned"), start, NULL);

  adw_window_title_set_subtitle(self->title, text);
}

GtkWindow *
myaku_export_dialog_new(MyakuWorkspace *workspace, gint64 recording_id)
{
  MyakuExportDialog *self = g_object_new(MYAKU_TYPE_EXPORT_DIALOG, "transient-for",
                                         myaku_workspace_get_window(workspace), NULL);

  self->workspace = g_object_ref(workspace);
  myaku_window_end_with_parent(GTK_WINDOW(self));
  self->recording_id = recording_id;
  name_recording(self);
  return GTK_WINDOW(self);
}
