#include "app/widgets/question.h"

#include <glib/gi18n-lib.h>

#include "app/widgets/helpers.h"

static AdwMessageDialog *
new_dialog(GtkWindow *parent, const char *heading, const char *body, const char *close_label)
{
  AdwMessageDialog *self = ADW_MESSAGE_DIALOG(adw_message_dialog_new(parent, heading, body));

  adw_message_dialog_add_response(self, "cancel", close_label);
  adw_message_dialog_set_close_response(self, "cancel");
  adw_message_dialog_set_default_response(self, "cancel");
  myaku_window_end_with_parent(GTK_WINDOW(self));
  return self;
}

AdwMessageDialog *
myaku_question_new(GtkWindow *parent, const char *heading, const char *format, ...)
{
  va_list arguments;

  va_start(arguments, format);
  g_autofree char *body = g_strdup_vprintf(format, arguments);
  va_end(arguments);

  return new_dialog(parent, heading, body, _("_Cancel"));
}

void
myaku_question_add(AdwMessageDialog *self, const char *response, const char *label,
                   AdwResponseAppearance appearance)
{
  adw_message_dialog_add_response(self, response, label);
  adw_message_dialog_set_response_appearance(self, response, appearance);
}

void
myaku_question_add_entry(AdwMessageDialog *self, const char *name, const char *text,
                         const char *response, const char *label)
{
  GtkWidget *entry = g_object_new(GTK_TYPE_ENTRY, "text", text, "placeholder-text", name,
                                  "activates-default", TRUE, NULL);

  myaku_widget_set_name(entry, name);
  adw_message_dialog_set_extra_child(self, entry);
  myaku_question_add(self, response, label, ADW_RESPONSE_SUGGESTED);
  adw_message_dialog_set_default_response(self, response);
  gtk_widget_grab_focus(entry);
}

const char *
myaku_question_get_text(AdwMessageDialog *self)
{
  return gtk_editable_get_text(GTK_EDITABLE(adw_message_dialog_get_extra_child(self)));
}

GtkWindow *
myaku_show_error(GtkWindow *parent, const char *heading, const GError *error)
{
  /* A message may quote a file's name or contents, which need not be UTF-8. */
  g_autofree char *body = g_utf8_make_valid(error->message, -1);
  GtkWindow *dialog = GTK_WINDOW(new_dialog(parent, heading, body, _("_Close")));

  gtk_window_present(dialog);
  return dialog;
}
