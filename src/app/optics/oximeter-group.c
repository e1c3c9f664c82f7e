#include "app/optics/oximeter-group.h"

#include <glib/gi18n-lib.h>

#include "app/ui.h"
#include "app/widgets/file-chooser.h"
#include "app/widgets/helpers.h"
#include "app/widgets/plot.h"
#include "app/widgets/question.h"
#include "core/error.h"
#include "formats/text/numbers.h"
#include "monitor/optics/oximeter.h"
#include "report/charts/oximeter.h"
#include "sensors/name.h"
#include "store/settings.h"

struct _MyakuOximeterGroup {
  AdwPreferencesGroup parent_instance;

  MyakuWorkspace *workspace;
  MyakuOximeter *oximeter; /* NULL while no sensor is known */
  gboolean showing;

  GtkDropDown *sensor;
  GtkStringList *sensors;
  AdwActionRow *sensor_row;
  AdwActionRow *table_row;
  GtkWidget *remove_button;
  GtkWidget *swap_row;
  GtkSwitch *swap;
  AdwActionRow *reading_row;
  GtkEditable *reading;
  GtkWidget *reading_box;
  AdwActionRow *references_row;
  GtkWidget *references_box;
  GtkWidget *plot_card;
  MyakuPlot *plot;
};

G_DEFINE_FINAL_TYPE(MyakuOximeterGroup, myaku_oximeter_group, ADW_TYPE_PREFERENCES_GROUP)

static GtkWindow *
get_window(MyakuOximeterGroup *self)
{
  return GTK_WINDOW(gtk_widget_get_root(GTK_WIDGET(self)));
}

static const char *
get_measuring_sensor(MyakuOximeterGroup *self)
{
  const MyakuSetup *setup =
      myaku_workspace_is_measuring(self->workspace)
          ? myaku_monitor_get_setup(myaku_workspace_get_monitor(self->workspace))
          : NULL;

  return setup ? setup->name : NULL;
}

static void
show_reading_row(MyakuOximeterGroup *self)
{
  gboolean live =
      self->oximeter && g_strcmp0(get_measuring_sensor(self), self->oximeter->sensor) == 0;

  gtk_widget_set_sensitive(self->reading_box, live);
  adw_action_row_set_subtitle(self->reading_row,
                              live ? _("What a reference oximeter shows now, on the same person")
                                   : _("Start measuring with this sensor to add readings"));
}

static char *
describe_references(const MyakuOximeter *oximeter)
{
  guint count = oximeter->references->len;

  if (count == 0)
    return g_strdup(_("None yet. A fit needs three, and a wide range of SpO₂ to show a slope."));
  return g_strdup_printf(ngettext("%u reading. The sensor is off by %.1f points.",
                                  "%u readings. The sensor is off by %.1f points (RMS).", count),
                         count, myaku_p_table_get_error(oximeter->table, oximeter->references));
}

static void
show_oximeter(MyakuOximeterGroup *self, const MyakuOximeter *oximeter)
{
  g_autofree char *table = myaku_oximeter_describe(oximeter);
  g_autofree char *references = describe_references(oximeter);

  adw_action_row_set_subtitle(self->table_row, table);
  gtk_widget_set_visible(self->remove_button, oximeter->table->len > 0);
  adw_action_row_set_subtitle(self->references_row, references);
  gtk_widget_set_sensitive(self->references_box, oximeter->references->len > 0);
  myaku_plot_set_chart(self->plot, myaku_oximeter_chart_new(oximeter), table);
  self->showing = TRUE;
  gtk_switch_set_active(self->swap, oximeter->swapped);
  self->showing = FALSE;
}

