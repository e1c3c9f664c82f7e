#include "app/monitor/monitor-page.h"

#include <glib/gi18n-lib.h>

#include "app/monitor/lane.h"
#include "app/monitor/mark.h"
#include "app/monitor/numerals.h"
#include "app/monitor/pacer.h"
#include "app/optics/gain-strip.h"
#include "app/resonance/resonance-strip.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "app/widgets/readout.h"
#include "app/widgets/waveform.h"

/* The row under the lanes. */
static const MyakuMeasureId minor_measures[] = {
    MYAKU_MEASURE_RESPIRATION_RATE,
    MYAKU_MEASURE_CVRR,
    MYAKU_MEASURE_PERFUSION_INDEX,
    MYAKU_MEASURE_TEMPERATURE,
};

struct _MyakuMonitorPage {
  AdwBin parent_instance;

  MyakuWorkspace *workspace;
  MyakuMonitor *monitor; /* once it is described */
  MyakuPacer pacer;
  MyakuNumerals numerals;
  gint64 frame_us;
  guint ticker;
  gboolean frozen;

  GtkStack *stack;
  AdwStatusPage *status;
  GtkBox *column;
  GtkScrolledWindow *screen;
  GtkMenuButton *speed_button;
  GtkMenuButton *scale_button;
  GtkMenuButton *filter_button;
  GtkLabel *state;
  GtkBox *lane_box;
  GtkBox *minor_box;
  MyakuReadout *pressure;
  MyakuLane *lanes[MYAKU_N_SIGNALS];
  MyakuReadout *minor[G_N_ELEMENTS(minor_measures)];
};

G_DEFINE_FINAL_TYPE(MyakuMonitorPage, myaku_monitor_page, ADW_TYPE_BIN)

static MyakuSweep *
get_sweep(MyakuMonitorPage *self, MyakuSignal signal)
{
  return myaku_lane_get_sweep(self->lanes[signal]);
}

static void
move_cursor(MyakuMonitorPage *self, double time_s)
{
  for (MyakuSignal signal = 0; signal < MYAKU_N_SIGNALS; signal++)
    myaku_sweep_advance(get_sweep(self, signal), time_s);
}

static gboolean
on_tick(GtkWidget *widget, GdkFrameClock *clock, gpointer user_data)
{
  MyakuMonitorPage *self = MYAKU_MONITOR_PAGE(widget);
  gint64 now_us = gdk_frame_clock_get_frame_time(clock);
  double elapsed_s = (double)(now_us - self->frame_us) / G_USEC_PER_SEC;

  self->frame_us = now_us;
  move_cursor(
      self, myaku_pacer_advance(&self->pacer, elapsed_s, myaku_monitor_get_time_s(self->monitor)));
  return G_SOURCE_CONTINUE;
}

/* Frames are asked for only while something moves. */
static void
update_motion(MyakuMonitorPage *self)
{
  gboolean running = self->monitor && myaku_monitor_is_running(self->monitor);
  gboolean moving = running && !self->frozen && gtk_widget_get_mapped(GTK_WIDGET(self));

  if (moving && !self->ticker) {
    self->ticker = gtk_widget_add_tick_callback(GTK_WIDGET(self), on_tick, NULL, NULL);
  } else if (!moving && self->ticker) {
    gtk_widget_remove_tick_callback(GTK_WIDGET(self), self->ticker);
    self->ticker = 0;
  }
  if (self->monitor && !running)
    move_cursor(self, myaku_monitor_get_time_s(self->monitor));
  myaku_label_set_or_hide(self->state, !running       ? _("Stopped: figures of the whole recording")
                                       : self->frozen ? _("Traces frozen, still recording")
                                                      : NULL);
}

static void
show_results(MyakuMonitorPage *self)
{
  MyakuResults *results = self->monitor ? myaku_monitor_get_results(self->monitor) : NULL;

  if (!gtk_widget_get_mapped(GTK_WIDGET(self)))
    return;
  for (MyakuSignal signal = 0; results && signal < MYAKU_N_SIGNALS; signal++)
    myaku_lane_show_results(self->lanes[signal], results);
  for (gsize i = 0; i < G_N_ELEMENTS(minor_measures); i++) {
    gboolean in_lane = minor_measures[i] == MYAKU_MEASURE_RESPIRATION_RATE &&
                       gtk_widget_get_visible(GTK_WIDGET(self->lanes[MYAKU_SIGNAL_RESPIRATION]));

    myaku_readout_show_measure(self->minor[i], in_lane ? NULL : results, minor_measures[i]);
  }
  myaku_readout_show_pressure(self->pressure, results);
}

