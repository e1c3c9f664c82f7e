#include "app/pressure/pressure-page.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/pressure/arrival-stage.h"
#include "app/pressure/cuff-form.h"
#include "app/pressure/cuff-inbox.h"
#include "app/pressure/cuff-job.h"
#include "app/pressure/estimate-panel.h"
#include "app/pressure/reading-list.h"
#include "app/pressure/shape-panel.h"
#include "app/pressure/trend-panel.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "app/widgets/plot.h"
#include "monitor/pressure/pairing.h"
#include "report/charts/pressure.h"

/* By then the store has the beats for a reading from the start of a measurement, or before it. */
#define CATCH_UP_S (MYAKU_PAIRING_SPAN_S + 3)
/* The age of the last reading goes on growing while nothing is measured. */
#define CLOCK_INTERVAL_S 20

struct _MyakuPressurePage {
  AdwBin parent_instance;

  MyakuWorkspace *workspace;
  gint64 patient_key;
  gint64 visit_recording_id;
  gboolean is_stale;             /* the store has changed since it was read */
  MyakuCalibration *calibration; /* NULL if it cannot be read */
  double marked_ms;              /* the arrival time on the calibration plot; 0 for none */
  gboolean is_storing;
  gint64 told_key; /* the reading whose outcome the form shows */
  guint clock;

  MyakuCuffInbox *inbox;
  MyakuEstimatePanel *estimate;
  MyakuCuffForm *form;
  MyakuPressureTrend *trend;
  MyakuPlot *plot;
  GtkLabel *basis;
  MyakuReadingList *readings;
  MyakuShapePanel *shape;
};

G_DEFINE_FINAL_TYPE(MyakuPressurePage, myaku_pressure_page, ADW_TYPE_BIN)

static void
draw_calibration(MyakuPressurePage *self)
{
  myaku_plot_set_chart(self->plot,
                       self->calibration
                           ? myaku_calibration_chart_new(self->calibration, self->marked_ms / 1000)
                           : NULL,
                       _("The cuff readings against arrival time, with the fitted lines"));
}

static void
show_results(MyakuPressurePage *self)
{
  if (!gtk_widget_get_mapped(GTK_WIDGET(self)))
    return;

  const MyakuResults *results = myaku_workspace_get_results(self->workspace);
  const MyakuMeasure *pat = results ? &results->measures.of[MYAKU_MEASURE_PAT] : NULL;
  double now_ms = pat && pat->has_value && myaku_workspace_is_measuring(self->workspace)
                      ? round(pat->value)
                      : 0;

  myaku_estimate_panel_show(self->estimate, self->calibration);
  myaku_shape_panel_show(self->shape, results);
  if (now_ms != self->marked_ms) {
    self->marked_ms = now_ms;
    draw_calibration(self);
  }
}

/* That of the measurement, else the patient's latest; NULL for none. */
static MyakuRecording *
find_recording(MyakuPressurePage *self)
{
  MyakuStore *store = myaku_workspace_get_store(self->workspace);

  if (self->visit_recording_id != 0)
    return myaku_store_get_recording(store, self->visit_recording_id, NULL);

  g_autoptr(GPtrArray) all =
      self->patient_key != 0 ? myaku_store_list_recordings(store, self->patient_key, NULL) : NULL;

  return all && all->len > 0 ? g_ptr_array_steal_index(all, all->len - 1) : NULL;
}

static void
tell_outcome(MyakuPressurePage *self, const MyakuCuffEntry *entry)
{
  g_autofree char *outcome = myaku_cuff_describe_outcome(entry);

  myaku_cuff_form_set_message(
      self->form, myaku_cuff_use_is_good(myaku_cuff_get_use(entry)) ? "success" : "warning",
      outcome);
  self->told_key = entry->key;
}

