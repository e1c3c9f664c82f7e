#include "app/widgets/readout.h"

#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "monitor/alarms/alarm-stage.h"

struct _MyakuReadout {
  GtkBox parent_instance;

  GtkBox *title_row;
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
  gtk_widget_class_bind_template_child(widget_class, MyakuReadout, title_row);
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
myaku_readout_make_large(MyakuReadout *self)
{
  GtkWidget *unit = GTK_WIDGET(self->unit);

  gtk_box_remove(GTK_BOX(gtk_widget_get_parent(unit)), unit); /* the template still holds it */
  gtk_box_append(self->title_row, unit);
  gtk_widget_set_valign(GTK_WIDGET(self), GTK_ALIGN_CENTER);
}

void
myaku_readout_show(MyakuReadout *self, const MyakuFigure *figure)
{
  gtk_widget_set_visible(GTK_WIDGET(self), figure->applies);
  myaku_widget_set_class(GTK_WIDGET(self), "missing", !figure->has_value);
  myaku_label_set(self->title, figure->label);
  myaku_label_set(self->unit, figure->has_value ? figure->unit : NULL);
  myaku_label_set(self->value, figure->value);
  myaku_label_set(self->note, figure->remark);
}

static gboolean
concerns(const MyakuAlarm *alarm, const MyakuMeasures *measures, MyakuMeasureId id)
{
  int limit = (int)alarm->id - MYAKU_ALARM_FIRST_LIMIT;

  if (alarm->id == MYAKU_ALARM_ASYSTOLE)
    return id == MYAKU_MEASURE_HEART_RATE;
  if (limit < 0 || limit >= MYAKU_N_LIMITS)
    return FALSE;

  MyakuMeasureId watched = myaku_limit_infos[limit].measure;

  if (watched == MYAKU_MEASURE_HEART_RATE && !measures->of[watched].has_value)
    return id == MYAKU_MEASURE_PULSE_RATE;
  return id == (watched == MYAKU_MEASURE_ESTIMATED_DIASTOLIC ? MYAKU_MEASURE_ESTIMATED_SYSTOLIC
                                                             : watched);
}

/* The alarm bar says it in words. */
static void
show_alarm(MyakuReadout *self, const MyakuResults *results, MyakuMeasureId id)
{
  const MyakuAlarmDetail *detail =
      results ? myaku_results_get_detail(results, &myaku_alarm_stage) : NULL;
  MyakuPriority priority = MYAKU_PRIORITY_NONE;

  for (guint i = 0; detail && i < detail->n_alarms; i++)
    if (!detail->alarms[i].latched && concerns(&detail->alarms[i], &results->measures, id))
      priority = MAX(priority, detail->alarms[i].priority);
  myaku_widget_set_class(GTK_WIDGET(self), "alarm-high", priority == MYAKU_PRIORITY_HIGH);
  myaku_widget_set_class(GTK_WIDGET(self), "alarm-medium", priority == MYAKU_PRIORITY_MEDIUM);
}

void
myaku_readout_show_measure(MyakuReadout *self, const MyakuResults *results, MyakuMeasureId id)
{
  g_auto(MyakuFigure) figure = results ? myaku_figure_of(&results->measures, id) : (MyakuFigure){0};

  myaku_readout_show(self, &figure);
  show_alarm(self, results, id);
}

void
myaku_readout_show_pressure(MyakuReadout *self, const MyakuResults *results)
{
  g_auto(MyakuFigure) figure =
      results ? myaku_figure_of_pressure(&results->measures) : (MyakuFigure){0};

  myaku_readout_show(self, &figure);
  show_alarm(self, results, MYAKU_MEASURE_ESTIMATED_SYSTOLIC);
}
