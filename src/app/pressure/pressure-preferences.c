#include "app/pressure/pressure-preferences.h"

#include <glib/gi18n-lib.h>

#include "analysis/pressure/learning/model-file.h"
#include "analysis/pressure/learning/training.h"
#include "app/pressure/population-fits.h"
#include "app/ui.h"
#include "app/widgets/file-chooser.h"
#include "app/widgets/helpers.h"
#include "app/widgets/job.h"
#include "app/widgets/question.h"
#include "monitor/pressure/models.h"

struct _MyakuPressurePreferences {
  AdwPreferencesPage parent_instance;

  MyakuWorkspace *workspace;

  AdwActionRow *model_row;
  GtkWidget *reset;
  AdwActionRow *systolic_row;
  AdwActionRow *diastolic_row;
  AdwActionRow *age_row;
  MyakuPopulationFits *populations;
};

G_DEFINE_FINAL_TYPE(MyakuPressurePreferences, myaku_pressure_preferences, ADW_TYPE_PREFERENCES_PAGE)

/* A model's best fits are those for a person whose age is known. */
static const MyakuPerson anyone = {.has_age = TRUE};

/* A model that waits for the clinician's decision. */
typedef struct {
  MyakuWorkspace *workspace;
  GWeakRef page;
  MyakuShapeModel *model;
} Offer;

static void
set_row(AdwActionRow *row, const char *title, const char *subtitle)
{
  adw_preferences_row_set_title(ADW_PREFERENCES_ROW(row), title);
  adw_action_row_set_subtitle(row, subtitle);
}

static void
show_model(MyakuPressurePreferences *self)
{
  AdwActionRow *rows[MYAKU_N_TARGETS] = {self->systolic_row, self->diastolic_row, self->age_row};
  g_autoptr(MyakuShapeModel) own = NULL;
  g_autoptr(GError) error = NULL;

  myaku_clinic_get_shape_model(myaku_workspace_get_store(self->workspace), &own, &error);

  const MyakuShapeModel *model = own ? own : myaku_shape_model_get_shipped();
  g_autofree char *origin = myaku_shape_model_describe(model);

  set_row(self->model_row, model->name, error ? error->message : origin);
  gtk_widget_set_visible(self->reset, own || error);
  for (MyakuTarget target = 0; target < MYAKU_N_TARGETS; target++) {
    const MyakuShapeModel *serving = myaku_shape_model_choose(own, target, &anyone);
    const MyakuValidated *fit = myaku_shape_model_get_fit(serving, target, &anyone);
    g_autofree char *errors = myaku_baselines_describe(&fit->baselines, &fit->errors);
    g_autofree char *title = g_strjoin(" · ", myaku_target_get_label(target),
                                       myaku_method_get_label(fit->estimator.method),
                                       serving != model ? serving->name : NULL, NULL);

    set_row(rows[target], title, errors);
  }
}

static void
use_model(MyakuWorkspace *workspace, const MyakuShapeModel *model)
{
  g_autoptr(GError) error = NULL;

  if (!myaku_clinic_set_shape_model(myaku_workspace_get_store(workspace), model, &error))
    myaku_workspace_show_error(workspace, _("Cannot Change the Model"), error);
}

static Offer *
offer_new(MyakuPressurePreferences *page)
{
  Offer *self = g_rc_box_new0(Offer);

  self->workspace = g_object_ref(page->workspace);
  g_weak_ref_init(&self->page, page);
  return self;
}

static void
offer_clear(gpointer data)
{
  Offer *self = data;

  g_object_unref(self->workspace);
  g_weak_ref_clear(&self->page);
  g_clear_pointer(&self->model, myaku_shape_model_free);
}

static void
offer_release(gpointer self)
{
  g_rc_box_release_full(self, offer_clear);
}

/* The preferences while they are open, else the main window. */
static GtkWindow *
offer_get_parent(Offer *self)
{
  g_autoptr(GtkWidget) page = g_weak_ref_get(&self->page);
  GtkRoot *root = page && gtk_widget_get_mapped(page) ? gtk_widget_get_root(page) : NULL;

  return root ? GTK_WINDOW(root) : myaku_workspace_get_window(self->workspace);
}

static void
on_accepted(Offer *self)
{
  use_model(self->workspace, self->model);
}

static void
present_offer(MyakuWorkspace *workspace, gpointer data)
{
  Offer *self = data;
  g_autofree char *origin = myaku_shape_model_describe(self->model);
  g_autoptr(GString) body = g_string_new(origin);
  gboolean is_useful = TRUE;

  for (MyakuTarget target = 0; target < MYAKU_N_TARGETS; target++) {
    const MyakuValidated *fit = myaku_shape_model_get_fit(self->model, target, &anyone);
    g_autofree char *errors = fit ? myaku_baselines_describe(&fit->baselines, &fit->errors) : NULL;

    if (!fit)
      continue;
    g_string_append_printf(body, "\n\n%s\n%s", myaku_target_get_label(target), errors);
    is_useful &= myaku_validated_beats_baselines(fit);
  }
  if (!is_useful)
    g_string_append_printf(body, "\n\n%s",
                           _("Some of this is no better than a guess without the pulse."));

  AdwMessageDialog *dialog =
      myaku_question_new(offer_get_parent(self), _("Use This Model?"), "%s", body->str);

  myaku_question_add(dialog, "use", _("_Use Model"),
                     is_useful ? ADW_RESPONSE_SUGGESTED : ADW_RESPONSE_DEFAULT);
  g_object_set_data_full(G_OBJECT(dialog), "offer", g_rc_box_acquire(self), offer_release);
  g_signal_connect_swapped(dialog, "response::use", G_CALLBACK(on_accepted), self);
  gtk_window_present(GTK_WINDOW(dialog));
}