static void
read_store(MyakuPressurePage *self)
{
  g_autoptr(MyakuRecording) recording = find_recording(self);
  g_autoptr(GError) error = NULL;

  g_clear_pointer(&self->calibration, myaku_calibration_free);
  self->calibration =
      myaku_calibration_load(myaku_workspace_get_store(self->workspace), self->patient_key,
                             recording ? recording->sensor : NULL,
                             recording ? recording->origin : MYAKU_ORIGIN_LIVE, &error);

  GPtrArray *entries = self->calibration ? self->calibration->entries : NULL;
  g_autofree char *basis = self->calibration && self->calibration->has_fit
                               ? myaku_calibration_describe(self->calibration)
                               : NULL;

  myaku_label_set_or_hide(self->basis, error ? error->message : basis);
  myaku_reading_list_show(self->readings, self->workspace, entries);
  myaku_pressure_trend_load(self->trend, recording, entries);
  draw_calibration(self);
  for (guint i = 0; entries && i < entries->len; i++)
    if (((MyakuCuffEntry *)entries->pdata[i])->key == self->told_key)
      tell_outcome(self, entries->pdata[i]);
  self->is_stale = FALSE;
}

static void
reload(MyakuPressurePage *self)
{
  self->is_stale = TRUE;
  if (gtk_widget_get_mapped(GTK_WIDGET(self)))
    read_store(self);
  show_results(self);
}

static void
on_store_changed(MyakuPressurePage *self, guint changes)
{
  if (changes & (MYAKU_CHANGED_CUFF | MYAKU_CHANGED_RECORDINGS | MYAKU_CHANGED_SETTINGS))
    reload(self);
}

static void
on_patient_changed(MyakuPressurePage *self)
{
  gint64 patient_key = myaku_workspace_get_patient_key(self->workspace);

  /* What was typed for one patient must not go to the next, but may wait for the first. */
  if (patient_key != self->patient_key && self->patient_key != 0)
    myaku_cuff_form_clear(self->form);
  else if (patient_key != self->patient_key)
    myaku_cuff_form_set_message(self->form, "error", NULL);
  self->patient_key = patient_key;
  reload(self);
}

static void
on_visit_changed(MyakuPressurePage *self)
{
  MyakuVisit *visit = myaku_workspace_get_visit(self->workspace);
  gint64 recording_id = visit ? myaku_visit_get_recording_id(visit) : 0;

  if (visit && myaku_visit_is_finished(visit))
    myaku_cuff_catch_up(self->workspace);
  if (recording_id == self->visit_recording_id) {
    show_results(self);
    return;
  }
  self->visit_recording_id = recording_id;
  if (recording_id != 0 && self->told_key != 0) {
    self->told_key = 0;
    myaku_cuff_form_set_message(self->form, "success", NULL);
  }
  reload(self);
}

static void
on_second(MyakuPressurePage *self, MyakuResults *results)
{
  if (results->time_s == CATCH_UP_S)
    myaku_cuff_catch_up(self->workspace);
}

static void
on_stored(gpointer receiver, const MyakuCuffEntry *stored)
{
  MyakuPressurePage *self = receiver;

  self->is_storing = FALSE;
  if (!stored || stored->patient_key != self->patient_key)
    return;
  myaku_cuff_form_clear_reading(self->form);
  tell_outcome(self, stored);
}

static void
on_form_changed(MyakuPressurePage *self)
{
  self->told_key = 0;
}

static void
on_submitted(MyakuPressurePage *self)
{
  MyakuCuffEntry entry = {.patient_key = self->patient_key};

  self->told_key = 0;
  if (self->is_storing || !myaku_cuff_form_read(self->form, &entry))
    return;
  if (entry.patient_key == 0) {
    myaku_cuff_form_set_message(self->form, "error", _("Choose or register the patient first"));
    return;
  }
  self->is_storing = TRUE;
  myaku_cuff_store(self->workspace, &entry, 0, on_stored, self);
}

static void
enter_cuff(GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  MyakuPressurePage *self = user_data;

  gtk_widget_activate_action(GTK_WIDGET(self), "win.page", "s", "pressure");
  myaku_cuff_form_focus(self->form);
}

