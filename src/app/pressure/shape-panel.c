#include "app/pressure/shape-panel.h"

#include <glib/gi18n-lib.h>

#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "app/widgets/plot.h"
#include "report/charts/pressure.h"

struct _MyakuShapePanel {
  GtkBox parent_instance;

  double drawn_width_s; /* a feature that differs whenever the averaged beat does */

  GtkWidget *figures;
  GtkLabel *pressure;
  GtkLabel *age;
  GtkLabel *index;
  GtkLabel *class_letter;
  GtkLabel *remark;
  GtkWidget *plots;
  MyakuPlot *pulse;
  MyakuPlot *velocity;
  MyakuPlot *acceleration;
};

G_DEFINE_FINAL_TYPE(MyakuShapePanel, myaku_shape_panel, GTK_TYPE_BOX)

static void
show_figures(MyakuShapePanel *self, const MyakuMeasure *measures)
{
  const MyakuMeasure *systolic = &measures[MYAKU_MEASURE_SHAPE_SYSTOLIC];
  const MyakuMeasure *diastolic = &measures[MYAKU_MEASURE_SHAPE_DIASTOLIC];
  const MyakuMeasure *age = &measures[MYAKU_MEASURE_VASCULAR_AGE];
  g_autofree char *pressure =
      g_strdup_printf(_("%.0f/%.0f ± %.0f/%.0f mmHg"), systolic->value, diastolic->value,
                      systolic->uncertainty, diastolic->uncertainty);
  g_autofree char *years = g_strdup_printf(_("%.0f ± %.0f years"), age->value, age->uncertainty);
  g_autofree char *index =
      myaku_measure_format(MYAKU_MEASURE_AGEING_INDEX, &measures[MYAKU_MEASURE_AGEING_INDEX]);
  g_autofree char *letter =
      myaku_measure_format(MYAKU_MEASURE_PULSE_CLASS, &measures[MYAKU_MEASURE_PULSE_CLASS]);

  myaku_label_set(self->pressure, systolic->has_value && diastolic->has_value ? pressure : "—");
  myaku_label_set(self->age, age->has_value ? years : "—");
  myaku_label_set(self->index, index);
  myaku_label_set(self->class_letter, letter);
}

static char *
describe(const MyakuResults *results, const MyakuShapeDetail *shape)
{
  if (!results)
    return g_strdup(_("Start measuring to see the shape of the pulse"));
  if (!shape)
    return g_strdup(_("This sensor gives no optical pulse wave"));

  const MyakuMeasure *systolic = &results->measures.of[MYAKU_MEASURE_SHAPE_SYSTOLIC];
  g_autofree char *note =
      myaku_phrase_translate(systolic->has_value ? &systolic->note : &systolic->reason);
  g_autofree char *beats = g_strdup_printf(
      ngettext("From %u clean beat", "Mean of %u clean beats", shape->n_beats), shape->n_beats);

  return g_strjoin(" · ", note, shape->n_beats > 0 ? beats : NULL, NULL);
}

static void
draw(MyakuShapePanel *self, const MyakuShapeDetail *shape)
{
  double width_s = shape->features.of[myaku_feature_width(MYAKU_WAVE_VELOCITY, MYAKU_N_LEVELS / 2)];

  if (width_s == self->drawn_width_s)
    return;
  self->drawn_width_s = width_s;
  myaku_plot_set_chart(self->pulse, myaku_pulse_wave_chart_new(shape, MYAKU_WAVE_PULSE),
                       _("The averaged beat"));
  myaku_plot_set_chart(self->velocity, myaku_pulse_wave_chart_new(shape, MYAKU_WAVE_VELOCITY),
                       _("Its velocity, with contour lines"));
  myaku_plot_set_chart(self->acceleration,
                       myaku_pulse_wave_chart_new(shape, MYAKU_WAVE_ACCELERATION),
                       _("Its acceleration, with contour lines and the a to e waves"));
}

static void
myaku_shape_panel_class_init(MyakuShapePanelClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  g_type_ensure(MYAKU_TYPE_PLOT);
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("pressure/shape-panel.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuShapePanel, figures);
  gtk_widget_class_bind_template_child(widget_class, MyakuShapePanel, pressure);
  gtk_widget_class_bind_template_child(widget_class, MyakuShapePanel, age);
  gtk_widget_class_bind_template_child(widget_class, MyakuShapePanel, index);
  gtk_widget_class_bind_template_child(widget_class, MyakuShapePanel, class_letter);
  gtk_widget_class_bind_template_child(widget_class, MyakuShapePanel, remark);
  gtk_widget_class_bind_template_child(widget_class, MyakuShapePanel, plots);
  gtk_widget_class_bind_template_child(widget_class, MyakuShapePanel, pulse);
  gtk_widget_class_bind_template_child(widget_class, MyakuShapePanel, velocity);
  gtk_widget_class_bind_template_child(widget_class, MyakuShapePanel, acceleration);
}

static void
myaku_shape_panel_init(MyakuShapePanel *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

void
myaku_shape_panel_show(MyakuShapePanel *self, const MyakuResults *results)
{
  const MyakuShapeDetail *shape =
      results ? myaku_results_get_detail(results, &myaku_shape_stage) : NULL;
  gboolean has_beats = shape && shape->n_beats > 0;
  g_autofree char *remark = describe(results, shape);

  myaku_label_set(self->remark, remark);
  gtk_widget_set_visible(self->figures, has_beats);
  gtk_widget_set_visible(self->plots, has_beats);
  if (!has_beats)
    return;
  show_figures(self, results->measures.of);
  draw(self, shape);
}
