#include "app/sensors/sensor-dialog.h"

#include <glib/gi18n-lib.h>

#include "app/sensors/connect.h"
#include "app/sensors/device-list.h"
#include "app/sensors/device-row.h"
#include "app/sensors/traffic-page.h"
#include "app/sensors/upload.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "sensors/devices/device.h"
#include "sensors/simulator/script.h"

struct _MyakuSensorDialog {
  AdwWindow parent_instance;

  GtkWidget *in_use_group;
  GtkWidget *sensor_row;
  GtkWidget *cuff_row;
  GtkWidget *last_group;
  GtkWidget *last_row;
  MyakuDeviceList *devices;
  GtkEditable *address_entry;
  GtkLabel *address_error;
  AdwPreferencesGroup *scenarios;
  MyakuTrafficPage *traffic;

  MyakuWorkspace *workspace;
};

G_DEFINE_FINAL_TYPE(MyakuSensorDialog, myaku_sensor_dialog, ADW_TYPE_WINDOW)

static char *
describe_state(MyakuMonitor *monitor)
{
  MyakuSensor *sensor = myaku_monitor_get_sensor(monitor);
  const char *message = myaku_monitor_get_message(monitor);
  GString *text = g_string_new(
      message ? message : myaku_sensor_state_get_label(myaku_monitor_get_state(monitor)));
  int battery_percent =
      MYAKU_IS_DEVICE(sensor)
          ? myaku_traffic_summarise(myaku_device_get_traffic(MYAKU_DEVICE(sensor))).battery_percent
          : -1;

  if (battery_percent >= 0) {
    g_string_append(text, " · ");
    g_string_append_printf(text, _("Battery %d%%"), battery_percent);
  }
  return g_string_free(text, FALSE);
}

/* "Polar H10, OH1 or Verity Sense · A0:9E:…"; the address itself for the simulator and files. */
static char *
describe_address(const char *address)
{
  g_autoptr(MyakuDeviceAddress) parsed = myaku_device_address_parse(address, NULL);

  return parsed ? g_strjoin(" · ", _(parsed->driver->label), parsed->place, NULL)
                : g_strdup(address);
}

static gboolean
show_monitor(GtkWidget *row, MyakuMonitor *monitor)
{
  gtk_widget_set_visible(row, monitor != NULL);
  if (!monitor)
    return FALSE;

  g_autofree char *title =
      describe_address(myaku_sensor_get_address(myaku_monitor_get_sensor(monitor)));
  g_autofree char *state = describe_state(monitor);

  myaku_row_set_texts(row, title, state);
  return TRUE;
}

static char *
dup_last_address(MyakuSensorDialog *self)
{
  return g_settings_get_string(myaku_workspace_get_settings(self->workspace), "last-sensor");
}

static void
show_workspace(MyakuSensorDialog *self)
{
  if (!myaku_workspace_get_window(self->workspace))
    return;

  gboolean is_measuring = myaku_workspace_is_measuring(self->workspace);
  gboolean has_cuff = show_monitor(self->cuff_row, myaku_workspace_get_cuff(self->workspace));
  g_autofree char *last = dup_last_address(self);
  g_autofree char *title = describe_address(last);

  show_monitor(self->sensor_row,
               is_measuring ? myaku_workspace_get_monitor(self->workspace) : NULL);
  gtk_widget_set_visible(self->in_use_group, is_measuring || has_cuff);
  myaku_row_set_texts(self->last_row, title, NULL);
  gtk_widget_set_visible(self->last_group,
                         *last && !(is_measuring && g_strcmp0(last, myaku_workspace_get_address(
                                                                        self->workspace)) == 0));
}

static void
show_address_error(MyakuSensorDialog *self, const GError *error)
{
  myaku_label_set_or_hide(self->address_error, error ? error->message : NULL);
  myaku_widget_set_class(GTK_WIDGET(self->address_entry), "error", error != NULL);
}

static char *
dup_typed_address(MyakuSensorDialog *self)
{
  return g_strstrip(g_strdup(gtk_editable_get_text(self->address_entry)));
}