static void
show_status(MyakuMonitorPage *self)
{
  gboolean waiting = myaku_workspace_is_measuring(self->workspace);

  adw_status_page_set_title(self->status,
                            waiting ? _("Waiting for the Sensor") : _("Ready to Measure"));
  adw_status_page_set_description(
      self->status, waiting ? _("The traces begin as soon as it sends data.")
                            : _("Choose a patient and a sensor, or replay a recorded file."));
  gtk_stack_set_visible_child_name(self->stack, self->monitor ? "screen" : "status");
}

static void
on_visit_changed(MyakuMonitorPage *self)
{
  MyakuMonitor *monitor = myaku_workspace_get_monitor(self->workspace);
  GActionGroup *actions = G_ACTION_GROUP(myaku_workspace_get_window(self->workspace));
  gboolean recording = myaku_workspace_is_recording(self->workspace);

  if (monitor && !myaku_monitor_get_setup(monitor))
    monitor = NULL;
  if (g_set_object(&self->monitor, monitor)) {
    self->pacer = (MyakuPacer){0};
    for (MyakuSignal signal = 0; signal < MYAKU_N_SIGNALS; signal++)
      myaku_lane_set_monitor(self->lanes[signal], self->monitor);
    show_results(self);
    myaku_numerals_start_over(&self->numerals);
    myaku_numerals_queue_fit(&self->numerals);
  }
  if (!recording && self->frozen)
    g_action_group_change_action_state(actions, "freeze", g_variant_new_boolean(FALSE));
  myaku_workspace_enable_action(self->workspace, "freeze", recording);
  myaku_workspace_enable_action(self->workspace, "mark", recording);
  gtk_widget_set_sensitive(
      GTK_WIDGET(self->scale_button),
      monitor && myaku_signal_is_calibrated(MYAKU_SIGNAL_ECG,
                                            myaku_monitor_get_signal(monitor, MYAKU_SIGNAL_ECG)));
  myaku_widget_set_class(GTK_WIDGET(self->screen), "stopped", !recording);
  show_status(self);
  update_motion(self);
}

static void
on_event(MyakuMonitorPage *self, const MyakuPacket *event)
{
  if (event->kind != MYAKU_PACKET_EVENT || !g_str_equal(event->name, MYAKU_EVENT_MARK))
    return;
  for (MyakuSignal signal = 0; signal < MYAKU_N_SIGNALS; signal++)
    myaku_sweep_add_event(get_sweep(self, signal), event->time_s);
}

static void
apply_style(MyakuMonitorPage *self)
{
  GSettings *settings = myaku_workspace_get_settings(self->workspace);
  MyakuSweepStyle style = {
      .speed_mm_s = g_settings_get_double(settings, "sweep-speed"),
      .scale_mm_mv = g_settings_get_double(settings, "ecg-scale"),
      .mains_hz = g_settings_get_int(settings, "mains-filter"),
  };
  g_autofree char *speed = g_strdup_printf(_("%g mm/s"), style.speed_mm_s);
  g_autofree char *scale = g_strdup_printf(_("%g mm/mV"), style.scale_mm_mv);
  g_autofree char *filter = g_strdup_printf(_("%d Hz Filter"), style.mains_hz);

  gtk_menu_button_set_label(self->speed_button, speed);
  gtk_menu_button_set_label(self->scale_button, style.scale_mm_mv > 0 ? scale : _("Auto Scale"));
  gtk_menu_button_set_label(self->filter_button, style.mains_hz > 0 ? filter : _("No Filter"));
  for (MyakuSignal signal = 0; signal < MYAKU_N_SIGNALS; signal++)
    myaku_sweep_set_style(get_sweep(self, signal), &style);
}

static void
on_resized(MyakuMonitorPage *self)
{
  myaku_numerals_queue_fit(&self->numerals);
}

static void
on_freeze(GSimpleAction *action, GVariant *state, gpointer user_data)
{
  MyakuMonitorPage *self = user_data;

  g_simple_action_set_state(action, state);
  self->frozen = g_variant_get_boolean(state);
  update_motion(self);
}

static void
on_mark(GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  myaku_mark_now(MYAKU_MONITOR_PAGE(user_data)->workspace);
}

static void
on_rescale(GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  for (MyakuSignal signal = 0; signal < MYAKU_N_SIGNALS; signal++)
    myaku_sweep_fit(get_sweep(user_data, signal));
}

