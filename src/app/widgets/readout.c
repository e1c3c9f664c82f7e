#include "app/widgets/readout.h"

#include <glib/gi18n-lib.h>

#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "monitor/alarms/alarm-stage.h"

/* Not a new paragraph, which would be allowed two lines of its own. */
#define LINE_BREAK "\u2028"

struct _MyakuReadout {
  GtkBox parent_instance;

  gboolean is_large;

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
  self->is_large = TRUE;
  /* Centred within, so that an alarm's colour fills the whole cell. */
  gtk_widget_set_valign(GTK_WIDGET(self), GTK_ALIGN_FILL);
  g_object_set(self->title_row, "vexpand", TRUE, "valign", GTK_ALIGN_END, NULL);
  /* One more line, for the limits. */
  g_object_set(self->note, "vexpand", TRUE, "lines", gtk_label_get_lines(self->note) + 1, NULL);
}

void
myaku_readout_make_flat(MyakuReadout *self)
{
  g_object_set(self, "orientation", GTK_ORIENTATION_HORIZONTAL, "spacing", 8, NULL);
  g_object_set(self->note, "wrap", FALSE, "lines", -1, "hexpand", TRUE, NULL);
  gtk_widget_set_valign(GTK_WIDGET(self), GTK_ALIGN_FILL);
  for (GtkWidget *part = gtk_widget_get_first_child(GTK_WIDGET(self)); part;
       part = gtk_widget_get_next_sibling(part))
    gtk_widget_set_valign(part, GTK_ALIGN_CENTER);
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

static MyakuMeasureId
get_watched(MyakuLimitId limit, const MyakuMeasures *measures)
{
  MyakuMeasureId watched = myaku_limit_infos[limit].measure;

  if (watched == MYAKU_MEASURE_HEART_RATE && !measures->of[watched].has_value)
    return MYAKU_MEASURE_PULSE_RATE;
  return watched == MYAKU_MEASURE_ESTIMATED_DIASTOLIC ? MYAKU_MEASURE_ESTIMATED_SYSTOLIC : watched;
}

static gboolean
concerns(const MyakuAlarm *alarm, const MyakuMeasures *measures, MyakuMeasureId id)
{
  int limit = (int)alarm->id - MYAKU_ALARM_FIRST_LIMIT;

  if (alarm->id == MYAKU_ALARM_ASYSTOLE)
    return id == MYAKU_MEASURE_HEART_RATE;
  return limit >= 0 && limit < MYAKU_N_LIMITS && get_watched(limit, measures) == id;
}

/* NULL if no limit watches the measure. */
static char *
describe_limits(const MyakuResults *results, MyakuMeasureId id)
{
  const MyakuAlarmDetail *detail = myaku_results_get_detail(results, &myaku_alarm_stage);
  int lower = MYAKU_LIMIT_OFF, upper = MYAKU_LIMIT_OFF;
  gboolean watched = FALSE;

  for (MyakuLimitId limit = 0; detail && limit < MYAKU_N_LIMITS; limit++) {
    if (get_watched(limit, &results->measures) != id)
      continue;
    watched = TRUE;
    *(myaku_limit_infos[limit].is_upper ? &upper : &lower) = detail->limits.of[limit];
  }
  if (lower != MYAKU_LIMIT_OFF && upper != MYAKU_LIMIT_OFF)
    return g_strdup_printf(_("Limits %1$d to %2$d"), lower, upper);
  if (lower != MYAKU_LIMIT_OFF)
    return g_strdup_printf(_("Lower limit %d"), lower);
  if (upper != MYAKU_LIMIT_OFF)
    return g_strdup_printf(_("Upper limit %d"), upper);
  return watched ? g_strdup(_("Limits are off")) : NULL;
}

static void
add_limits(MyakuFigure *figure, const MyakuResults *results, MyakuMeasureId id)
{
  g_autofree char *limits = describe_limits(results, id);
  g_autofree char *remark = NULL;

  if (!limits)
    return;
  remark = figure->remark;
  figure->remark = g_strconcat(remark, *remark ? LINE_BREAK : "", limits, NULL);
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

  if (self->is_large && figure.has_value)
    add_limits(&figure, results, id);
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
