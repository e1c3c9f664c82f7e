#include "app/pressure/cuff-form.h"

#include <glib/gi18n-lib.h>

#include "analysis/pressure/reading.h"
#include "app/pressure/cuff-job.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "app/widgets/question.h"
#include "monitor/pressure/reading-time.h"

/* The rows of the two drop-downs are in the order of MyakuArm and MyakuPosture. */
struct _MyakuCuffForm {
  GtkBox parent_instance;

  GtkWidget *reading;
  GtkWidget *add;
  GtkLabel *message;
  GtkDropDown *arm;
  GtkDropDown *posture;
  GtkWidget *time;
  GtkCheckButton *after_exercise;
};

G_DEFINE_FINAL_TYPE(MyakuCuffForm, myaku_cuff_form, GTK_TYPE_BOX)

static void
on_changed(MyakuCuffForm *self)
{
  gtk_widget_remove_css_class(self->reading, "error");
  gtk_widget_remove_css_class(self->time, "error");
  myaku_label_set_or_hide(self->message, NULL);
  g_signal_emit_by_name(self, "changed");
}

static void
on_activate(MyakuCuffForm *self)
{
  g_signal_emit_by_name(self, "submitted");
}

static void
myaku_cuff_form_class_init(MyakuCuffFormClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  g_signal_new("changed", MYAKU_TYPE_CUFF_FORM, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
               0);
  g_signal_new("submitted", MYAKU_TYPE_CUFF_FORM, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
               G_TYPE_NONE, 0);
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("pressure/cuff-form.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuCuffForm, reading);
  gtk_widget_class_bind_template_child(widget_class, MyakuCuffForm, add);
  gtk_widget_class_bind_template_child(widget_class, MyakuCuffForm, message);
  gtk_widget_class_bind_template_child(widget_class, MyakuCuffForm, arm);
  gtk_widget_class_bind_template_child(widget_class, MyakuCuffForm, posture);
  gtk_widget_class_bind_template_child(widget_class, MyakuCuffForm, time);
  gtk_widget_class_bind_template_child(widget_class, MyakuCuffForm, after_exercise);
  gtk_widget_class_bind_template_callback(widget_class, on_changed);
  gtk_widget_class_bind_template_callback(widget_class, on_activate);
}

static void
myaku_cuff_form_init(MyakuCuffForm *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

void
myaku_cuff_form_show_button(MyakuCuffForm *self)
{
  gtk_widget_set_visible(self->add, TRUE);
}

void
myaku_cuff_form_focus(MyakuCuffForm *self)
{
  gtk_widget_grab_focus(self->reading);
}

void
myaku_cuff_form_set_message(MyakuCuffForm *self, const char *style, const char *message)
{
  gtk_widget_set_css_classes(GTK_WIDGET(self->message), (const char *[]){style, NULL});
  myaku_label_set_or_hide(self->message, message);
}

static gboolean
refuse(MyakuCuffForm *self, GtkWidget *field, const GError *error)
{
  gtk_widget_add_css_class(field, "error");
  myaku_cuff_form_set_message(self, "error", error->message);
  return FALSE;
}

gboolean
myaku_cuff_form_read(MyakuCuffForm *self, MyakuCuffEntry *entry)
{
  const char *time = gtk_editable_get_text(GTK_EDITABLE(self->time));
  g_autofree char *unchanged = myaku_reading_time_format(entry->reading.taken_unix_s);
  MyakuCuffReading reading = entry->reading;
  g_autoptr(GError) error = NULL;

  if (!myaku_reading_parse(gtk_editable_get_text(GTK_EDITABLE(self->reading)), &reading, &error))
    return refuse(self, self->reading, error);
  /* The field shows no seconds, so reading it back would move the reading. */
  if (*time && !g_str_equal(time, unchanged) &&
      !myaku_reading_time_parse(time, &reading.taken_unix_s, &error))
    return refuse(self, self->time, error);
  entry->reading = reading;
  entry->arm = gtk_drop_down_get_selected(self->arm);
  entry->posture = gtk_drop_down_get_selected(self->posture);
  entry->after_exercise = gtk_check_button_get_active(self->after_exercise);
  return TRUE;
}

static void
show_circumstances(MyakuCuffForm *self, const MyakuCuffEntry *entry)
{
  gtk_drop_down_set_selected(self->arm, entry->arm);
  gtk_drop_down_set_selected(self->posture, entry->posture);
  gtk_check_button_set_active(self->after_exercise, entry->after_exercise);
}

void
myaku_cuff_form_clear_reading(MyakuCuffForm *self)
{
  gtk_editable_set_text(GTK_EDITABLE(self->reading), "");
  gtk_editable_set_text(GTK_EDITABLE(self->time), "");
  gtk_check_button_set_active(self->after_exercise, FALSE);
  on_changed(self);
}

void
myaku_cuff_form_clear(MyakuCuffForm *self)
{
  myaku_cuff_form_clear_reading(self);
  show_circumstances(self, &(MyakuCuffEntry){0});
}

static void
show_entry(MyakuCuffForm *self, const MyakuCuffEntry *entry)
{
  const MyakuCuffReading *reading = &entry->reading;
  g_autofree char *time = myaku_reading_time_format(reading->taken_unix_s);
  g_autofree char *text =
      g_strdup_printf("%.4g/%.4g", reading->systolic_mmhg, reading->diastolic_mmhg);

  gtk_editable_set_text(GTK_EDITABLE(self->reading), text);
  gtk_editable_set_text(GTK_EDITABLE(self->time), time);
  show_circumstances(self, entry);
}

typedef struct {
  MyakuWorkspace *workspace;
  AdwMessageDialog *dialog;
  MyakuCuffForm *form;
  MyakuCuffEntry *entry;
  gint64 inbox_key;
} Question;

static void
free_question(gpointer data, GClosure *closure)
{
  g_autofree Question *question = data;

  g_object_unref(question->workspace);
  myaku_cuff_entry_free(question->entry);
}

static void
check_question(Question *question)
{
  MyakuCuffEntry trial = *question->entry;

  adw_message_dialog_set_response_enabled(question->dialog, "save",
                                          myaku_cuff_form_read(question->form, &trial));
}

static void
submit_question(Question *question)
{
  if (!adw_message_dialog_get_response_enabled(question->dialog, "save"))
    return;

  g_autoptr(AdwMessageDialog) dialog = g_object_ref(question->dialog);

  adw_message_dialog_response(dialog, "save");
  gtk_window_destroy(GTK_WINDOW(dialog));
}

static void
on_saved(AdwMessageDialog *dialog, const char *response, Question *question)
{
  double pulse_bpm = question->entry->reading.pulse_bpm;

  if (!myaku_cuff_form_read(question->form, question->entry))
    return;
  if (question->entry->reading.pulse_bpm == 0)
    question->entry->reading.pulse_bpm = pulse_bpm;
  myaku_cuff_store(question->workspace, question->entry, question->inbox_key, NULL, NULL);
}

void
myaku_cuff_form_ask(MyakuWorkspace *workspace, const char *heading, const MyakuCuffEntry *entry,
                    gint64 inbox_key)
{
  Question *question = g_new0(Question, 1);
  MyakuCuffForm *form = g_object_new(MYAKU_TYPE_CUFF_FORM, NULL);
  AdwMessageDialog *dialog = myaku_question_new(myaku_workspace_get_window(workspace), heading,
                                                "%s", myaku_workspace_get_patient(workspace)->name);

  *question =
      (Question){g_object_ref(workspace), dialog, form, myaku_cuff_entry_copy(entry), inbox_key};
  show_entry(form, entry);
  adw_message_dialog_set_extra_child(dialog, GTK_WIDGET(form));
  myaku_question_add(dialog, "save", _("_Save"), ADW_RESPONSE_SUGGESTED);
  g_signal_connect_swapped(form, "changed", G_CALLBACK(check_question), question);
  g_signal_connect_swapped(form, "submitted", G_CALLBACK(submit_question), question);
  g_signal_connect_data(dialog, "response::save", G_CALLBACK(on_saved), question, free_question, 0);
  check_question(question);
  gtk_window_present(GTK_WINDOW(dialog));
  myaku_cuff_form_focus(form);
}
