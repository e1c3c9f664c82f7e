#include "app/screening/hrv-panel.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "app/widgets/plot.h"
#include "report/charts/rhythm.h"

#define N_COLUMNS 6
#define REDRAW_S 2.0

static const MyakuMeasureId figures[] = {
    MYAKU_MEASURE_SDNN,  MYAKU_MEASURE_RMSSD,  MYAKU_MEASURE_PNN50,
    MYAKU_MEASURE_SD1,   MYAKU_MEASURE_SD2,    MYAKU_MEASURE_CORRECTED_SHARE,
    MYAKU_MEASURE_VLF,   MYAKU_MEASURE_LF,     MYAKU_MEASURE_HF,
    MYAKU_MEASURE_LF_HF, MYAKU_MEASURE_RHYTHM, MYAKU_MEASURE_RESPIRATION_RATE,
};

struct _MyakuHrvPanel {
  GtkBox parent_instance;

  double drawn_s;
  GtkLabel *values[G_N_ELEMENTS(figures)];
  GtkLabel *remarks[G_N_ELEMENTS(figures)];

  GtkLabel *scope;
  GtkGrid *grid;
  MyakuPlot *intervals;
  MyakuPlot *spectrum;
  MyakuPlot *poincare;
};

G_DEFINE_FINAL_TYPE(MyakuHrvPanel, myaku_hrv_panel, GTK_TYPE_BOX)

static void
show_figures(MyakuHrvPanel *self, const MyakuMeasures *measures)
{
  for (gsize i = 0; i < G_N_ELEMENTS(figures); i++) {
    const MyakuMeasure *measure = &measures->of[figures[i]];
    g_autofree char *value = measure->has_value ? myaku_measure_describe(figures[i], measure)
                                                : myaku_measure_format(figures[i], measure);
    g_autofree char *remark =
        myaku_phrase_translate(measure->has_value ? &measure->note : &measure->reason);

    myaku_label_set_or_hide(self->values[i], measure->has_value || !*remark ? value : NULL);
    myaku_label_set_or_hide(self->remarks[i], remark);
  }
}

static void
show_plots(MyakuHrvPanel *self, const MyakuResults *results, const MyakuHrvDetail *hrv)
{
  g_autofree char *reason =
      hrv ? myaku_phrase_translate(&results->measures.of[MYAKU_MEASURE_HF].reason) : NULL;

  myaku_plot_set_chart(
      self->intervals,
      hrv ? myaku_interval_chart_new(hrv, myaku_results_get_detail(results, &myaku_screening_stage))
          : NULL,
      _("The time between beats, over the course of the measurement"));
  myaku_plot_set_chart(self->spectrum, hrv ? myaku_spectrum_chart_new(hrv) : NULL,
                       _("The power of the intervals’ variation at each frequency"));
  myaku_plot_set_placeholder(self->spectrum, reason ? reason : _("Needs a minute of beats"));
  myaku_plot_set_chart(self->poincare, hrv ? myaku_poincare_chart_new(hrv) : NULL,
                       _("Each interval against the one before it"));
}

void
myaku_hrv_panel_show(MyakuHrvPanel *self, const MyakuResults *results, gboolean live)
{
  static const MyakuMeasures none;
  const MyakuHrvDetail *hrv = results ? myaku_results_get_detail(results, &myaku_hrv_stage) : NULL;

  live = live && results;
  myaku_label_set(self->scope, live ? _("Last five minutes") : hrv ? _("Whole measurement") : NULL);
  show_figures(self, results ? &results->measures : &none);
  if (live && fabs(results->time_s - self->drawn_s) < REDRAW_S)
    return;
  self->drawn_s = live ? results->time_s : -INFINITY;
  show_plots(self, results, hrv);
}

static void
myaku_hrv_panel_class_init(MyakuHrvPanelClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  g_type_ensure(MYAKU_TYPE_PLOT);
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("screening/hrv-panel.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuHrvPanel, scope);
  gtk_widget_class_bind_template_child(widget_class, MyakuHrvPanel, grid);
  gtk_widget_class_bind_template_child(widget_class, MyakuHrvPanel, intervals);
  gtk_widget_class_bind_template_child(widget_class, MyakuHrvPanel, spectrum);
  gtk_widget_class_bind_template_child(widget_class, MyakuHrvPanel, poincare);
}

static GtkLabel *
add_label(GtkWidget *box, const char *text, const char *css_class)
{
  GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "wrap", TRUE,
                                  "wrap-mode", PANGO_WRAP_WORD_CHAR, NULL);

  gtk_widget_add_css_class(label, css_class);
  gtk_box_append(GTK_BOX(box), label);
  return GTK_LABEL(label);
}

static void
myaku_hrv_panel_init(MyakuHrvPanel *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  self->drawn_s = -INFINITY;
  for (int i = 0; i < (int)G_N_ELEMENTS(figures); i++) {
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);

    add_label(box, myaku_measure_id_get_label(figures[i]), "hrv-name");
    self->values[i] = add_label(box, NULL, "hrv-value");
    self->remarks[i] = add_label(box, NULL, "hrv-remark");
    gtk_grid_attach(self->grid, box, i % N_COLUMNS, i / N_COLUMNS, 1, 1);
  }
}