static void
on_address_changed(MyakuSensorDialog *self)
{
  g_autofree char *text = dup_typed_address(self);

  show_address_error(self, NULL);
  gtk_widget_action_set_enabled(GTK_WIDGET(self), "sensors.connect-typed", *text != '\0');
  gtk_widget_action_set_enabled(GTK_WIDGET(self), "sensors.upload-typed", *text != '\0');
}

static void
on_address_activated(GtkWidget *self)
{
  gtk_widget_activate_action(self, "sensors.connect-typed", NULL);
}

static void
on_connect_typed(GtkWidget *widget, const char *action, GVariant *parameter)
{
  MyakuSensorDialog *self = MYAKU_SENSOR_DIALOG(widget);
  g_autofree char *text = dup_typed_address(self);
  g_autoptr(MyakuWorkspace) workspace = g_object_ref(self->workspace);
  g_autoptr(GError) error = NULL;

  if (!myaku_sensors_connect(workspace, GTK_WINDOW(self), text, &error))
    show_address_error(self, error);
}

static void
on_upload_typed(GtkWidget *widget, const char *action, GVariant *parameter)
{
  MyakuSensorDialog *self = MYAKU_SENSOR_DIALOG(widget);
  g_autofree char *text = dup_typed_address(self);
  g_autofree char *address = myaku_sensors_assume_myaku(text);
  g_autoptr(GError) error = NULL;
  g_autoptr(MyakuDeviceAddress) parsed = myaku_device_address_parse(address, &error);

  /* A greeting would stop the stream that is being recorded. */
  if (parsed &&
      myaku_monitor_uses_place(myaku_workspace_get_monitor(self->workspace), parsed->place))
    g_set_error_literal(&error, G_IO_ERROR, G_IO_ERROR_BUSY,
                        _("This sensor is measuring. Stop it first."));
  show_address_error(self, error);
  if (error)
    return;
  myaku_sensors_upload(self->workspace, address);
  gtk_window_close(GTK_WINDOW(self));
}

/* Without a target, the sensor that was used last. */
static void
on_start(GtkWidget *widget, const char *action, GVariant *parameter)
{
  MyakuSensorDialog *self = MYAKU_SENSOR_DIALOG(widget);
  g_autoptr(MyakuWorkspace) workspace = g_object_ref(self->workspace);
  g_autofree char *address =
      parameter ? g_variant_dup_string(parameter, NULL) : dup_last_address(self);
  g_autoptr(GError) error = NULL;

  if (!myaku_sensors_connect(workspace, GTK_WINDOW(self), address, &error))
    myaku_workspace_show_error(workspace, _("Cannot Start Measuring"), error);
}

static void
on_stop(GtkWidget *widget, const char *action, GVariant *parameter)
{
  myaku_workspace_stop(MYAKU_SENSOR_DIALOG(widget)->workspace);
}

static void
on_drop_cuff(GtkWidget *widget, const char *action, GVariant *parameter)
{
  myaku_workspace_set_cuff(MYAKU_SENSOR_DIALOG(widget)->workspace, NULL);
}

static void
add_scenario(MyakuSensorDialog *self, const MyakuScenario *scenario)
{
  g_autofree char *address = g_strconcat("sim:", scenario->name, NULL);
  GtkWidget *row = adw_action_row_new();
  GtkWidget *button = gtk_button_new_with_label(_("Simulate"));

  myaku_row_set_texts(row, _(scenario->description), address);
  gtk_widget_set_valign(button, GTK_ALIGN_CENTER);
  gtk_actionable_set_action_target(GTK_ACTIONABLE(button), "s", address);
  gtk_actionable_set_action_name(GTK_ACTIONABLE(button), "sensors.start");
  adw_action_row_add_suffix(ADW_ACTION_ROW(row), button);
  adw_action_row_set_activatable_widget(ADW_ACTION_ROW(row), button);
  adw_preferences_group_add(self->scenarios, row);
}