static void
add_actions(MyakuMonitorPage *self)
{
  static const GActionEntry actions[] = {
      {"freeze", NULL, NULL, "false", on_freeze},
      {"mark", on_mark},
      {"rescale", on_rescale},
  };
  static const char *const keys[] = {"sweep-speed", "ecg-scale", "mains-filter"};
  GSettings *settings = myaku_workspace_get_settings(self->workspace);

  myaku_workspace_add_actions(self->workspace, actions, G_N_ELEMENTS(actions), self);
  for (gsize i = 0; i < G_N_ELEMENTS(keys); i++) {
    g_autoptr(GAction) action = g_settings_create_action(settings, keys[i]);

    g_action_map_add_action(G_ACTION_MAP(myaku_workspace_get_window(self->workspace)), action);
    myaku_follow(action, "notify::state", apply_style, self);
  }
}

static void
myaku_monitor_page_map(GtkWidget *widget)
{
  GTK_WIDGET_CLASS(myaku_monitor_page_parent_class)->map(widget);
  update_motion(MYAKU_MONITOR_PAGE(widget));
  show_results(MYAKU_MONITOR_PAGE(widget));
}

static void
myaku_monitor_page_unmap(GtkWidget *widget)
{
  GTK_WIDGET_CLASS(myaku_monitor_page_parent_class)->unmap(widget);
  update_motion(MYAKU_MONITOR_PAGE(widget));
}

static void
myaku_monitor_page_dispose(GObject *object)
{
  myaku_numerals_clear(&MYAKU_MONITOR_PAGE(object)->numerals);
  g_clear_object(&MYAKU_MONITOR_PAGE(object)->monitor);
  G_OBJECT_CLASS(myaku_monitor_page_parent_class)->dispose(object);
}

static void
myaku_monitor_page_class_init(MyakuMonitorPageClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->dispose = myaku_monitor_page_dispose;
  widget_class->map = myaku_monitor_page_map;
  widget_class->unmap = myaku_monitor_page_unmap;
  g_type_ensure(MYAKU_TYPE_READOUT);
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("monitor/monitor-page.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuMonitorPage, stack);
  gtk_widget_class_bind_template_child(widget_class, MyakuMonitorPage, status);
  gtk_widget_class_bind_template_child(widget_class, MyakuMonitorPage, column);
  gtk_widget_class_bind_template_child(widget_class, MyakuMonitorPage, screen);
  gtk_widget_class_bind_template_child(widget_class, MyakuMonitorPage, speed_button);
  gtk_widget_class_bind_template_child(widget_class, MyakuMonitorPage, scale_button);
  gtk_widget_class_bind_template_child(widget_class, MyakuMonitorPage, filter_button);
  gtk_widget_class_bind_template_child(widget_class, MyakuMonitorPage, state);
  gtk_widget_class_bind_template_child(widget_class, MyakuMonitorPage, lane_box);
  gtk_widget_class_bind_template_child(widget_class, MyakuMonitorPage, minor_box);
  gtk_widget_class_bind_template_child(widget_class, MyakuMonitorPage, pressure);
}

static void
myaku_monitor_page_init(MyakuMonitorPage *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  self->numerals.screen = self->screen;
  for (MyakuSignal signal = 0; signal < MYAKU_N_SIGNALS; signal++) {
    self->lanes[signal] = myaku_lane_new(signal);
    gtk_box_append(self->lane_box, GTK_WIDGET(self->lanes[signal]));
  }
  for (gsize i = 0; i < G_N_ELEMENTS(minor_measures); i++) {
    self->minor[i] = g_object_new(MYAKU_TYPE_READOUT, NULL);
    gtk_box_append(self->minor_box, GTK_WIDGET(self->minor[i]));
  }
  myaku_follow(gtk_scrolled_window_get_hadjustment(self->screen), "changed", on_resized, self);
  myaku_follow(gtk_scrolled_window_get_vadjustment(self->screen), "changed", on_resized, self);
}

GtkWidget *
myaku_monitor_page_new(MyakuWorkspace *workspace)
{
  MyakuMonitorPage *self = g_object_new(MYAKU_TYPE_MONITOR_PAGE, NULL);

  self->workspace = workspace;
  gtk_box_append(self->column, myaku_resonance_strip_new(workspace));
  gtk_box_append(self->column, myaku_gain_strip_new(workspace));
  add_actions(self);
  apply_style(self);
  myaku_follow(workspace, "visit-changed", on_visit_changed, self);
  myaku_follow(workspace, "updated", show_results, self);
  myaku_follow(workspace, "event", on_event, self);
  on_visit_changed(self);
  return GTK_WIDGET(self);
}