static gboolean
on_clock(gpointer self)
{
  show_results(self);
  return G_SOURCE_CONTINUE;
}

static void
myaku_pressure_page_map(GtkWidget *widget)
{
  MyakuPressurePage *self = MYAKU_PRESSURE_PAGE(widget);

  GTK_WIDGET_CLASS(myaku_pressure_page_parent_class)->map(widget);
  self->clock = g_timeout_add_seconds(CLOCK_INTERVAL_S, on_clock, self);
  if (self->is_stale)
    read_store(self);
  show_results(self);
}

static void
myaku_pressure_page_unmap(GtkWidget *widget)
{
  g_clear_handle_id(&MYAKU_PRESSURE_PAGE(widget)->clock, g_source_remove);
  GTK_WIDGET_CLASS(myaku_pressure_page_parent_class)->unmap(widget);
}

static void
myaku_pressure_page_finalize(GObject *object)
{
  g_clear_pointer(&MYAKU_PRESSURE_PAGE(object)->calibration, myaku_calibration_free);
  G_OBJECT_CLASS(myaku_pressure_page_parent_class)->finalize(object);
}

static void
myaku_pressure_page_class_init(MyakuPressurePageClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->finalize = myaku_pressure_page_finalize;
  widget_class->map = myaku_pressure_page_map;
  widget_class->unmap = myaku_pressure_page_unmap;
  g_type_ensure(MYAKU_TYPE_CUFF_FORM);
  g_type_ensure(MYAKU_TYPE_CUFF_INBOX);
  g_type_ensure(MYAKU_TYPE_ESTIMATE_PANEL);
  g_type_ensure(MYAKU_TYPE_PLOT);
  g_type_ensure(MYAKU_TYPE_PRESSURE_TREND);
  g_type_ensure(MYAKU_TYPE_READING_LIST);
  g_type_ensure(MYAKU_TYPE_SHAPE_PANEL);
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("pressure/pressure-page.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuPressurePage, inbox);
  gtk_widget_class_bind_template_child(widget_class, MyakuPressurePage, estimate);
  gtk_widget_class_bind_template_child(widget_class, MyakuPressurePage, form);
  gtk_widget_class_bind_template_child(widget_class, MyakuPressurePage, trend);
  gtk_widget_class_bind_template_child(widget_class, MyakuPressurePage, plot);
  gtk_widget_class_bind_template_child(widget_class, MyakuPressurePage, basis);
  gtk_widget_class_bind_template_child(widget_class, MyakuPressurePage, readings);
  gtk_widget_class_bind_template_child(widget_class, MyakuPressurePage, shape);
  gtk_widget_class_bind_template_callback(widget_class, on_submitted);
  gtk_widget_class_bind_template_callback(widget_class, on_form_changed);
}

static void
myaku_pressure_page_init(MyakuPressurePage *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  myaku_cuff_form_show_button(self->form);
}

GtkWidget *
myaku_pressure_page_new(MyakuWorkspace *workspace)
{
  static const GActionEntry actions[] = {{"enter-cuff", enter_cuff}};
  MyakuPressurePage *self = g_object_new(MYAKU_TYPE_PRESSURE_PAGE, NULL);

  self->workspace = workspace;
  myaku_cuff_inbox_attach(self->inbox, workspace);
  myaku_estimate_panel_attach(self->estimate, workspace);
  myaku_pressure_trend_attach(self->trend, workspace);
  myaku_workspace_add_actions(workspace, actions, G_N_ELEMENTS(actions), self);
  myaku_follow(workspace, "updated", show_results, self);
  myaku_follow(workspace, "second", on_second, self);
  myaku_follow(workspace, "patient-changed", on_patient_changed, self);
  myaku_follow(workspace, "visit-changed", on_visit_changed, self);
  myaku_follow(myaku_workspace_get_store(workspace), "changed", on_store_changed, self);
  on_patient_changed(self);
  return GTK_WIDGET(self);
}