static void
reload(MyakuOximeterGroup *self)
{
  GtkStringObject *chosen = self->workspace ? gtk_drop_down_get_selected_item(self->sensor) : NULL;
  GtkWidget *const parts[] = {
      GTK_WIDGET(self->sensor),      GTK_WIDGET(self->table_row),      self->swap_row,
      GTK_WIDGET(self->reading_row), GTK_WIDGET(self->references_row), self->plot_card};
  g_autoptr(GError) error = NULL;

  if (!self->workspace)
    return;
  g_clear_pointer(&self->oximeter, myaku_oximeter_free);
  if (chosen)
    self->oximeter = myaku_oximeter_load(myaku_workspace_get_store(self->workspace),
                                         gtk_string_object_get_string(chosen), &error);
  for (gsize i = 0; i < G_N_ELEMENTS(parts); i++)
    gtk_widget_set_visible(parts[i], self->oximeter != NULL);
  adw_action_row_set_subtitle(self->sensor_row,
                              error    ? error->message
                              : chosen ? ""
                                       : _("Measure with a sensor once, and it is listed here"));
  if (self->oximeter)
    show_oximeter(self, self->oximeter);
  show_reading_row(self);
}

static void
on_store_changed(MyakuOximeterGroup *self, guint changes)
{
  if (changes & MYAKU_CHANGED_SETTINGS)
    reload(self);
}

/* Ends every change. One that failed is taken back from the screen. */
static void
conclude(MyakuOximeterGroup *self, const char *heading, const GError *error)
{
  reload(self);
  if (error)
    myaku_show_error(get_window(self), heading, error);
}

static void
on_file_chosen(MyakuWorkspace *workspace, const char *path, gpointer data)
{
  MyakuOximeterGroup *self = data;
  g_autoptr(GError) error = NULL;

  if (!self->oximeter)
    return;
  myaku_oximeter_import_table(self->oximeter, path, &error);
  conclude(self, _("Cannot Import the Table"), error);
}

static void
on_import(MyakuOximeterGroup *self)
{
  myaku_choose_file(self->workspace, &(MyakuFileRequest){
                                         .title = _("Import a p Table"),
                                         .parent = get_window(self),
                                         .chosen = on_file_chosen,
                                         .data = g_object_ref(self),
                                         .free_data = g_object_unref,
                                     });
}

static void
on_fit(MyakuOximeterGroup *self)
{
  g_autoptr(GError) error = NULL;

  myaku_oximeter_fit_table(self->oximeter, NULL, &error);
  conclude(self, _("Cannot Fit a Table"), error);
}

static void
on_answer(MyakuOximeterGroup *self, const char *response)
{
  g_autoptr(GError) error = NULL;

  if (self->oximeter && g_str_equal(response, "remove"))
    myaku_oximeter_remove_table(self->oximeter, &error);
  if (self->oximeter && g_str_equal(response, "clear"))
    myaku_oximeter_clear_references(self->oximeter, &error);
  conclude(self, _("Cannot Change the Calibration"), error);
}

static void
ask(MyakuOximeterGroup *self, const char *heading, const char *body, const char *response,
    const char *label)
{
  AdwMessageDialog *question = myaku_question_new(get_window(self), heading, "%s", body);

  myaku_question_add(question, response, label, ADW_RESPONSE_DESTRUCTIVE);
  myaku_follow(question, "response", on_answer, self);
  gtk_window_present(GTK_WINDOW(question));
}

static void
on_remove(MyakuOximeterGroup *self)
{
  ask(self, _("Remove the p Table?"), _("This sensor’s SpO₂ will be shown as uncalibrated."),
      "remove", _("_Remove"));
}

static void
on_clear(MyakuOximeterGroup *self)
{
  ask(self, _("Clear the Reference Readings?"), _("A table that was fitted to them stays."),
      "clear", _("C_lear"));
}

static void
on_swap(MyakuOximeterGroup *self)
{
  g_autoptr(GError) error = NULL;

  if (self->showing || !self->oximeter)
    return;
  myaku_oximeter_set_swapped(self->oximeter, gtk_switch_get_active(self->swap), &error);
  conclude(self, _("Cannot Swap the Colours"), error);
}

/* What is refused stays in the field. */
static void
on_add_reading(MyakuOximeterGroup *self)
{
  g_autofree char *text = g_strstrip(g_strdup(gtk_editable_get_text(self->reading)));
  MyakuResults *results = myaku_workspace_get_results(self->workspace);
  g_autoptr(GError) error = NULL;
  MyakuNumber number;
  double p;

  if (!results)
    return;
  if (!myaku_number_parse(text, strchr(text, ',') ? ',' : '.', &number))
    g_set_error_literal(&error, MYAKU_ERROR, MYAKU_ERROR_INVALID,
                        _("Type the reference oximeter’s SpO₂ as a number, such as 97"));
  else if (myaku_oximeter_get_ratio(results, &p, &error) &&
           myaku_oximeter_add_reference(self->oximeter, p, number.value, &error))
    gtk_editable_set_text(self->reading, "");
  conclude(self, _("Cannot Add the Reading"), error);
}

