#include "app/monitor/readout.h"

#include <glib/gi18n-lib.h>

#include "app/ui.h"
#include "app/widgets/helpers.h"

struct _MyakuReadout {
  GtkBox parent_instance;

  GtkLabel *title;
  GtkLabel *unit;
  GtkLabel *value;
  GtkLabel *note;
};

G_DEFINE_FINAL_TYPE(MyakuReadout, myaku_readout, GTK_TYPE_BOX)

/* Best first. */
static const struct {
  MyakuMeasureId systolic;
  MyakuMeasureId diastolic;
  const char *title;
} pressures[] = {
    {MYAKU_MEASURE_OSCILLOMETRIC_SYSTOLIC, MYAKU_MEASURE_OSCILLOMETRIC_DIASTOLIC,
     N_("Cuff pressure")},
    {MYAKU_MEASURE_ESTIMATED_SYSTOLIC, MYAKU_MEASURE_ESTIMATED_DIASTOLIC, N_("Estimated pressure")},
    {MYAKU_MEASURE_SHAPE_SYSTOLIC, MYAKU_MEASURE_SHAPE_DIASTOLIC, N_("Estimated pressure")},
};

static char *
describe_doubt(MyakuMeasureId id, const MyakuMeasure *measure)
{
  g_autofree char *note =
      myaku_phrase_translate(measure->has_value ? &measure->note : &measure->reason);

  if (!measure->has_value || measure->uncertainty <= 0)
    return g_steal_pointer(&note);
  return g_strdup_printf("±%.*f%s%s", (int)myaku_measure_id_get_decimals(id), measure->uncertainty,
                         *note ? " · " : "", note);
}

static void
show(MyakuReadout *self, const char *title, const char *value, MyakuMeasureId id,
     const MyakuMeasure *measure)
{
  g_autofree char *note = describe_doubt(id, measure);

  gtk_widget_set_visible(GTK_WIDGET(self), myaku_measure_applies(measure));
  myaku_widget_set_class(GTK_WIDGET(self), "missing", !measure->has_value);
  myaku_label_set(self->title, title);
  myaku_label_set(self->unit, myaku_measure_id_get_unit_label(id));
  myaku_label_set(self->value, value);
  myaku_label_set(self->note, note);
}

/* A long note is cut short in its place. */
static gboolean
myaku_readout_query_tooltip(GtkWidget *widget, int x, int y, gboolean keyboard, GtkTooltip *tooltip)
{
  GtkLabel *note = MYAKU_READOUT(widget)->note;

  gtk_tooltip_set_text(tooltip, gtk_label_get_text(note));
  return pango_layout_is_ellipsized(gtk_label_get_layout(note));
}

static void
myaku_readout_class_init(MyakuReadoutClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  widget_class->query_tooltip = myaku_readout_query_tooltip;
  gtk_widget_class_set_css_name(widget_class, "readout");
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("monitor/readout.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuReadout, title);
  gtk_widget_class_bind_template_child(widget_class, MyakuReadout, unit);
  gtk_widget_class_bind_template_child(widget_class, MyakuReadout, value);
  gtk_widget_class_bind_template_child(widget_class, MyakuReadout, note);
}

static void
myaku_readout_init(MyakuReadout *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

void
myaku_readout_show(MyakuReadout *self, const MyakuMeasures *measures, MyakuMeasureId id)
{
  g_autofree char *value = myaku_measure_format(id, &measures->of[id]);

  show(self, myaku_measure_id_get_label(id), value, id, &measures->of[id]);
}

static int
rank(const MyakuMeasure *measure)
{
  return measure->has_value + myaku_measure_applies(measure);
}

void
myaku_readout_show_pressure(MyakuReadout *self, const MyakuMeasures *measures)
{
  gsize best = 0;

  for (gsize i = 1; i < G_N_ELEMENTS(pressures); i++)
    if (rank(&measures->of[pressures[i].systolic]) > rank(&measures->of[pressures[best].systolic]))
      best = i;

  MyakuMeasureId upper = pressures[best].systolic, lower = pressures[best].diastolic;
  g_autofree char *systolic = myaku_measure_format(upper, &measures->of[upper]);
  g_autofree char *diastolic = myaku_measure_format(lower, &measures->of[lower]);
  g_autofree char *both = g_strconcat(systolic, "/", diastolic, NULL);

  show(self, _(pressures[best].title), measures->of[upper].has_value ? both : systolic, upper,
       &measures->of[upper]);
}