static void
open_model(MyakuWorkspace *workspace, const char *path, gpointer data)
{
  Offer *offer = data;
  g_autoptr(GError) error = NULL;

  offer->model = myaku_shape_model_load(path, &error);
  if (offer->model)
    present_offer(workspace, offer);
  else
    myaku_show_error(offer_get_parent(offer), _("Cannot Use the Model"), error);
}

static void
save_model(MyakuWorkspace *workspace, const char *path, gpointer data)
{
  g_autoptr(MyakuShapeModel) own = NULL;
  g_autoptr(GError) error = NULL;

  if (!myaku_clinic_get_shape_model(myaku_workspace_get_store(workspace), &own, &error) ||
      !myaku_shape_model_save(own ? own : myaku_shape_model_get_shipped(), path, TRUE, &error))
    myaku_show_error(offer_get_parent(data), _("Cannot Save the Model"), error);
}

static void
choose_file(MyakuPressurePreferences *self, const char *title, const char *save_as,
            MyakuFileChosenFunc chosen)
{
  GtkFileFilter *filter = gtk_file_filter_new();

  gtk_file_filter_set_name(filter, _("Models"));
  gtk_file_filter_add_suffix(filter, "json");
  myaku_choose_file(self->workspace,
                    &(MyakuFileRequest){
                        .title = title,
                        .save_as = save_as,
                        .filter = filter,
                        .parent = GTK_WINDOW(gtk_widget_get_root(GTK_WIDGET(self))),
                        .chosen = chosen,
                        .data = offer_new(self),
                        .free_data = offer_release,
                    });
}

static void
on_open(MyakuPressurePreferences *self)
{
  choose_file(self, _("Open a Model"), NULL, open_model);
}

static void
on_save(MyakuPressurePreferences *self)
{
  choose_file(self, _("Save the Model"), "myaku-model.json", save_model);
}

static gboolean
train(gpointer data, const MyakuProgress *progress, GError **error)
{
  Offer *offer = data;
  g_autoptr(GArray) examples =
      myaku_clinic_list_shape_examples(myaku_workspace_get_store(offer->workspace), error);
  MyakuTrial trials[MYAKU_N_TARGETS];

  offer->model = myaku_shape_model_new(_("This clinic"), NULL);
  return examples &&
         myaku_train(offer->model, examples, &(MyakuTrainingPlan){0}, trials, progress, error);
}

static void
on_train(MyakuPressurePreferences *self)
{
  myaku_job_run(self->workspace, &(MyakuJob){
                                     .heading = _("Training…"),
                                     .failure = _("Cannot Train a Model"),
                                     .work = train,
                                     .done = present_offer,
                                     .data = offer_new(self),
                                     .free_data = offer_release,
                                 });
}

static void
on_reset(MyakuPressurePreferences *self)
{
  use_model(self->workspace, NULL);
}

static void
on_store_changed(MyakuPressurePreferences *self, guint changes)
{
  if (changes & MYAKU_CHANGED_SETTINGS)
    show_model(self);
}

static void
myaku_pressure_preferences_finalize(GObject *object)
{
  g_clear_object(&MYAKU_PRESSURE_PREFERENCES(object)->workspace);
  G_OBJECT_CLASS(myaku_pressure_preferences_parent_class)->finalize(object);
}

static void
myaku_pressure_preferences_class_init(MyakuPressurePreferencesClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->finalize = myaku_pressure_preferences_finalize;
  g_type_ensure(MYAKU_TYPE_POPULATION_FITS);
  gtk_widget_class_set_template_from_resource(widget_class,
                                              MYAKU_UI("pressure/pressure-preferences.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuPressurePreferences, model_row);
  gtk_widget_class_bind_template_child(widget_class, MyakuPressurePreferences, reset);
  gtk_widget_class_bind_template_child(widget_class, MyakuPressurePreferences, systolic_row);
  gtk_widget_class_bind_template_child(widget_class, MyakuPressurePreferences, diastolic_row);
  gtk_widget_class_bind_template_child(widget_class, MyakuPressurePreferences, age_row);
  gtk_widget_class_bind_template_child(widget_class, MyakuPressurePreferences, populations);
  gtk_widget_class_bind_template_callback(widget_class, on_open);
  gtk_widget_class_bind_template_callback(widget_class, on_save);
  gtk_widget_class_bind_template_callback(widget_class, on_train);
  gtk_widget_class_bind_template_callback(widget_class, on_reset);
}

static void
myaku_pressure_preferences_init(MyakuPressurePreferences *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *
myaku_pressure_preferences_new(MyakuWorkspace *workspace)
{
  MyakuPressurePreferences *self = g_object_new(MYAKU_TYPE_PRESSURE_PREFERENCES, NULL);

  self->workspace = g_object_ref(workspace);
  myaku_population_fits_attach(self->populations, workspace);
  myaku_follow(myaku_workspace_get_store(workspace), "changed", on_store_changed, self);
  show_model(self);
  return GTK_WIDGET(self);
}
