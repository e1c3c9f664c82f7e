#include "app/widgets/readout.h"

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
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("readout.ui"));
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
myaku_readout_show(MyakuReadout *self, const MyakuFigure *figure)
{
  gtk_widget_set_visible(GTK_WIDGET(self), figure->applies);
  myaku_widget_set_class(GTK_WIDGET(self), "missing", !figure->has_value);
  myaku_label_set(self->title, figure->label);
  myaku_label_set(self->unit, figure->unit);
  myaku_label_set(self->value, figure->value);
  myaku_label_set(self->note, figure->remark);
}

void
myaku_readout_show_measure(MyakuReadout *self, const MyakuMeasures *measures, MyakuMeasureId id)
{
  g_auto(MyakuFigure) figure = myaku_figure_of(measures, id);

  myaku_readout_show(self, &figure);
}

void
myaku_readout_show_pressure(MyakuReadout *self, const MyakuMeasures *measures)
{
  g_auto(MyakuFigure) figure = myaku_figure_of_pressure(measures);

  myaku_readout_show(self, &figure);
}
