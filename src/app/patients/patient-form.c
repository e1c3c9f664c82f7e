#include "app/patients/patient-form.h"

#include <glib/gi18n-lib.h>

#include "analysis/optics/initial-gain.h"
#include "app/patients/birth-date.h"
#include "app/patients/field.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "core/calendar.h"
#include "store/patients.h"
#include "store/settings.h"

#define N_SEXES (MYAKU_SEX_OTHER + 1)

/* In the order of the form. */
static const struct {
  MyakuPatientField field;
  const char *widget;
} typed_fields[] = {
    {MYAKU_PATIENT_FIELD_NAME, "name"},     {MYAKU_PATIENT_FIELD_BORN, "born"},
    {MYAKU_PATIENT_FIELD_ID, "id"},         {MYAKU_PATIENT_FIELD_HEIGHT, "height"},
    {MYAKU_PATIENT_FIELD_WEIGHT, "weight"},
};

static const char *const sex_widgets[N_SEXES] = {"unstated", "male", "female", "other"};

struct _MyakuPatientForm {
  GtkBox parent_instance;

  MyakuStore *store; /* NULL until it is loaded */
  MyakuPatient *patient;
  MyakuInitialLevels levels;
  MyakuBirthDate born;

  MyakuField *fields[MYAKU_N_PATIENT_FIELDS];
  GtkToggleButton *sexes[N_SEXES];
  GtkWidget *which_date;
  GtkButton *dates[MYAKU_DATE_MAX_READINGS];
  GtkSwitch *pacemaker;
  GtkDropDown *race;
  GtkDropDown *skin_type;
  GtkLevelBar *gain_bar;
  GtkLabel *gain;
  GtkTextBuffer *notes;
};

G_DEFINE_FINAL_TYPE(MyakuPatientForm, myaku_patient_form, GTK_TYPE_BOX)

static const char *
get_text(MyakuPatientForm *self, MyakuPatientField field)
{
  return gtk_editable_get_text(myaku_field_get_entry(self->fields[field]));
}

static void
set_text(MyakuPatientForm *self, MyakuPatientField field, const char *text)
{
  gtk_editable_set_text(myaku_field_get_entry(self->fields[field]), text ? text : "");
}

static void
replace(char **member, char *text)
{
  g_free(*member);
  *member = text;
}

static gboolean
read_text(MyakuPatientForm *self, MyakuPatientField field, GError **error)
{
  MyakuPatient *patient = self->patient;
  const char *text = get_text(self, field);

  if (field == MYAKU_PATIENT_FIELD_HEIGHT)
    return myaku_patient_parse_size(text, "cm", &patient->height_cm, error);
  if (field == MYAKU_PATIENT_FIELD_WEIGHT)
    return myaku_patient_parse_size(text, "kg", &patient->weight_kg, error);
  if (field == MYAKU_PATIENT_FIELD_BORN) {
    gboolean is_read = myaku_birth_date_read(&self->born, text, error);

    patient->born = self->born.date;
    return is_read;
  }
  replace(field == MYAKU_PATIENT_FIELD_ID ? &patient->id : &patient->name, g_strdup(text));
  return field != MYAKU_PATIENT_FIELD_ID ||
         myaku_store_check_patient_id(self->store, text, patient->key, error);
}

static void
ask_which_date(MyakuPatientForm *self)
{
  for (guint i = 0; i < MYAKU_DATE_MAX_READINGS; i++) {
    g_autofree char *label =
        i < self->born.n_choices ? myaku_format_date(&self->born.choices[i]) : NULL;

    if (label)
      gtk_button_set_label(self->dates[i], label);
    gtk_widget_set_visible(GTK_WIDGET(self->dates[i]), label != NULL);
  }
  gtk_widget_set_visible(self->which_date,
                         self->born.n_choices > 0 &&
                             myaku_field_shows_error(self->fields[MYAKU_PATIENT_FIELD_BORN]));
}

/* While something is still being typed, only a mistake that was already shown stays so. */
static gboolean
read_field(MyakuPatientForm *self, MyakuPatientField field, gboolean is_done)
{
  g_autoptr(GError) error = NULL;
  gboolean is_sound =
      read_text(self, field, &error) && myaku_patient_check_field(self->patient, field, &error);
  g_autofree char *hint = is_sound && field == MYAKU_PATIENT_FIELD_BORN
                              ? myaku_birth_date_describe(self->patient)
                              : NULL;

  if (!is_sound && (is_done || myaku_field_shows_error(self->fields[field])))
    myaku_field_show_error(self->fields[field], error->message);
  else
    myaku_field_show_hint(self->fields[field], hint ? hint : "");
  ask_which_date(self);
  return is_sound;
}

