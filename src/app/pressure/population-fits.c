#include "app/pressure/population-fits.h"

#include <glib/gi18n-lib.h>

#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "app/widgets/job.h"
#include "monitor/pressure/models.h"
#include "sensors/name.h"

struct _MyakuPopulationFits {
  AdwPreferencesGroup parent_instance;

  MyakuWorkspace *workspace;

  GtkListBox *list;
};

G_DEFINE_FINAL_TYPE(MyakuPopulationFits, myaku_population_fits, ADW_TYPE_PREFERENCES_GROUP)

typedef struct {
  MyakuStore *store;
  char *sensor;
  gboolean remove;
} Change;

static void
free_change(gpointer data)
{
  g_autofree Change *change = data;

  g_object_unref(change->store);
  g_free(change->sensor);
}

static gboolean
make_change(gpointer data, const MyakuProgress *progress, GError **error)
{
  Change *change = data;
  MyakuPopulation population;

  if (change->remove)
    return myaku_clinic_set_population(change->store, change->sensor, NULL, error);

  g_autoptr(GArray) examples =
      myaku_clinic_list_arrival_examples(change->store, change->sensor, error);

  return examples && myaku_population_fit(&population, examples, error) &&
         myaku_clinic_set_population(change->store, change->sensor, &population, error);
}

static void
start_change(MyakuPopulationFits *self, GtkWidget *button, gboolean remove)
{
  GtkWidget *row = gtk_widget_get_ancestor(button, ADW_TYPE_PREFERENCES_ROW);
  Change change = {g_object_ref(myaku_workspace_get_store(self->workspace)),
                   g_strdup(g_object_get_data(G_OBJECT(row), "sensor")), remove};

  myaku_job_run(self->workspace, &(MyakuJob){
                                     .heading = _("Fitting…"),
                                     .failure = _("Cannot Change the Population Fit"),
                                     .is_uninterruptible = TRUE,
                                     .work = make_change,
                                     .data = g_memdup2(&change, sizeof change),
                                     .free_data = free_change,
                                 });
}

static void
on_fit(MyakuPopulationFits *self, GtkWidget *button)
{
  start_change(self, button, FALSE);
}

static void
on_remove(MyakuPopulationFits *self, GtkWidget *button)
{
  start_change(self, button, TRUE);
}

static void
add_button(MyakuPopulationFits *self, AdwActionRow *row, const char *label,
           void (*callback)(MyakuPopulationFits *self, GtkWidget *button))
{
  GtkWidget *button = gtk_button_new_with_label(label);

  gtk_widget_set_valign(button, GTK_ALIGN_CENTER);
  myaku_follow(button, "clicked", callback, self);
  adw_action_row_add_suffix(row, button);
}

static char *
describe(const MyakuPopulation *population)
{
  g_autofree char *lines = myaku_population_describe(population);
  g_autofree char *errors = myaku_baselines_describe(&population->baselines[MYAKU_SYSTOLIC],
                                                     &population->errors[MYAKU_SYSTOLIC]);

  return g_strdup_printf("%s\n%s: %s", lines, myaku_target_get_label(MYAKU_TARGET_SYSTOLIC),
                         errors);
}

static void
add_sensor(MyakuPopulationFits *self, const char *sensor)
{
  AdwActionRow *row = g_object_new(ADW_TYPE_ACTION_ROW, "use-markup", FALSE, NULL);
  MyakuPopulation population;
  gboolean fitted =
      myaku_clinic_get_population(myaku_workspace_get_store(self->workspace), sensor, &population);
  g_autofree char *fit = fitted ? describe(&population) : g_strdup(_("Not fitted"));

  g_object_set_data_full(G_OBJECT(row), "sensor", g_strdup(sensor), g_free);
  g_object_set(row, "title", myaku_sensor_name_get_label(sensor), "subtitle", fit, NULL);
  add_button(self, row, fitted ? _("Fit Again") : _("Fit"), on_fit);
  if (fitted)
    add_button(self, row, _("Remove"), on_remove);
  gtk_list_box_append(self->list, GTK_WIDGET(row));
}

static void
show_sensors(MyakuPopulationFits *self)
{
  g_auto(GStrv) sensors =
      myaku_clinic_list_arrival_sensors(myaku_workspace_get_store(self->workspace), NULL);
  GtkListBoxRow *row;

  while ((row = gtk_list_box_get_row_at_index(self->list, 0)))
    gtk_list_box_remove(self->list, GTK_WIDGET(row));
  for (char **sensor = sensors; sensor && *sensor; sensor++)
    add_sensor(self, *sensor);
}

static void
on_store_changed(MyakuPopulationFits *self, guint changes)
{
  if (changes & MYAKU_CHANGED_SETTINGS)
    show_sensors(self);
}

static void
myaku_population_fits_class_init(MyakuPopulationFitsClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  gtk_widget_class_set_template_from_resource(widget_class,
                                              MYAKU_UI("pressure/population-fits.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuPopulationFits, list);
}

static void
myaku_population_fits_init(MyakuPopulationFits *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

void
myaku_population_fits_attach(MyakuPopulationFits *self, MyakuWorkspace *workspace)
{
  self->workspace = workspace;
  myaku_follow(myaku_workspace_get_store(workspace), "changed", on_store_changed, self);
  show_sensors(self);
}