static void
myaku_sensor_dialog_finalize(GObject *object)
{
  g_object_unref(MYAKU_SENSOR_DIALOG(object)->workspace);
  G_OBJECT_CLASS(myaku_sensor_dialog_parent_class)->finalize(object);
}

static void
myaku_sensor_dialog_class_init(MyakuSensorDialogClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

  G_OBJECT_CLASS(klass)->finalize = myaku_sensor_dialog_finalize;
  g_type_ensure(MYAKU_TYPE_DEVICE_LIST);
  g_type_ensure(MYAKU_TYPE_TRAFFIC_PAGE);
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("sensors/sensor-dialog.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuSensorDialog, in_use_group);
  gtk_widget_class_bind_template_child(widget_class, MyakuSensorDialog, sensor_row);
  gtk_widget_class_bind_template_child(widget_class, MyakuSensorDialog, cuff_row);
  gtk_widget_class_bind_template_child(widget_class, MyakuSensorDialog, last_group);
  gtk_widget_class_bind_template_child(widget_class, MyakuSensorDialog, last_row);
  gtk_widget_class_bind_template_child(widget_class, MyakuSensorDialog, devices);
  gtk_widget_class_bind_template_child(widget_class, MyakuSensorDialog, address_entry);
  gtk_widget_class_bind_template_child(widget_class, MyakuSensorDialog, address_error);
  gtk_widget_class_bind_template_child(widget_class, MyakuSensorDialog, scenarios);
  gtk_widget_class_bind_template_child(widget_class, MyakuSensorDialog, traffic);
  gtk_widget_class_bind_template_callback(widget_class, on_address_changed);
  gtk_widget_class_bind_template_callback(widget_class, on_address_activated);
  gtk_widget_class_install_action(widget_class, "sensors.connect-typed", NULL, on_connect_typed);
  gtk_widget_class_install_action(widget_class, "sensors.upload-typed", NULL, on_upload_typed);
  gtk_widget_class_install_action(widget_class, "sensors.start", "s", on_start);
  gtk_widget_class_install_action(widget_class, "sensors.start-last", NULL, on_start);
  gtk_widget_class_install_action(widget_class, "sensors.stop", NULL, on_stop);
  gtk_widget_class_install_action(widget_class, "sensors.drop-cuff", NULL, on_drop_cuff);
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void
myaku_sensor_dialog_init(MyakuSensorDialog *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  for (const MyakuScenario *scenario = myaku_scenarios_get(); scenario->name; scenario++)
    add_scenario(self, scenario);
  on_address_changed(self);
}

static GtkWindow *
find_open_dialog(MyakuWorkspace *workspace)
{
  GListModel *windows = gtk_window_get_toplevels();

  for (guint i = 0; i < g_list_model_get_n_items(windows); i++) {
    g_autoptr(GtkWindow) window = g_list_model_get_item(windows, i);

    if (MYAKU_IS_SENSOR_DIALOG(window) && MYAKU_SENSOR_DIALOG(window)->workspace == workspace)
      return window;
  }
  return NULL;
}

static GtkWindow *
make_dialog(MyakuWorkspace *workspace)
{
  MyakuSensorDialog *self = g_object_new(MYAKU_TYPE_SENSOR_DIALOG, "transient-for",
                                         myaku_workspace_get_window(workspace), NULL);

  self->workspace = g_object_ref(workspace);
  myaku_window_end_with_parent(GTK_WINDOW(self));
  myaku_device_list_start(self->devices, workspace);
  myaku_traffic_page_set_workspace(self->traffic, workspace);
  myaku_follow(workspace, "visit-changed", show_workspace, self);
  myaku_follow(workspace, "cuff-changed", show_workspace, self);
  myaku_follow(workspace, "event", show_workspace, self);
  show_workspace(self);
  return GTK_WINDOW(self);
}

void
myaku_sensor_dialog_show(MyakuWorkspace *workspace)
{
  GtkWindow *dialog = find_open_dialog(workspace);

  gtk_window_present(dialog ? dialog : make_dialog(workspace));
}
