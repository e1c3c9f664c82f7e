/* The workspace's measurement: starting it, passing its signals on, and ending it. */
#include "app/workspace-private.h"

#include <glib/gi18n-lib.h>

#include "app/widgets/question.h"
#include "sensors/name.h"
#include "sensors/playback.h"

static void
keep_awake(MyakuWorkspace *self, gboolean awake)
{
  GtkApplication *application = GTK_APPLICATION(g_application_get_default());
  GtkApplicationInhibitFlags flags = GTK_APPLICATION_INHIBIT_SUSPEND |
                                     GTK_APPLICATION_INHIBIT_IDLE | GTK_APPLICATION_INHIBIT_LOGOUT;

  if (awake && !self->inhibitor) {
    self->inhibitor =
        gtk_application_inhibit(application, self->window, flags, _("A patient is being measured"));
  } else if (!awake && self->inhibitor) {
    gtk_application_uninhibit(application, self->inhibitor);
    self->inhibitor = 0;
  }
}

static void
on_visit_changed(MyakuWorkspace *self)
{
  keep_awake(self, myaku_workspace_is_measuring(self));
  g_signal_emit_by_name(self, "visit-changed");
}

static void
on_described(MyakuWorkspace *self, MyakuMonitor *monitor)
{
  const MyakuSetup *setup = myaku_monitor_get_setup(monitor);

  self->sensor_name = g_strdup(myaku_sensor_name_get_label(setup->name));
  if (setup->origin == MYAKU_ORIGIN_LIVE && g_utf8_validate(self->address, -1, NULL))
    g_settings_set_string(self->settings, "last-sensor", self->address);
  on_visit_changed(self);
}

static void
on_updated(MyakuWorkspace *self)
{
  g_signal_emit_by_name(self, "updated");
}

static void
on_second(MyakuWorkspace *self, MyakuResults *results)
{
  g_signal_emit_by_name(self, "second", results);
}

static void
on_event(MyakuWorkspace *self, const MyakuPacket *event)
{
  g_signal_emit_by_name(self, "event", event);
}

static void
on_cuff(MyakuWorkspace *self, const MyakuCuffReading *reading)
{
  g_signal_emit_by_name(self, "cuff", reading);
}

static void
on_cuff_changed(MyakuWorkspace *self)
{
  g_signal_emit_by_name(self, "cuff-changed");
}

static void
on_closed(MyakuWorkspace *self, MyakuVisit *visit)
{
  g_ptr_array_remove(self->closing, visit);
  on_visit_changed(self);
}

static void
release_visit(MyakuVisit *visit, GApplication *application)
{
  g_application_release(application);
  g_object_unref(visit);
}

/* The program stays until the recording is saved, even with no window. */
static void
close_in_background(MyakuWorkspace *self, MyakuVisit *visit)
{
  GApplication *application = g_application_get_default();

  g_ptr_array_add(self->closing, g_object_ref(visit));
  g_signal_connect_object(visit, "problem", G_CALLBACK(on_visit_changed), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(visit, "finished", G_CALLBACK(on_closed), self, G_CONNECT_SWAPPED);
  g_application_hold(application);
  g_signal_connect(g_object_ref(visit), "finished", G_CALLBACK(release_visit), application);
  myaku_visit_stop(visit);
}

void
myaku_workspace_put_visit_away(MyakuWorkspace *self)
{
  g_autoptr(MyakuVisit) visit = g_steal_pointer(&self->visit);

  if (!visit)
    return;
  myaku_workspace_cancel_refresh(self);
  g_signal_handlers_disconnect_by_data(visit, self);
  g_signal_handlers_disconnect_by_data(myaku_visit_get_monitor(visit), self);
  if (!myaku_visit_is_finished(visit))
    close_in_background(self, visit);
  on_visit_changed(self);
  on_updated(self);
}

static void
begin(MyakuWorkspace *self, MyakuSensor *sensor)
{
  myaku_workspace_put_visit_away(self);
  g_clear_pointer(&self->sensor_name, g_free);
  g_free(self->address);
  self->address = g_strdup(myaku_sensor_get_address(sensor));
  self->visit = myaku_visit_new(self->store, sensor, myaku_workspace_get_patient_key(self));
  myaku_visit_set_person(self->visit, &self->typed_person);

  MyakuMonitor *monitor = myaku_visit_get_monitor(self->visit);

  g_signal_connect_swapped(self->visit, "recording", G_CALLBACK(on_visit_changed), self);
  g_signal_connect_swapped(self->visit, "problem", G_CALLBACK(on_visit_changed), self);
  g_signal_connect_swapped(self->visit, "finished", G_CALLBACK(on_visit_changed), self);
  g_signal_connect_swapped(monitor, "changed", G_CALLBACK(on_visit_changed), self);
  g_signal_connect_swapped(monitor, "described", G_CALLBACK(on_described), self);
  g_signal_connect_swapped(monitor, "updated", G_CALLBACK(on_updated), self);
  g_signal_connect_swapped(monitor, "second", G_CALLBACK(on_second), self);
  g_signal_connect_swapped(monitor, "event", G_CALLBACK(on_event), self);
  g_signal_connect_swapped(monitor, "cuff", G_CALLBACK(on_cuff), self);
  myaku_visit_start(self->visit);
  /* Whoever starts a sensor must first see that its signal is good. */
  gtk_widget_activate_action(GTK_WIDGET(self->window), "win.page", "s", "monitor");
  on_visit_changed(self);
}

static void
ask_about_sensor(MyakuWorkspace *self, AdwMessageDialog *dialog, MyakuSensor *sensor,
                 void (*on_answer)(MyakuWorkspace *self, const char *response, GObject *dialog))
{
  g_object_set_data_full(G_OBJECT(dialog), "sensor", g_object_ref(sensor), g_object_unref);
  g_signal_connect_object(dialog, "response", G_CALLBACK(on_answer), self, G_CONNECT_SWAPPED);
  gtk_window_present(GTK_WINDOW(dialog));
}

static void
on_owner_answer(MyakuWorkspace *self, const char *response, GObject *dialog)
{
  if (g_str_equal(response, "cancel"))
    return;
  /* Nobody else's signal may run under the patient's name, or meet their cuff readings. */
  if (g_str_equal(response, "unassigned"))
    myaku_workspace_switch_patient(self, 0, FALSE);
  begin(self, g_object_get_data(dialog, "sensor"));
}

static void
begin_if_owner_is_known(MyakuWorkspace *self, MyakuSensor *sensor)
{
  const char *path = myaku_address_get_file(myaku_sensor_get_address(sensor));

  if (path && self->patient)
    ask_about_sensor(self, myaku_workspace_ask_whose_file(self, path), sensor, on_owner_answer);
  else
    begin(self, sensor);
}

static void
on_start_answer(MyakuWorkspace *self, const char *response, GObject *dialog)
{
  if (g_str_equal(response, "start"))
    begin_if_owner_is_known(self, g_object_get_data(dialog, "sensor"));
}

gboolean
myaku_workspace_is_recording(MyakuWorkspace *self)
{
  return myaku_workspace_is_measuring(self) &&
         myaku_monitor_get_setup(myaku_workspace_get_monitor(self));
}

void
myaku_workspace_start_sensor(MyakuWorkspace *self, MyakuSensor *sensor)
{
  g_return_if_fail(MYAKU_IS_WORKSPACE(self) && MYAKU_IS_SENSOR(sensor));

  if (!self->window)
    return;
  if (!myaku_workspace_is_recording(self)) {
    begin_if_owner_is_known(self, sensor);
    return;
  }

  AdwMessageDialog *dialog =
      myaku_question_new(self->window, _("Start a New Measurement?"), "%s",
                         _("The running recording will be stopped and saved."));

  myaku_question_add(dialog, "start", _("_Start New"), ADW_RESPONSE_SUGGESTED);
  ask_about_sensor(self, dialog, sensor, on_start_answer);
}

void
myaku_workspace_start(MyakuWorkspace *self, const char *address)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(MyakuSensor) sensor = myaku_sensor_new(address, MYAKU_PACE_REAL_TIME, &error);

  if (sensor)
    myaku_workspace_start_sensor(self, sensor);
  else
    myaku_workspace_show_error(self, _("Cannot Start Measuring"), error);
}

