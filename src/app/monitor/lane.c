#include "app/monitor/lane.h"

#include <glib/gi18n-lib.h>

#include "analysis/beats/beat-stage.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "app/widgets/readout.h"
#include "app/widgets/waveform.h"

/* How much of the past the text alternative tells of. */
#define DESCRIBED_S 10

struct _MyakuLane {
  GtkBox parent_instance;

  MyakuSignal signal;
  MyakuMonitor *monitor;
  char *description;

  GtkLabel *title;
  GtkLabel *source;
  GtkWidget *legend;
  MyakuSweep *sweep;
  MyakuReadout *oxygen;
  MyakuReadout *rate;
};

G_DEFINE_FINAL_TYPE(MyakuLane, myaku_lane, GTK_TYPE_BOX)

static const struct {
  MyakuMeasureId rate;
  const char *css_class;
  const char *name;
} lanes[MYAKU_N_SIGNALS] = {
    {MYAKU_MEASURE_HEART_RATE, "ecg", N_("ECG waveform")},
    {MYAKU_MEASURE_PULSE_RATE, "pulse", N_("Pulse waveform")},
    {MYAKU_MEASURE_RESPIRATION_RATE, "respiration", N_("Respiration waveform")},
};

static const MyakuChannel *
get_form(MyakuLane *self)
{
  return self->monitor ? myaku_monitor_get_signal(self->monitor, self->signal) : NULL;
}

static void
show_source(MyakuLane *self)
{
  g_autofree char *source = myaku_signal_describe_source(self->signal, get_form(self),
                                                         myaku_sweep_get_scale_mm_mv(self->sweep));

  myaku_label_set(self->source, source);
}

static char *
describe_beats(MyakuLane *self, double time_s)
{
  g_autoptr(GArray) beats =
      myaku_monitor_copy_beats(self->monitor, self->signal, time_s - DESCRIBED_S);
  guint counts[MYAKU_BEAT_DOUBTFUL + 1] = {0};

  for (guint i = 0; i < beats->len; i++)
    counts[myaku_beats_at(beats, i)->kind]++;
  return g_strdup_printf(
      _("Beats in the last ten seconds: %1$u normal, %2$u ectopic, %3$u doubtful."),
      counts[MYAKU_BEAT_NORMAL], counts[MYAKU_BEAT_ECTOPIC], counts[MYAKU_BEAT_DOUBTFUL]);
}

static void
describe_waveform(MyakuLane *self, const MyakuResults *results)
{
  MyakuMeasureId id = lanes[self->signal].rate;
  g_autofree char *rate = myaku_measure_describe(id, &results->measures.of[id]);
  g_autofree char *beats =
      self->signal < MYAKU_N_BEAT_SIGNALS ? describe_beats(self, results->time_s) : g_strdup("");
  g_autofree char *text =
      g_strdup_printf("%s: %s. %s", myaku_measure_id_get_label(id), rate, beats);

  if (g_strcmp0(text, self->description) == 0)
    return;
  gtk_accessible_update_property(GTK_ACCESSIBLE(self->sweep), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                 text, -1);
  g_free(self->description);
  self->description = g_steal_pointer(&text);
}

static gboolean
is_trusted(MyakuLane *self, const MyakuResults *results)
{
  const MyakuBeatDetail *detail = myaku_results_get_detail(results, &myaku_beat_stage);

  if (self->signal >= MYAKU_N_BEAT_SIGNALS)
    return results->measures.of[lanes[self->signal].rate].has_value;
  /* A heart that has only just stopped is still in good condition. */
  return detail && detail->of[self->signal].condition == MYAKU_CONDITION_GOOD &&
         results->time_s - detail->of[self->signal].last_beat_s < 2;
}

static gboolean
is_detached(MyakuLane *self, const MyakuResults *results)
{
  const MyakuBeatDetail *detail = myaku_results_get_detail(results, &myaku_beat_stage);

  return detail && self->signal < MYAKU_N_BEAT_SIGNALS &&
         detail->of[self->signal].condition == MYAKU_CONDITION_DETACHED;
}

static void
myaku_lane_finalize(GObject *object)
{
  g_clear_object(&MYAKU_LANE(object)->monitor);
  g_free(MYAKU_LANE(object)->description);
  G_OBJECT_CLASS(myaku_lane_parent_class)->finalize(object);
}

static void
myaku_lane_class_init(MyakuLaneClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->finalize = myaku_lane_finalize;
  g_type_ensure(MYAKU_TYPE_READOUT);
  g_type_ensure(MYAKU_TYPE_SWEEP);
  gtk_widget_class_set_css_name(widget_class, "lane");
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("monitor/lane.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuLane, title);
  gtk_widget_class_bind_template_child(widget_class, MyakuLane, source);
  gtk_widget_class_bind_template_child(widget_class, MyakuLane, legend);
  gtk_widget_class_bind_template_child(widget_class, MyakuLane, sweep);
  gtk_widget_class_bind_template_child(widget_class, MyakuLane, oxygen);
  gtk_widget_class_bind_template_child(widget_class, MyakuLane, rate);
}

static void
myaku_lane_init(MyakuLane *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  myaku_readout_make_large(self->oxygen);
  myaku_readout_make_large(self->rate);
}

MyakuLane *
myaku_lane_new(MyakuSignal signal)
{
  MyakuLane *self = g_object_new(MYAKU_TYPE_LANE, "vexpand", signal < MYAKU_N_BEAT_SIGNALS, NULL);

  self->signal = signal;
  gtk_widget_add_css_class(GTK_WIDGET(self), lanes[signal].css_class);
  gtk_label_set_text(self->title, myaku_signal_get_label(signal));
  myaku_widget_set_name(GTK_WIDGET(self->sweep), _(lanes[signal].name));
  return self;
}

MyakuSweep *
myaku_lane_get_sweep(MyakuLane *self)
{
  return self->sweep;
}

void
myaku_lane_set_monitor(MyakuLane *self, MyakuMonitor *monitor)
{
  gboolean has_ecg = monitor && myaku_monitor_get_signal(monitor, MYAKU_SIGNAL_ECG);

  g_set_object(&self->monitor, monitor);
  gtk_widget_set_visible(self->legend,
                         self->signal == (has_ecg ? MYAKU_SIGNAL_ECG : MYAKU_SIGNAL_PULSE));
  myaku_sweep_set_signal(self->sweep, monitor, self->signal);
  gtk_widget_set_visible(GTK_WIDGET(self), get_form(self) != NULL);
  gtk_widget_set_visible(GTK_WIDGET(self->oxygen), FALSE);
  gtk_widget_set_visible(GTK_WIDGET(self->rate), FALSE);
  show_source(self);
}

void
myaku_lane_show_results(MyakuLane *self, const MyakuResults *results)
{
  /* Breathing that is derived from another signal has no lane. */
  if (self->signal >= MYAKU_N_BEAT_SIGNALS && !get_form(self))
    return;
  if (self->signal == MYAKU_SIGNAL_PULSE)
    myaku_readout_show_measure(self->oxygen, results, MYAKU_MEASURE_SPO2);
  myaku_readout_show_measure(self->rate, results, lanes[self->signal].rate);
  gtk_widget_set_visible(GTK_WIDGET(self), get_form(self) ||
                                               gtk_widget_get_visible(GTK_WIDGET(self->rate)) ||
                                               gtk_widget_get_visible(GTK_WIDGET(self->oxygen)));
  myaku_sweep_follow_size(self->sweep, is_trusted(self, results));
  myaku_sweep_set_faint(self->sweep, is_detached(self, results));
  show_source(self);
  describe_waveform(self, results);
}
