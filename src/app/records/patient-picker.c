#include "app/records/patient-picker.h"

#include "app/patients/patient-row.h"
#include "app/ui.h"
#include "store/patients.h"

/* More are found by typing. */
#define MAX_LISTED 30

struct _MyakuPatientPicker {
  GtkBox parent_instance;

  MyakuStore *store;
  gint64 left_out;
  gint64 keys[MAX_LISTED];
  int n_keys;

  GtkEditable *search;
  GtkListBox *list;
};

G_DEFINE_FINAL_TYPE(MyakuPatientPicker, myaku_patient_picker, GTK_TYPE_BOX)

static void
add_patient(MyakuPatientPicker *self, gint64 key)
{
  if (key == 0 || key == self->left_out || (self->n_keys > 0 && key == self->keys[0]))
    return;

  GtkWidget *row = myaku_patient_row_new(self->store);

  myaku_patient_row_set_key(MYAKU_PATIENT_ROW(row), key);
  gtk_list_box_append(self->list, row);
  self->keys[self->n_keys++] = key;
}

static void
list_patients(MyakuPatientPicker *self, gint64 offered)
{
  g_autoptr(GArray) found = myaku_store_search_patients(
      self->store, gtk_editable_get_text(self->search), MYAKU_PATIENTS_CURRENT, NULL);

  gtk_list_box_unselect_all(self->list);
  for (; self->n_keys > 0; self->n_keys--)
    gtk_list_box_remove(self->list, GTK_WIDGET(gtk_list_box_get_row_at_index(self->list, 0)));
  add_patient(self, offered);
  if (self->n_keys > 0)
    gtk_list_box_select_row(self->list, gtk_list_box_get_row_at_index(self->list, 0));
  for (guint i = 0; found && i < found->len && self->n_keys < MAX_LISTED; i++)
    add_patient(self, g_array_index(found, gint64, i));
}

static void
on_search_changed(MyakuPatientPicker *self)
{
  list_patients(self, 0);
  if (self->n_keys == 1 && *gtk_editable_get_text(self->search))
    gtk_list_box_select_row(self->list, gtk_list_box_get_row_at_index(self->list, 0));
}

static void
on_row_selected(MyakuPatientPicker *self)
{
  /* The list also drops its selection while the dialog around it is being taken apart. */
  if (gtk_widget_get_mapped(GTK_WIDGET(self)))
    g_signal_emit_by_name(self, "changed");
}

static void
myaku_patient_picker_class_init(MyakuPatientPickerClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  g_signal_new("changed", MYAKU_TYPE_PATIENT_PICKER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
               G_TYPE_NONE, 0);
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("records/patient-picker.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuPatientPicker, search);
  gtk_widget_class_bind_template_child(widget_class, MyakuPatientPicker, list);
  gtk_widget_class_bind_template_callback(widget_class, on_search_changed);
  gtk_widget_class_bind_template_callback(widget_class, on_row_selected);
}

static void
myaku_patient_picker_init(MyakuPatientPicker *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

MyakuPatientPicker *
myaku_patient_picker_new(MyakuStore *store, gint64 left_out, gint64 offered)
{
  MyakuPatientPicker *self = g_object_new(MYAKU_TYPE_PATIENT_PICKER, NULL);

  self->store = store;
  self->left_out = left_out;
  list_patients(self, offered);
  return self;
}

gint64
myaku_patient_picker_get_key(MyakuPatientPicker *self)
{
  GtkListBoxRow *row = gtk_list_box_get_selected_row(self->list);

  return row ? self->keys[gtk_list_box_row_get_index(row)] : 0;
}
