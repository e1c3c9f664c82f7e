#include "app/screening/screening-page.h"

#include <glib/gi18n-lib.h>

#include "app/screening/cvrr-panel.h"
#include "app/screening/grade-panel.h"
#include "app/screening/guide-panel.h"
#include "app/screening/hrv-panel.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "app/widgets/plot.h"
#include "report/charts/rhythm.h"
#include "store/findings.h"

struct _MyakuScreeningPage {
  AdwBin parent_instance;

  MyakuWorkspace *workspace;

  MyakuGuidePanel *guide;
  MyakuCvrrPanel *cvrr;
  MyakuGradePanel *risk;
  MyakuGradePanel *stress;
  GtkLabel *caution;
  MyakuHrvPanel *hrv;
  MyakuPlot *visits;
};

G_DEFINE_FINAL_TYPE(MyakuScreeningPage, myaku_screening_page, ADW_TYPE_BIN)

/* The column is marked for the person whom the grade was given to, who for a moment after a change
 * is not yet the workspace's. */
static void
show_table(MyakuGradePanel *panel, MyakuMeasureId id, const MyakuResults *results)
{
  const MyakuScreeningDetail *detail =
      results ? myaku_results_get_detail(results, &myaku_screening_stage) : NULL;
  g_autoptr(MyakuGradeTable) table = myaku_grade_table_new(
      id, detail ? &results->measures : NULL, detail ? &detail->person : &(MyakuPerson){0});

  myaku_grade_panel_show(panel, table);
}

static void
show_results(MyakuScreeningPage *self)
{
  if (!gtk_widget_get_mapped(GTK_WIDGET(self)))
    return;

  MyakuResults *results = myaku_workspace_get_results(self->workspace);

  myaku_guide_panel_update(self->guide);
  myaku_cvrr_panel_update(self->cvrr);
  show_table(self->risk, MYAKU_MEASURE_DIABETES_RISK, results);
  show_table(self->stress, MYAKU_MEASURE_STRESS, results);
  myaku_hrv_panel_show(self->hrv, results, myaku_workspace_is_measuring(self->workspace));
}

static void
leave_out_this_visit(MyakuScreeningPage *self, GArray *trend)
{
  MyakuVisit *visit = myaku_workspace_get_visit(self->workspace);

  for (guint i = trend->len; visit && i-- > 0;)
    if (g_array_index(trend, MyakuTrendPoint, i).recording_id ==
        myaku_visit_get_recording_id(visit))
      g_array_remove_index(trend, i);
}

static void
show_visits(MyakuScreeningPage *self)
{
  gint64 patient_key = myaku_workspace_get_patient_key(self->workspace);
  MyakuPerson person = myaku_workspace_get_person(self->workspace);
  g_autoptr(GError) error = NULL;
  g_autoptr(GArray) trend = NULL;

  if (patient_key != 0)
    trend = myaku_store_get_trend(myaku_workspace_get_store(self->workspace), patient_key,
                                  MYAKU_MEASURE_CVRR, &error);
  if (!trend)
    trend = g_array_new(FALSE, FALSE, sizeof(MyakuTrendPoint));
  myaku_plot_set_chart(self->visits, myaku_cvrr_chart_new(trend, &person),
                       _("The patient’s CVR-R at each visit, against the norm for their age"));
  myaku_plot_set_placeholder(self->visits, error ? error->message
                                           : patient_key != 0
                                               ? _("Each saved result will appear here")
                                               : _("Choose a patient to see their earlier values"));
  leave_out_this_visit(self, trend);
  myaku_cvrr_panel_set_earlier(self->cvrr, trend);
}

static void
show_all(MyakuScreeningPage *self)
{
  if (!gtk_widget_get_mapped(GTK_WIDGET(self)))
    return;
  show_visits(self);
  show_results(self);
}

static void
on_store_changed(MyakuScreeningPage *self, guint changes)
{
  if (changes & (MYAKU_CHANGED_RECORDINGS | MYAKU_CHANGED_RESULTS))
    show_all(self);
}

static void
myaku_screening_page_map(GtkWidget *widget)
{
  GTK_WIDGET_CLASS(myaku_screening_page_parent_class)->map(widget);
  show_all(MYAKU_SCREENING_PAGE(widget));
}

static void
myaku_screening_page_class_init(MyakuScreeningPageClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  widget_class->map = myaku_screening_page_map;
  g_type_ensure(MYAKU_TYPE_GUIDE_PANEL);
  g_type_ensure(MYAKU_TYPE_CVRR_PANEL);
  g_type_ensure(MYAKU_TYPE_GRADE_PANEL);
  g_type_ensure(MYAKU_TYPE_HRV_PANEL);
  gtk_widget_class_set_template_from_resource(widget_class,
                                              MYAKU_UI("screening/screening-page.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuScreeningPage, guide);
  gtk_widget_class_bind_template_child(widget_class, MyakuScreeningPage, cvrr);
  gtk_widget_class_bind_template_child(widget_class, MyakuScreeningPage, risk);
  gtk_widget_class_bind_template_child(widget_class, MyakuScreeningPage, stress);
  gtk_widget_class_bind_template_child(widget_class, MyakuScreeningPage, caution);
  gtk_widget_class_bind_template_child(widget_class, MyakuScreeningPage, hrv);
  gtk_widget_class_bind_template_child(widget_class, MyakuScreeningPage, visits);
}

static void
myaku_screening_page_init(MyakuScreeningPage *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  gtk_label_set_text(self->caution, myaku_screening_get_caution());
}

GtkWidget *
myaku_screening_page_new(MyakuWorkspace *workspace)
{
  MyakuScreeningPage *self = g_object_new(MYAKU_TYPE_SCREENING_PAGE, NULL);

  self->workspace = workspace;
  myaku_guide_panel_attach(self->guide, workspace);
  myaku_cvrr_panel_attach(self->cvrr, workspace);
  myaku_follow(workspace, "updated", show_results, self);
  myaku_follow(workspace, "patient-changed", show_all, self);
  myaku_follow(workspace, "visit-changed", show_all, self);
  myaku_follow(myaku_workspace_get_store(workspace), "changed", on_store_changed, self);
  return GTK_WIDGET(self);
}
