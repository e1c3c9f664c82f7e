#include "app/pressure/trend-panel.h"

#include <glib/gi18n-lib.h>

#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "app/widgets/plot.h"
#include "core/calendar.h"
#include "monitor/pressure/track.h"
#include "report/charts/pressure.h"
#include "sensors/name.h"

struct _MyakuPressureTrend {
  GtkBox parent_instance;

  MyakuWorkspace *workspace;
  gint64 recording_id;
  GPtrArray *entries;
  GArray *track;
  gboolean from_shape; /* the sensor has no ECG, so the track is of pulse shape estimates */
  GCancellable *loading;

  MyakuPlot *plot;
  GtkLabel *caption;
};

G_DEFINE_FINAL_TYPE(MyakuPressureTrend, myaku_pressure_trend, GTK_TYPE_BOX)

static void
draw(MyakuPressureTrend *self)
{
  MyakuChart *chart = self->entries
                          ? myaku_pressure_chart_new(self->track, self->entries, self->recording_id)
                          : NULL;

  myaku_plot_set_chart(self->plot, chart,
                       self->from_shape
                           ? _("Estimates from pulse shape over time, with the cuff readings")
                           : _("Estimates from arrival time over time, with the cuff readings"));
}

static void
on_second(MyakuPressureTrend *self, MyakuResults *results)
{
  const MyakuMeasures *measures = &results->measures;
  gboolean from_shape = !myaku_measure_applies(&measures->of[MYAKU_MEASURE_PAT]);
  const MyakuMeasure *pair =
      &measures->of[from_shape ? MYAKU_MEASURE_SHAPE_SYSTOLIC : MYAKU_MEASURE_ESTIMATED_SYSTOLIC];
  MyakuVisit *visit = myaku_workspace_get_visit(self->workspace);
  /* An estimate speaks of the beats before it. */
  MyakuPressurePoint point = {.time_s = MAX(0, results->time_s - MYAKU_TRACK_STEP_S)};

  if ((gint64)results->time_s % MYAKU_TRACK_STEP_S != 0 || !pair->has_value || !visit ||
      myaku_visit_get_recording_id(visit) != self->recording_id)
    return;
  for (MyakuPressureKind kind = 0; kind < MYAKU_N_PRESSURES; kind++) {
    point.estimate.mmhg[kind] = pair[kind].value;
    point.estimate.uncertainty_mmhg[kind] = pair[kind].uncertainty;
  }
  g_array_append_val(self->track, point);
  self->from_shape = from_shape;
  if (gtk_widget_get_mapped(GTK_WIDGET(self)))
    draw(self);
}

typedef struct {
  MyakuStore *store;
  gint64 recording_id;
} Request;

static void
free_request(gpointer data)
{
  g_autofree Request *request = data;

  g_object_unref(request->store);
}

static void
read_track(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  Request *request = data;
  GError *error = NULL;
  GArray *track = myaku_pressure_track_read(request->store, request->recording_id, FALSE, NULL,
                                            &(MyakuProgress){cancellable}, &error);

  if (track)
    g_task_return_pointer(task, track, (GDestroyNotify)g_array_unref);
  else
    g_task_return_error(task, error);
}

/* The panel is gone if the task was cancelled. */
static void
on_track_read(GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(GArray) past = g_task_propagate_pointer(G_TASK(result), &error);
  MyakuPressureTrend *self = user_data;
  guint n_covered = 0;

  if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    return;
  myaku_plot_set_placeholder(self->plot, error ? error->message
                                               : _("Estimates appear here after a cuff reading"));
  if (!past || past->len == 0)
    return;
  while (n_covered < self->track->len &&
         g_array_index(self->track, MyakuPressurePoint, n_covered).time_s <=
             g_array_index(past, MyakuPressurePoint, past->len - 1).time_s)
    n_covered++;
  g_array_remove_range(self->track, 0, n_covered);
  g_array_prepend_vals(self->track, past->data, past->len);
  draw(self);
}

static void
cancel_loading(MyakuPressureTrend *self)
{
  g_cancellable_cancel(self->loading);
  g_clear_object(&self->loading);
}

static void
start_loading(MyakuPressureTrend *self)
{
  Request request = {g_object_ref(myaku_workspace_get_store(self->workspace)), self->recording_id};

  self->loading = g_cancellable_new();

  g_autoptr(GTask) task = g_task_new(NULL, self->loading, on_track_read, self);

  g_task_set_task_data(task, g_memdup2(&request, sizeof request), free_request);
  g_task_run_in_thread(task, read_track);
}

static void
show_caption(MyakuPressureTrend *self, const MyakuRecording *recording)
{
  g_autofree char *started = recording ? myaku_format_moment(recording->started_unix_s) : NULL;
  g_autofree char *caption =
      recording ? g_strjoin(" · ", started, myaku_sensor_name_get_label(recording->sensor),
                            myaku_origin_get_label(recording->origin), NULL)
                : NULL;

  myaku_label_set_or_hide(self->caption, caption);
}

static void
myaku_pressure_trend_dispose(GObject *object)
{
  MyakuPressureTrend *self = MYAKU_PRESSURE_TREND(object);

  cancel_loading(self);
  g_clear_pointer(&self->entries, g_ptr_array_unref);
  g_clear_pointer(&self->track, g_array_unref);
  G_OBJECT_CLASS(myaku_pressure_trend_parent_class)->dispose(object);
}

static void
myaku_pressure_trend_class_init(MyakuPressureTrendClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->dispose = myaku_pressure_trend_dispose;
  g_type_ensure(MYAKU_TYPE_PLOT);
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("pressure/trend-panel.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuPressureTrend, plot);
  gtk_widget_class_bind_template_child(widget_class, MyakuPressureTrend, caption);
}

static void
myaku_pressure_trend_init(MyakuPressureTrend *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  self->track = myaku_pressure_track_new();
}

void
myaku_pressure_trend_attach(MyakuPressureTrend *self, MyakuWorkspace *workspace)
{
  self->workspace = workspace;
  myaku_follow(workspace, "second", on_second, self);
}

void
myaku_pressure_trend_load(MyakuPressureTrend *self, const MyakuRecording *recording,
                          GPtrArray *entries)
{
  gint64 recording_id = recording ? recording->id : 0;

  cancel_loading(self);
  /* Pulse shape estimates are not worked out again, and stay as they were shown. */
  self->from_shape = self->from_shape && recording_id == self->recording_id;
  if (!self->from_shape)
    g_array_set_size(self->track, 0);
  self->recording_id = recording_id;
  g_clear_pointer(&self->entries, g_ptr_array_unref);
  self->entries = entries ? g_ptr_array_ref(entries) : NULL;
  myaku_plot_set_placeholder(self->plot, recording ? "" : _("Start measuring to see estimates"));
  show_caption(self, recording);
  draw(self);
  if (recording)
    start_loading(self);
}