static void
myaku_oximeter_group_dispose(GObject *object)
{
  MyakuOximeterGroup *self = MYAKU_OXIMETER_GROUP(object);

  g_clear_pointer(&self->oximeter, myaku_oximeter_free);
  g_clear_object(&self->workspace);
  G_OBJECT_CLASS(myaku_oximeter_group_parent_class)->dispose(object);
}

static void
myaku_oximeter_group_class_init(MyakuOximeterGroupClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->dispose = myaku_oximeter_group_dispose;
  g_type_ensure(MYAKU_TYPE_PLOT);
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("optics/oximeter-group.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuOximeterGroup, sensor);
  gtk_widget_class_bind_template_child(widget_class, MyakuOximeterGroup, sensors);
  gtk_widget_class_bind_template_child(widget_class, MyakuOximeterGroup, sensor_row);
  gtk_widget_class_bind_template_child(widget_class, MyakuOximeterGroup, table_row);
  gtk_widget_class_bind_template_child(widget_class, MyakuOximeterGroup, remove_button);
  gtk_widget_class_bind_template_child(widget_class, MyakuOximeterGroup, swap_row);
  gtk_widget_class_bind_template_child(widget_class, MyakuOximeterGroup, swap);
  gtk_widget_class_bind_template_child(widget_class, MyakuOximeterGroup, reading_row);
  gtk_widget_class_bind_template_child(widget_class, MyakuOximeterGroup, reading);
  gtk_widget_class_bind_template_child(widget_class, MyakuOximeterGroup, reading_box);
  gtk_widget_class_bind_template_child(widget_class, MyakuOximeterGroup, references_row);
  gtk_widget_class_bind_template_child(widget_class, MyakuOximeterGroup, references_box);
  gtk_widget_class_bind_template_child(widget_class, MyakuOximeterGroup, plot_card);
  gtk_widget_class_bind_template_child(widget_class, MyakuOximeterGroup, plot);
  gtk_widget_class_bind_template_callback(widget_class, reload);
  gtk_widget_class_bind_template_callback(widget_class, on_import);
  gtk_widget_class_bind_template_callback(widget_class, on_remove);
  gtk_widget_class_bind_template_callback(widget_class, on_swap);
  gtk_widget_class_bind_template_callback(widget_class, on_add_reading);
  gtk_widget_class_bind_template_callback(widget_class, on_fit);
  gtk_widget_class_bind_template_callback(widget_class, on_clear);
}

static char *
label_sensor(GtkStringObject *name)
{
  return g_strdup(myaku_sensor_name_get_label(gtk_string_object_get_string(name)));
}

static void
myaku_oximeter_group_init(MyakuOximeterGroup *self)
{
  g_autoptr(GtkExpression) label = gtk_cclosure_expression_new(
      G_TYPE_STRING, NULL, 0, NULL, G_CALLBACK(label_sensor), NULL, NULL);

  gtk_widget_init_template(GTK_WIDGET(self));
  gtk_drop_down_set_expression(self->sensor, label);
}

void
myaku_oximeter_group_start(MyakuOximeterGroup *self, MyakuWorkspace *workspace)
{
  MyakuStore *store = myaku_workspace_get_store(workspace);
  g_auto(GStrv) known = myaku_store_list_sensors(store, NULL);

  self->workspace = g_object_ref(workspace);

  const char *measuring = get_measuring_sensor(self);

  if (measuring)
    gtk_string_list_append(self->sensors, measuring);
  for (char **name = known; name && *name; name++)
    if (g_strcmp0(*name, measuring) != 0)
      gtk_string_list_append(self->sensors, *name);
  myaku_follow(store, "changed", on_store_changed, self);
  myaku_follow(workspace, "visit-changed", show_reading_row, self);
  reload(self);
}
