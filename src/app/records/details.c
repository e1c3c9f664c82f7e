#include "app/records/details.h"

#include <glib/gi18n-lib.h>

#include "app/records/trends.h"
#include "app/records/wording.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "app/widgets/readout.h"
#include "core/calendar.h"
#include "report/chart.h"
#include "report/subject.h"
#include "store/cuff.h"

/* The rest are in the review and in the report. */
#define MAX_LISTED_EVENTS 40

struct _MyakuDetails {
  AdwBin parent_instance;

  GtkLabel *title;
  GtkLabel *subtitle;
  GtkLabel *origin;
  GtkWidget *assign_button;
  GtkWidget *interrupted;
  GtkLabel *wait;
  GtkFlowBox *summary;
  GtkLabel *notes;
  GtkWidget *trends_panel;
  GtkFlowBox *trends;
  GtkWidget *events_panel;
  GtkBox *events;
  GtkWidget *figures_panel;
  GtkGrid *figures;
  GtkLabel *version;
};

G_DEFINE_FINAL_TYPE(MyakuDetails, myaku_details, ADW_TYPE_BIN)

static GtkWidget *
new_label(const char *text, const char *css_class, gboolean wrap)
{
  GtkWidget *label =
      g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "valign", GTK_ALIGN_BASELINE,
                   "wrap", wrap, "wrap-mode", PANGO_WRAP_WORD_CHAR, "hexpand", wrap, NULL);

  if (css_class)
    gtk_widget_add_css_class(label, css_class);
  return label;
}

/* Takes the figure. */
static void
add_tile(MyakuDetails *self, MyakuFigure given)
{
  g_auto(MyakuFigure) figure = given;

  if (!figure.applies)
    return;

  MyakuReadout *tile = g_object_new(MYAKU_TYPE_READOUT, NULL);

  myaku_readout_show(tile, &figure);
  myaku_flow_box_add(self->summary, GTK_WIDGET(tile), figure.label);
}

static void
add_cuff_tile(MyakuDetails *self, MyakuStore *store, gint64 recording_id)
{
  g_autoptr(GPtrArray) entries = myaku_store_list_recording_cuffs(store, recording_id, NULL);

  for (guint i = entries ? entries->len : 0; i-- > 0;) {
    const MyakuCuffEntry *entry = entries->pdata[i];

    if (entry->excluded)
      continue;
    add_tile(self, (MyakuFigure){TRUE, TRUE, _("Cuff pressure"),
                                 g_strdup_printf("%.0f/%.0f", entry->reading.systolic_mmhg,
                                                 entry->reading.diastolic_mmhg),
                                 "mmHg", g_strdup(_("The last reading of this visit"))});
    return;
  }
}

static void
show_summary(MyakuDetails *self, MyakuStore *store, gint64 recording_id,
             const MyakuMeasures *measures)
{
  gboolean has_heart_rate = measures->of[MYAKU_MEASURE_HEART_RATE].has_value ||
                            !myaku_measure_applies(&measures->of[MYAKU_MEASURE_PULSE_RATE]);

  myaku_widget_empty(GTK_WIDGET(self->summary));
  add_tile(self, myaku_figure_of(measures, has_heart_rate ? MYAKU_MEASURE_HEART_RATE
                                                          : MYAKU_MEASURE_PULSE_RATE));
  add_tile(self, myaku_figure_of(measures, MYAKU_MEASURE_SPO2));
  add_cuff_tile(self, store, recording_id);
  add_tile(self, myaku_figure_of_pressure(measures));
  add_tile(self, myaku_figure_of(measures, MYAKU_MEASURE_RHYTHM));
  add_tile(self, myaku_figure_of(measures, MYAKU_MEASURE_CVRR));
  add_tile(self, myaku_figure_of(measures, MYAKU_MEASURE_DIABETES_RISK));
  add_tile(self, myaku_figure_of(measures, MYAKU_MEASURE_STRESS));
}

static void
show_figures(MyakuDetails *self, const MyakuMeasures *measures)
{
  int row = 0;

  myaku_widget_empty(GTK_WIDGET(self->figures));
  for (MyakuMeasureId id = 0; id < MYAKU_N_MEASURES; id++) {
    g_auto(MyakuFigure) figure = myaku_figure_of(measures, id);
    g_autofree char *value = myaku_measure_describe(id, &measures->of[id]);

    if (!figure.applies)
      continue;
    gtk_grid_attach(self->figures, new_label(figure.label, NULL, FALSE), 0, row, 1, 1);
    gtk_grid_attach(self->figures,
                    new_label(figure.has_value ? value : figure.value, "amount", FALSE), 1, row, 1,
                    1);
    gtk_grid_attach(self->figures, new_label(figure.remark, "remark", TRUE), 2, row++, 1, 1);
  }
  gtk_widget_set_visible(self->figures_panel, row > 0);
}

