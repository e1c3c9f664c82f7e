#include "app/sensors/connect.h"

#include <glib/gi18n-lib.h>

#include "app/widgets/job.h"
#include "sensors/address.h"
#include "sensors/devices/device.h"
#include "sensors/devices/recognise.h"

typedef struct {
  GWeakRef dialog;
  char *assumed; /* the address, with the Myaku driver standing in */
  MyakuDeviceAddress *parsed;
  const MyakuDriver *driver;
} Recognition;

static gboolean
names_driver(const char *text)
{
  return g_regex_match_simple("^(sim:|file:|[^:/]*@)", text, 0, 0);
}

char *
myaku_sensors_assume_myaku(const char *text)
{
  if (names_driver(text))
    return g_strdup(text);
  if (g_regex_match_simple("^(serial|tcp|ble):", text, 0, 0))
    return g_strconcat("myaku@", text, NULL);
  return g_strconcat(*text == '/' ? "myaku@serial:" : "myaku@tcp:", text, NULL);
}

gboolean
myaku_monitor_uses_place(MyakuMonitor *monitor, const char *place)
{
  if (!monitor || !myaku_monitor_is_running(monitor))
    return FALSE;

  g_autoptr(MyakuDeviceAddress) address =
      myaku_device_address_parse(myaku_sensor_get_address(myaku_monitor_get_sensor(monitor)), NULL);

  return address && g_ascii_strcasecmp(address->place, place) == 0;
}

static gboolean
start(MyakuWorkspace *workspace, GtkWindow *dialog, const char *address, GError **error)
{
  g_autoptr(MyakuSensor) sensor = myaku_sensor_new(address, MYAKU_PACE_REAL_TIME, error);

  if (!sensor)
    return FALSE;
  if (MYAKU_IS_DEVICE(sensor) &&
      myaku_device_get_driver(MYAKU_DEVICE(sensor)) == &myaku_cuff_driver) {
    myaku_workspace_set_cuff(workspace, sensor);
    return TRUE;
  }
  if (dialog)
    gtk_window_close(dialog);
  myaku_workspace_start_sensor(workspace, sensor);
  return TRUE;
}

static gboolean
recognise(gpointer data, const MyakuProgress *progress, GError **error)
{
  Recognition *self = data;

  self->driver =
      myaku_recognise(self->parsed->link, self->parsed->place, progress->cancellable, error);
  return self->driver != NULL;
}

static void
on_recognised(MyakuWorkspace *workspace, gpointer data)
{
  Recognition *self = data;
  g_autoptr(GtkWindow) dialog = g_weak_ref_get(&self->dialog);
  g_autofree char *address = g_strconcat(self->driver->name, strchr(self->assumed, '@'), NULL);
  g_autoptr(GError) error = NULL;

  if (start(workspace, dialog, address, &error))
    myaku_workspace_toast(workspace, _("Recognised as: %s"), _(self->driver->label));
  else
    myaku_workspace_show_error(workspace, _("Cannot Start Measuring"), error);
}

static void
recognition_free(gpointer data)
{
  Recognition *self = data;

  g_weak_ref_clear(&self->dialog);
  myaku_device_address_free(self->parsed);
  g_free(self->assumed);
  g_free(self);
}

gboolean
myaku_sensors_connect(MyakuWorkspace *workspace, GtkWindow *dialog, const char *text,
                      GError **error)
{
  g_autofree char *assumed = myaku_sensors_assume_myaku(text);

  if (names_driver(text) || g_str_has_prefix(text, "ble:"))
    return start(workspace, dialog, text, error);

  MyakuDeviceAddress *parsed = myaku_device_address_parse(assumed, error);

  if (!parsed)
    return FALSE;

  Recognition *recognition = g_new0(Recognition, 1);

  g_weak_ref_init(&recognition->dialog, dialog);
  recognition->assumed = g_steal_pointer(&assumed);
  recognition->parsed = parsed;
  /* An attempt that has recorded nothing would only hold the port. */
  if (!myaku_workspace_is_recording(workspace))
    myaku_workspace_stop(workspace);
  myaku_job_run(workspace, &(MyakuJob){_("Recognising the Sensor…"), _("Sensor Not Recognised"),
                                       .work = recognise, .done = on_recognised,
                                       .data = recognition, .free_data = recognition_free});
  return TRUE;
}
