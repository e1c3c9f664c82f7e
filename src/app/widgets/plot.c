#include "app/widgets/plot.h"

/* In lines of text, so that a plot grows with the font. */
#define MIN_WIDTH_LINES 9
#define MIN_HEIGHT_LINES 7
#define NATURAL_LINES 11

struct _MyakuPlot {
  GtkWidget parent_instance;

  MyakuChart *chart;
  GtkWidget *placeholder;
};

G_DEFINE_FINAL_TYPE(MyakuPlot, myaku_plot, GTK_TYPE_WIDGET)

enum {
  PROP_TEXT_WHEN_EMPTY = 1,
};

static void
myaku_plot_measure(GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum,
                   int *natural, int *minimum_baseline, int *natural_baseline)
{
  g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(widget, "0");
  int line;

  pango_layout_get_pixel_size(layout, NULL, &line);
  *minimum =
      line * (orientation == GTK_ORIENTATION_HORIZONTAL ? MIN_WIDTH_LINES : MIN_HEIGHT_LINES);
  *natural = line * NATURAL_LINES;
}

static void
myaku_plot_size_allocate(GtkWidget *widget, int width, int height, int baseline)
{
  GtkWidget *placeholder = MYAKU_PLOT(widget)->placeholder;
  int least;

  gtk_widget_measure(placeholder, GTK_ORIENTATION_VERTICAL, width, &least, NULL, NULL, NULL);
  gtk_widget_allocate(placeholder, width, MAX(height, least), -1, NULL);
}

static void
myaku_plot_snapshot(GtkWidget *widget, GtkSnapshot *snapshot)
{
  MyakuPlot *self = MYAKU_PLOT(widget);
  int width = gtk_widget_get_width(widget), height = gtk_widget_get_height(widget);

  if (!self->chart) {
    gtk_widget_snapshot_child(widget, self->placeholder, snapshot);
    return;
  }

  MyakuChartTheme theme = myaku_widget_get_theme(widget);
  cairo_t *cr = gtk_snapshot_append_cairo(snapshot, &GRAPHENE_RECT_INIT(0, 0, width, height));

  myaku_chart_paint(self->chart, cr, width, height, &theme);
  cairo_destroy(cr);
}

static void
myaku_plot_set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  myaku_plot_set_placeholder(MYAKU_PLOT(object), g_value_get_string(value));
}

static void
myaku_plot_dispose(GObject *object)
{
  MyakuPlot *self = MYAKU_PLOT(object);

  g_clear_pointer(&self->placeholder, gtk_widget_unparent);
  g_clear_pointer(&self->chart, myaku_chart_free);
  G_OBJECT_CLASS(myaku_plot_parent_class)->dispose(object);
}

static void
myaku_plot_class_init(MyakuPlotClass *class)
{
  GObjectClass *object_class = G_OBJECT_CLASS(class);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  object_class->dispose = myaku_plot_dispose;
  object_class->set_property = myaku_plot_set_property;
  widget_class->measure = myaku_plot_measure;
  widget_class->size_allocate = myaku_plot_size_allocate;
  widget_class->snapshot = myaku_plot_snapshot;
  g_object_class_install_property(object_class, PROP_TEXT_WHEN_EMPTY,
                                  g_param_spec_string("placeholder", NULL, NULL, NULL,
                                                      G_PARAM_WRITABLE | G_PARAM_STATIC_STRINGS));
  gtk_widget_class_set_css_name(widget_class, "plot");
  gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_IMG);
}

static void
myaku_plot_init(MyakuPlot *self)
{
  self->placeholder = g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR,
                                   "justify", GTK_JUSTIFY_CENTER, NULL);
  gtk_widget_add_css_class(self->placeholder, "dim-label");
  gtk_widget_set_parent(self->placeholder, GTK_WIDGET(self));
}

GtkWidget *
myaku_plot_new(void)
{
  return g_object_new(MYAKU_TYPE_PLOT, NULL);
}

void
myaku_plot_set_chart(MyakuPlot *self, MyakuChart *chart, const char *description)
{
  g_return_if_fail(MYAKU_IS_PLOT(self));

  g_clear_pointer(&self->chart, myaku_chart_free);
  self->chart = chart;
  if (chart && myaku_chart_is_empty(chart))
    g_clear_pointer(&self->chart, myaku_chart_free);
  gtk_widget_set_visible(self->placeholder, !self->chart);
  gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                 self->chart && description ? description : "", -1);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

void
myaku_plot_set_placeholder(MyakuPlot *self, const char *placeholder)
{
  g_return_if_fail(MYAKU_IS_PLOT(self));

  gtk_label_set_text(GTK_LABEL(self->placeholder), placeholder ? placeholder : "");
}

MyakuChartTheme
myaku_widget_get_theme(GtkWidget *widget)
{
  GdkRGBA text;

  /* Light text means a dark background, also in a dark pane of a light window. */
  gtk_style_context_get_color(gtk_widget_get_style_context(widget), &text);

  MyakuChartTheme theme =
      myaku_chart_theme(text.red + text.green + text.blue > 1.5F,
                        pango_context_get_font_description(gtk_widget_get_pango_context(widget)));

  theme.high_contrast = adw_style_manager_get_high_contrast(adw_style_manager_get_default());
  return theme;
}