static GtkWidget *
new_event_button(const MyakuEvent *event)
{
  GtkWidget *button = gtk_button_new(), *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 12);
  gboolean alarm = g_str_equal(event->category, MYAKU_EVENT_ALARM);
  gboolean mark = g_str_equal(event->category, MYAKU_EVENT_MARK);
  g_autofree char *time = myaku_format_duration(event->time_s);
  g_autofree char *text = myaku_event_to_text(event, TRUE);
  g_autofree char *name = g_strdup_printf("%s %s", time, text);

  gtk_box_append(GTK_BOX(row),
                 gtk_image_new_from_icon_name(alarm  ? "alarm-symbolic"
                                              : mark ? "myaku-mark-symbolic"
                                                     : "dialog-information-symbolic"));
  gtk_box_append(GTK_BOX(row), new_label(time, "amount", FALSE));
  gtk_box_append(GTK_BOX(row), new_label(text, "body", TRUE));
  gtk_button_set_child(GTK_BUTTON(button), row);
  gtk_button_set_has_frame(GTK_BUTTON(button), FALSE);
  gtk_actionable_set_action_target(GTK_ACTIONABLE(button), "d", event->time_s);
  gtk_actionable_set_action_name(GTK_ACTIONABLE(button), "records.review");
  myaku_widget_set_name(button, name);
  return button;
}

static void
show_events(MyakuDetails *self, MyakuStore *store, gint64 recording_id)
{
  g_autoptr(GArray) events = myaku_store_list_events(store, recording_id, NULL, NULL);
  guint count = 0;

  myaku_widget_empty(GTK_WIDGET(self->events));
  for (guint i = 0; events && i < events->len; i++) {
    const MyakuEvent *event = &g_array_index(events, MyakuEvent, i);

    if (!g_str_equal(event->category, MYAKU_EVENT_GAIN) && count++ < MAX_LISTED_EVENTS)
      gtk_box_append(self->events, new_event_button(event));
  }
  if (count > MAX_LISTED_EVENTS) {
    g_autofree char *more =
        g_strdup_printf(_("Further events, to be seen in review: %u"), count - MAX_LISTED_EVENTS);

    gtk_box_append(self->events, new_label(more, "remark", TRUE));
  }
  gtk_widget_set_visible(self->events_panel, count > 0);
}

static void
myaku_details_class_init(MyakuDetailsClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("records/details.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuDetails, title);
  gtk_widget_class_bind_template_child(widget_class, MyakuDetails, subtitle);
  gtk_widget_class_bind_template_child(widget_class, MyakuDetails, origin);
  gtk_widget_class_bind_template_child(widget_class, MyakuDetails, assign_button);
  gtk_widget_class_bind_template_child(widget_class, MyakuDetails, interrupted);
  gtk_widget_class_bind_template_child(widget_class, MyakuDetails, wait);
  gtk_widget_class_bind_template_child(widget_class, MyakuDetails, summary);
  gtk_widget_class_bind_template_child(widget_class, MyakuDetails, notes);
  gtk_widget_class_bind_template_child(widget_class, MyakuDetails, trends_panel);
  gtk_widget_class_bind_template_child(widget_class, MyakuDetails, trends);
  gtk_widget_class_bind_template_child(widget_class, MyakuDetails, events_panel);
  gtk_widget_class_bind_template_child(widget_class, MyakuDetails, events);
  gtk_widget_class_bind_template_child(widget_class, MyakuDetails, figures_panel);
  gtk_widget_class_bind_template_child(widget_class, MyakuDetails, figures);
  gtk_widget_class_bind_template_child(widget_class, MyakuDetails, version);
}

static void
myaku_details_init(MyakuDetails *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

void
myaku_details_show(MyakuDetails *self, MyakuStore *store, MyakuUpdater *updater,
                   const MyakuRecording *recording)
{
  g_autofree char *start = myaku_format_moment(recording->started_unix_s);
  g_autofree char *subtitle = myaku_recording_describe(recording);
  g_autofree char *origin = myaku_recording_describe_origin(recording);
  g_autofree char *wait = myaku_recording_explain_wait(recording, updater);
  g_autofree char *version =
      g_strdup_printf(_("Worked out by Myaku %s"),
                      recording->results_version ? recording->results_version : MYAKU_VERSION);
  g_autoptr(GError) error = NULL;
  MyakuMeasures measures = {0};

  if (!wait)
    myaku_store_get_results(store, recording->id, &measures, &error);
  myaku_label_set(self->title, start);
  myaku_label_set(self->subtitle, subtitle);
  myaku_label_set(self->version, version);
  myaku_label_set_or_hide(self->origin, origin);
  myaku_label_set_or_hide(self->wait, error ? error->message : wait);
  myaku_label_set_or_hide(self->notes, recording->notes);
  gtk_widget_set_visible(self->assign_button, recording->patient_key == 0);
  gtk_widget_set_visible(self->interrupted, recording->state == MYAKU_RECORDING_INTERRUPTED);
  gtk_widget_set_visible(self->trends_panel, myaku_trends_fill(self->trends, store, recording));
  show_summary(self, store, recording->id, &measures);
  show_figures(self, &measures);
  show_events(self, store, recording->id);
}
