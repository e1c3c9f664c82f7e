#include "app/patients/field.h"

#include "app/ui.h"
#include "app/widgets/helpers.h"

enum {
  PROP_TITLE = 1,
  PROP_EXAMPLE,
  N_PROPS,
};

struct _MyakuField {
  GtkBox parent_instance;

  GtkLabel *title;
  GtkEntry *entry;
  GtkWidget *warning;
  GtkLabel *message;
};

G_DEFINE_FINAL_TYPE(MyakuField, myaku_field, GTK_TYPE_BOX)

static void
myaku_field_set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  MyakuField *self = MYAKU_FIELD(object);

  if (id == PROP_TITLE)
    gtk_label_set_text_with_mnemonic(self->title, g_value_get_string(value));
  else
    gtk_entry_set_placeholder_text(self->entry, g_value_get_string(value));
}

static void
myaku_field_class_init(MyakuFieldClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
  GParamFlags flags = G_PARAM_WRITABLE | G_PARAM_STATIC_STRINGS;
  GParamSpec *properties[N_PROPS] = {
      [PROP_TITLE] = g_param_spec_string("title", NULL, NULL, NULL, flags),
      [PROP_EXAMPLE] = g_param_spec_string("example", NULL, NULL, NULL, flags),
  };

  G_OBJECT_CLASS(class)->set_property = myaku_field_set_property;
  g_object_class_install_properties(G_OBJECT_CLASS(class), N_PROPS, properties);
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("patients/field.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuField, title);
  gtk_widget_class_bind_template_child(widget_class, MyakuField, entry);
  gtk_widget_class_bind_template_child(widget_class, MyakuField, warning);
  gtk_widget_class_bind_template_child(widget_class, MyakuField, message);
}

static void
myaku_field_init(MyakuField *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkEditable *
myaku_field_get_entry(MyakuField *self)
{
  return GTK_EDITABLE(self->entry);
}

static void
show_message(MyakuField *self, const char *text, gboolean is_error)
{
  myaku_label_set(self->message, text);
  gtk_widget_set_visible(self->warning, is_error);
  myaku_widget_set_class(GTK_WIDGET(self->entry), "error", is_error);
  myaku_widget_set_class(GTK_WIDGET(self->message), "error", is_error);
  myaku_widget_set_class(GTK_WIDGET(self->message), "dim-label", !is_error);
  gtk_accessible_update_property(GTK_ACCESSIBLE(self->entry), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                 text, -1);
  gtk_accessible_update_state(GTK_ACCESSIBLE(self->entry), GTK_ACCESSIBLE_STATE_INVALID,
                              is_error ? GTK_ACCESSIBLE_INVALID_TRUE : GTK_ACCESSIBLE_INVALID_FALSE,
                              -1);
}

void
myaku_field_show_hint(MyakuField *self, const char *hint)
{
  show_message(self, hint, FALSE);
}

void
myaku_field_show_error(MyakuField *self, const char *message)
{
  show_message(self, message, TRUE);
}

gboolean
myaku_field_shows_error(MyakuField *self)
{
  return gtk_widget_get_visible(self->warning);
}