static void
read_choices(MyakuPatientForm *self)
{
  MyakuPatient *patient = self->patient;

  for (MyakuSex sex = 0; sex < N_SEXES; sex++)
    if (gtk_toggle_button_get_active(self->sexes[sex]))
      patient->sex = sex;
  patient->has_pacemaker = gtk_switch_get_active(self->pacemaker);
  patient->race = gtk_drop_down_get_selected(self->race);
  patient->skin_type = gtk_drop_down_get_selected(self->skin_type);
  g_clear_pointer(&patient->notes, g_free);
  g_object_get(self->notes, "text", &patient->notes, NULL);
}

static void
show_gain(MyakuPatientForm *self)
{
  MyakuPerson person = myaku_patient_get_person(self->patient, g_get_real_time() / G_USEC_PER_SEC);
  double level = myaku_initial_levels_choose(&self->levels, &person);
  g_autofree char *text =
      level > 0 ? g_strdup_printf(_("LED level %.2g of %d"), level, MYAKU_N_GAIN_LEVELS)
                : g_strdup(_("The sensor’s own level"));

  myaku_label_set(self->gain, text);
  gtk_level_bar_set_value(self->gain_bar, level);
}

static void
on_changed(MyakuPatientForm *self)
{
  if (!self->store)
    return;
  for (gsize i = 0; i < G_N_ELEMENTS(typed_fields); i++)
    read_field(self, typed_fields[i].field, FALSE);
  read_choices(self);
  show_gain(self);
  g_signal_emit_by_name(self, "changed");
}

static void
on_field_left(MyakuPatientForm *self, GtkEventController *controller)
{
  GtkWidget *entry = gtk_event_controller_get_widget(controller);

  for (gsize i = 0; gtk_widget_get_mapped(entry) && i < G_N_ELEMENTS(typed_fields); i++) {
    MyakuPatientField field = typed_fields[i].field;

    if (gtk_widget_is_ancestor(entry, GTK_WIDGET(self->fields[field])) && *get_text(self, field))
      read_field(self, field, TRUE);
  }
}

static void
set_born(MyakuPatientForm *self, const GDate *date)
{
  g_autofree char *text = myaku_patient_format_born(&(MyakuPatient){.born = *date});

  set_text(self, MYAKU_PATIENT_FIELD_BORN, text);
}

static void
on_date_chosen(MyakuPatientForm *self, GtkButton *button)
{
  for (guint i = 0; i < self->born.n_choices; i++)
    if (button == self->dates[i])
      set_born(self, &self->born.choices[i]);
  gtk_widget_grab_focus(GTK_WIDGET(myaku_field_get_entry(self->fields[MYAKU_PATIENT_FIELD_BORN])));
}

static void
myaku_patient_form_finalize(GObject *object)
{
  MyakuPatientForm *self = MYAKU_PATIENT_FORM(object);

  g_clear_object(&self->store);
  g_clear_pointer(&self->patient, myaku_patient_free);
  G_OBJECT_CLASS(myaku_patient_form_parent_class)->finalize(object);
}

static void
myaku_patient_form_class_init(MyakuPatientFormClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->finalize = myaku_patient_form_finalize;
  g_signal_new("changed", MYAKU_TYPE_PATIENT_FORM, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
               G_TYPE_NONE, 0);
  g_type_ensure(MYAKU_TYPE_FIELD);
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("patients/patient-form.ui"));
  for (gsize i = 0; i < G_N_ELEMENTS(typed_fields); i++)
    gtk_widget_class_bind_template_child_full(
        widget_class, typed_fields[i].widget, FALSE,
        G_STRUCT_OFFSET(MyakuPatientForm, fields[typed_fields[i].field]));
  for (MyakuSex sex = 0; sex < N_SEXES; sex++)
    gtk_widget_class_bind_template_child_full(widget_class, sex_widgets[sex], FALSE,
                                              G_STRUCT_OFFSET(MyakuPatientForm, sexes[sex]));
  gtk_widget_class_bind_template_child(widget_class, MyakuPatientForm, which_date);
  gtk_widget_class_bind_template_child(widget_class, MyakuPatientForm, pacemaker);
  gtk_widget_class_bind_template_child(widget_class, MyakuPatientForm, race);
  gtk_widget_class_bind_template_child(widget_class, MyakuPatientForm, skin_type);
  gtk_widget_class_bind_template_child(widget_class, MyakuPatientForm, gain_bar);
  gtk_widget_class_bind_template_child(widget_class, MyakuPatientForm, gain);
  gtk_widget_class_bind_template_child(widget_class, MyakuPatientForm, notes);
  gtk_widget_class_bind_template_callback(widget_class, on_changed);
}

