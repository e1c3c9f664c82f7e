#include "app/patients/patient-row.h"

#include <glib/gi18n-lib.h>

#include "app/widgets/helpers.h"
#include "store/patients.h"

struct _MyakuPatientRow {
  GtkBox parent_instance;

  MyakuStore *store;
  gint64 key;
  GtkLabel *name;
  GtkLabel *details;
};

G_DEFINE_FINAL_TYPE(MyakuPatientRow, myaku_patient_row, GTK_TYPE_BOX)

static char *
describe(const MyakuPatient *patient)
{
  g_autofree char *details = myaku_patient_describe(patient, g_get_real_time() / G_USEC_PER_SEC);

  return patient->archived ? g_strjoin(" · ", _("Archived"), details, NULL)
                           : g_steal_pointer(&details);
}

static void
reload(MyakuPatientRow *self)
{
  g_autoptr(MyakuPatient) patient = myaku_store_get_patient(self->store, self->key, NULL);
  g_autofree char *details = patient ? describe(patient) : g_strdup("");
  g_autofree char *both = g_strjoin(", ", patient ? patient->name : "", details, NULL);

  myaku_label_set(self->name, patient ? patient->name : "");
  myaku_label_set(self->details, details);
  /* A screen reader announces the list's own row around this one. */
  if (gtk_widget_get_parent(GTK_WIDGET(self)))
    myaku_widget_set_name(gtk_widget_get_parent(GTK_WIDGET(self)), both);
}

static void
on_store_changed(MyakuPatientRow *self, guint changes)
{
  if (changes & MYAKU_CHANGED_PATIENTS)
    reload(self);
}

static gboolean
show_if_cut_off(GtkLabel *label, int x, int y, gboolean by_keyboard, GtkTooltip *tooltip)
{
  gtk_tooltip_set_text(tooltip, gtk_label_get_text(label));
  return pango_layout_is_ellipsized(gtk_label_get_layout(label));
}

static GtkLabel *
add_label(MyakuPatientRow *self)
{
  GtkLabel *label = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize", PANGO_ELLIPSIZE_END,
                                 "has-tooltip", TRUE, NULL);

  g_signal_connect(label, "query-tooltip", G_CALLBACK(show_if_cut_off), NULL);
  gtk_box_append(GTK_BOX(self), GTK_WIDGET(label));
  return label;
}

static void
myaku_patient_row_class_init(MyakuPatientRowClass *class)
{
  gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(class), "patientrow");
}

static void
myaku_patient_row_init(MyakuPatientRow *self)
{
  gtk_orientable_set_orientation(GTK_ORIENTABLE(self), GTK_ORIENTATION_VERTICAL);
  self->name = add_label(self);
  self->details = add_label(self);
  gtk_widget_set_css_classes(GTK_WIDGET(self->details),
                             (const char *[]){"caption", "dim-label", NULL});
}

GtkWidget *
myaku_patient_row_new(MyakuStore *store)
{
  MyakuPatientRow *self = g_object_new(MYAKU_TYPE_PATIENT_ROW, NULL);

  self->store = store;
  myaku_follow(store, "changed", on_store_changed, self);
  return GTK_WIDGET(self);
}

void
myaku_patient_row_set_key(MyakuPatientRow *self, gint64 key)
{
  self->key = key;
  reload(self);
}