void
myaku_workspace_start_source(MyakuWorkspace *self, const char *path, MyakuSource *source)
{
  g_autofree char *address = g_strconcat(MYAKU_FILE_PREFIX, path, NULL);
  g_autoptr(MyakuSensor) sensor = myaku_playback_new(address, source, MYAKU_PACE_REAL_TIME);

  myaku_workspace_start_sensor(self, sensor);
}

void
myaku_workspace_stop(MyakuWorkspace *self)
{
  if (myaku_workspace_is_measuring(self))
    myaku_visit_stop(self->visit);
}

gboolean
myaku_workspace_is_measuring(MyakuWorkspace *self)
{
  return self->visit && myaku_monitor_is_running(myaku_visit_get_monitor(self->visit));
}

const char *
myaku_workspace_get_problem(MyakuWorkspace *self)
{
  const char *problem = self->visit ? myaku_visit_get_problem(self->visit) : NULL;

  for (guint i = 0; !problem && i < self->closing->len; i++)
    problem = myaku_visit_get_problem(self->closing->pdata[i]);
  return problem;
}

const char *
myaku_workspace_get_address(MyakuWorkspace *self)
{
  return *self->address ? self->address : NULL;
}

const char *
myaku_workspace_get_sensor_name(MyakuWorkspace *self)
{
  return self->sensor_name ? self->sensor_name : myaku_workspace_get_address(self);
}

MyakuVisit *
myaku_workspace_get_visit(MyakuWorkspace *self)
{
  return self->visit;
}

MyakuMonitor *
myaku_workspace_get_monitor(MyakuWorkspace *self)
{
  return self->visit ? myaku_visit_get_monitor(self->visit) : NULL;
}

MyakuResults *
myaku_workspace_get_results(MyakuWorkspace *self)
{
  return self->visit ? myaku_monitor_get_results(myaku_visit_get_monitor(self->visit)) : NULL;
}

void
myaku_workspace_set_cuff(MyakuWorkspace *self, MyakuSensor *cuff)
{
  if (self->cuff) {
    g_signal_handlers_disconnect_by_data(self->cuff, self);
    myaku_monitor_stop(self->cuff);
    g_clear_object(&self->cuff);
  }
  if (cuff) {
    self->cuff = myaku_monitor_new(cuff);
    g_signal_connect_swapped(self->cuff, "changed", G_CALLBACK(on_cuff_changed), self);
    g_signal_connect_swapped(self->cuff, "cuff", G_CALLBACK(on_cuff), self);
    myaku_monitor_start(self->cuff);
  }
  on_cuff_changed(self);
}

MyakuMonitor *
myaku_workspace_get_cuff(MyakuWorkspace *self)
{
  return self->cuff;
}