static void
myaku_patient_form_init(MyakuPatientForm *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  /* Its colours for low and high would pass a judgement on the level. */
  gtk_level_bar_remove_offset_value(self->gain_bar, GTK_LEVEL_BAR_OFFSET_LOW);
  gtk_level_bar_remove_offset_value(self->gain_bar, GTK_LEVEL_BAR_OFFSET_HIGH);
  gtk_level_bar_remove_offset_value(self->gain_bar, GTK_LEVEL_BAR_OFFSET_FULL);
  gtk_level_bar_set_max_value(self->gain_bar, MYAKU_N_GAIN_LEVELS);
  for (guint i = 0; i < MYAKU_DATE_MAX_READINGS; i++) {
    self->dates[i] = GTK_BUTTON(gtk_button_new());
    myaku_follow(self->dates[i], "clicked", on_date_chosen, self);
    gtk_box_append(GTK_BOX(self->which_date), GTK_WIDGET(self->dates[i]));
  }
  for (gsize i = 0; i < G_N_ELEMENTS(typed_fields); i++) {
    GtkEditable *entry = myaku_field_get_entry(self->fields[typed_fields[i].field]);
    GtkEventController *focus = gtk_event_controller_focus_new();

    myaku_follow(entry, "changed", on_changed, self);
    myaku_follow(focus, "leave", on_field_left, self);
    gtk_widget_add_controller(GTK_WIDGET(entry), focus);
  }
}

static void
set_size(MyakuPatientForm *self, MyakuPatientField field, double value)
{
  g_autofree char *text = value > 0 ? g_strdup_printf("%g", value) : NULL;

  set_text(self, field, text);
}

void
myaku_patient_form_load(MyakuPatientForm *self, MyakuStore *store, const MyakuPatient *patient)
{
  g_autoptr(GVariant) settings = myaku_store_merge_settings(store, 0, NULL, NULL);

  set_text(self, MYAKU_PATIENT_FIELD_NAME, patient->name);
  set_text(self, MYAKU_PATIENT_FIELD_ID, patient->id);
  set_born(self, &patient->born);
  set_size(self, MYAKU_PATIENT_FIELD_HEIGHT, patient->height_cm);
  set_size(self, MYAKU_PATIENT_FIELD_WEIGHT, patient->weight_kg);
  gtk_toggle_button_set_active(self->sexes[patient->sex], TRUE);
  gtk_switch_set_active(self->pacemaker, patient->has_pacemaker);
  gtk_drop_down_set_selected(self->race, patient->race);
  gtk_drop_down_set_selected(self->skin_type, patient->skin_type);
  gtk_text_buffer_set_text(self->notes, patient->notes ? patient->notes : "", -1);

  self->store = g_object_ref(store);
  self->patient = myaku_patient_copy(patient);
  self->levels = myaku_initial_levels_from_settings(settings);
  on_changed(self);
  gtk_widget_grab_focus(GTK_WIDGET(myaku_field_get_entry(self->fields[MYAKU_PATIENT_FIELD_NAME])));
}

const MyakuPatient *
myaku_patient_form_get_patient(MyakuPatientForm *self)
{
  return self->patient;
}

gboolean
myaku_patient_form_check(MyakuPatientForm *self)
{
  MyakuField *first_wrong = NULL;

  for (gsize i = 0; i < G_N_ELEMENTS(typed_fields); i++)
    if (!read_field(self, typed_fields[i].field, TRUE) && !first_wrong)
      first_wrong = self->fields[typed_fields[i].field];
  if (first_wrong)
    gtk_entry_grab_focus_without_selecting(GTK_ENTRY(myaku_field_get_entry(first_wrong)));
  return !first_wrong;
}
