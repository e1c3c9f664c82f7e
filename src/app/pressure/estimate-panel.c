#include "app/pressure/estimate-panel.h"

#include <glib/gi18n-lib.h>

#include "analysis/pressure/arrival-stage.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "monitor/pressure/reading-time.h"
#include "report/figure.h"

struct _MyakuEstimatePanel {
  GtkBox parent_instance;

  MyakuWorkspace *workspace;
  gconstpointer visit; /* only compared: the one that `recovering` speaks of */

  GtkLabel *estimate;
  GtkLabel *uncertainty;
  GtkLabel *cuff;
  GtkLabel *cuff_age;
  GtkLabel *method;
  GtkLabel *errors;
  GtkCheckButton *recovering;
  GtkLabel *due;
};

G_DEFINE_FINAL_TYPE(MyakuEstimatePanel, myaku_estimate_panel, GTK_TYPE_BOX)

static char *
describe_method(MyakuEstimatePanel *self, const MyakuMeasures *measures, const MyakuMeasure *shown)
{
  g_autofree char *note = myaku_phrase_translate(shown->has_value ? &shown->note : &shown->reason);
  const MyakuMeasure *pat = &measures->of[MYAKU_MEASURE_PAT];
  g_autofree char *arrival = g_strdup_printf(_("Arrival time %.0f ms"), pat->value);
  const char *parts[4] = {note};
  guint count = 1;

  if (!myaku_measure_applies(shown))
    return g_strdup(_("This sensor gives no optical pulse wave"));
  if (pat->has_value)
    parts[count++] = arrival;
  if (!myaku_workspace_is_measuring(self->workspace))
    parts[count] = _("Over the whole measurement");
  return g_strjoinv(" · ", (char **)parts);
}

static void
show_estimate(MyakuEstimatePanel *self, const MyakuResults *results)
{
  MyakuMeasure pair[MYAKU_N_PRESSURES] = {0};

  if (results)
    myaku_figure_get_pressures(&results->measures, &pair[MYAKU_SYSTOLIC], &pair[MYAKU_DIASTOLIC]);

  gboolean has_value = pair[MYAKU_SYSTOLIC].has_value;
  g_autofree char *method = results ? describe_method(self, &results->measures, pair) : NULL;
  g_autofree char *figure = NULL;
  g_autofree char *uncertainty = NULL;

  if (has_value) {
    figure = myaku_reading_format(pair[MYAKU_SYSTOLIC].value, pair[MYAKU_DIASTOLIC].value);
    uncertainty = g_strdup_printf(_("± %.0f/%.0f mmHg"), pair[MYAKU_SYSTOLIC].uncertainty,
                                  pair[MYAKU_DIASTOLIC].uncertainty);
  }
  myaku_label_set(self->estimate, has_value ? figure : "—");
  myaku_label_set(self->uncertainty, has_value && pair->uncertainty > 0 ? uncertainty : "");
  myaku_label_set(self->method, method ? method : _("Start measuring to see an estimate"));
}

static void
show_last_cuff(MyakuEstimatePanel *self, const MyakuCuffEntry *last, gint64 now_unix_s)
{
  g_autofree char *figure =
      last ? myaku_reading_format(last->reading.systolic_mmhg, last->reading.diastolic_mmhg) : NULL;
  g_autofree char *age = last ? myaku_describe_age(now_unix_s - last->reading.taken_unix_s) : NULL;

  myaku_label_set(self->cuff, last ? figure : "—");
  myaku_label_set(self->cuff_age, last ? age : _("None yet"));
}

static void
show_due(MyakuEstimatePanel *self, const MyakuCalibration *calibration, gint64 now_unix_s,
         const MyakuResults *results)
{
  MyakuPhrase due = {0};
  MyakuMeasure systolic = {0}, diastolic;

  if (results)
    myaku_figure_get_pressures(&results->measures, &systolic, &diastolic);
  /* A sensor that gives no estimate has nothing to calibrate. */
  if (myaku_measure_applies(&systolic) && calibration &&
      myaku_workspace_get_patient_key(self->workspace) != 0 &&
      myaku_workspace_is_recording(self->workspace))
    due = myaku_calibration_get_due(calibration, now_unix_s, results);

  g_autofree char *why = myaku_phrase_translate(&due);
  g_autofree char *text = g_strdup_printf(_("A cuff reading is due. %s."), why);

  myaku_label_set_or_hide(self->due, due.text ? text : NULL);
}

static void
on_recovering_toggled(MyakuEstimatePanel *self)
{
  if (myaku_workspace_is_measuring(self->workspace))
    myaku_monitor_command(myaku_workspace_get_monitor(self->workspace),
                          MYAKU_COMMAND_AFTER_EXERCISE,
                          gtk_check_button_get_active(self->recovering));
}

static void
on_visit_changed(MyakuEstimatePanel *self)
{
  if (!myaku_workspace_is_measuring(self->workspace) ||
      self->visit != myaku_workspace_get_visit(self->workspace))
    gtk_check_button_set_active(self->recovering, FALSE);
  self->visit = myaku_workspace_get_visit(self->workspace);
}

static void
myaku_estimate_panel_class_init(MyakuEstimatePanelClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("pressure/estimate-panel.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuEstimatePanel, estimate);
  gtk_widget_class_bind_template_child(widget_class, MyakuEstimatePanel, uncertainty);
  gtk_widget_class_bind_template_child(widget_class, MyakuEstimatePanel, cuff);
  gtk_widget_class_bind_template_child(widget_class, MyakuEstimatePanel, cuff_age);
  gtk_widget_class_bind_template_child(widget_class, MyakuEstimatePanel, method);
  gtk_widget_class_bind_template_child(widget_class, MyakuEstimatePanel, errors);
  gtk_widget_class_bind_template_child(widget_class, MyakuEstimatePanel, recovering);
  gtk_widget_class_bind_template_child(widget_class, MyakuEstimatePanel, due);
  gtk_widget_class_bind_template_callback(widget_class, on_recovering_toggled);
}

static void
myaku_estimate_panel_init(MyakuEstimatePanel *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

void
myaku_estimate_panel_attach(MyakuEstimatePanel *self, MyakuWorkspace *workspace)
{
  self->workspace = workspace;
  myaku_follow(workspace, "visit-changed", on_visit_changed, self);
}

void
myaku_estimate_panel_show(MyakuEstimatePanel *self, const MyakuCalibration *calibration)
{
  const MyakuResults *results = myaku_workspace_get_results(self->workspace);
  gint64 now_unix_s = g_get_real_time() / G_USEC_PER_SEC;
  g_autofree char *errors =
      calibration && calibration->has_fit ? myaku_calibration_describe_errors(calibration) : NULL;

  show_estimate(self, results);
  myaku_label_set(self->errors, errors ? errors : "");
  show_last_cuff(self, calibration ? calibration->last : NULL, now_unix_s);
  show_due(self, calibration, now_unix_s, results);
  gtk_widget_set_visible(GTK_WIDGET(self->recovering),
                         myaku_workspace_is_recording(self->workspace) && calibration &&
                             calibration->fit.lines[MYAKU_SYSTOLIC].gamma > 0);
}
