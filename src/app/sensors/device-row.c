#include "app/sensors/device-row.h"

#include <glib/gi18n-lib.h>

#include "app/sensors/connect.h"
#include "app/sensors/pairing.h"
#include "app/sensors/upload.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "app/widgets/question.h"

struct _MyakuDeviceRow {
  AdwActionRow parent_instance;

  GtkDropDown *protocol;
  GtkWidget *spinner;
  GtkButton *connect_button;
  GtkWidget *menu_button;

  MyakuWorkspace *workspace;
  MyakuSighting *device;
  GPtrArray *drivers; /* of the drop-down's entries; the first is NULL */
  GCancellable *cancellable;
  gboolean is_busy;
  gboolean connects_when_paired;
};

G_DEFINE_FINAL_TYPE(MyakuDeviceRow, myaku_device_row, ADW_TYPE_ACTION_ROW)

void
myaku_row_set_texts(gpointer row, const char *title, const char *subtitle)
{
  const char *const properties[][2] = {{"title", title}, {"subtitle", subtitle}};

  for (gsize i = 0; i < G_N_ELEMENTS(properties); i++) {
    g_autofree char *valid = g_utf8_make_valid(properties[i][1] ? properties[i][1] : "", -1);
    g_autofree char *markup = g_markup_escape_text(valid, -1);

    g_object_set(row, properties[i][0], markup, NULL);
  }
}

static const MyakuDriver *
get_driver(MyakuDeviceRow *self)
{
  return self->drivers->pdata[gtk_drop_down_get_selected(self->protocol)];
}

static GtkWindow *
get_dialog(MyakuDeviceRow *self)
{
  return GTK_WINDOW(gtk_widget_get_root(GTK_WIDGET(self)));
}

static gboolean
is_used_by(MyakuDeviceRow *self, MyakuMonitor *monitor)
{
  return myaku_monitor_uses_place(monitor, self->device->place) && myaku_monitor_get_setup(monitor);
}

static void
show_texts(MyakuDeviceRow *self)
{
  const MyakuSighting *device = self->device;
  g_autoptr(GString) subtitle =
      g_string_new(device->link == MYAKU_LINK_BLE ? _("Bluetooth") : _("Serial port"));
  /* Translators: the name of a button for a screen reader; %s is a sensor's name. */
  g_autofree char *connect = g_strdup_printf(_("Connect %s"), device->name);

  if (!g_str_equal(device->name, device->place))
    g_string_append_printf(subtitle, " · %s", device->place);
  if (device->is_paired)
    g_string_append_printf(subtitle, " · %s",
                           device->is_heard ? _("Paired") : _("Paired, not heard now"));
  if (device->battery_percent >= 0) {
    g_string_append(subtitle, " · ");
    g_string_append_printf(subtitle, _("Battery %d%%"), device->battery_percent);
  }
  myaku_row_set_texts(self, device->name, subtitle->str);
  gtk_accessible_update_property(GTK_ACCESSIBLE(self->connect_button),
                                 GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, connect, -1);
}

static void
show_abilities(MyakuDeviceRow *self)
{
  GtkWidget *widget = GTK_WIDGET(self);
  const MyakuDriver *driver = get_driver(self);
  gboolean is_ble = self->device->link == MYAKU_LINK_BLE;
  gboolean is_in_use = is_used_by(self, myaku_workspace_get_monitor(self->workspace)) ||
                       is_used_by(self, myaku_workspace_get_cuff(self->workspace));
  gboolean is_free = !is_in_use && !self->is_busy;
  gboolean can_upload = driver ? driver == &myaku_myaku_driver : !is_ble;

  gtk_button_set_label(self->connect_button, is_in_use ? _("In Use") : _("Connect"));
  gtk_widget_set_visible(self->spinner, self->is_busy);
  gtk_widget_set_sensitive(self->menu_button, is_free && (is_ble || can_upload));
  gtk_widget_action_set_enabled(widget, "device.connect", is_free && (driver || !is_ble));
  gtk_widget_action_set_enabled(widget, "device.upload", can_upload);
  gtk_widget_action_set_enabled(widget, "device.pair", is_ble && !self->device->is_paired);
  gtk_widget_action_set_enabled(widget, "device.forget", is_ble && self->device->is_paired);
}

static void
connect_now(MyakuDeviceRow *self)
{
  g_autofree char *address = myaku_sighting_get_address(self->device, get_driver(self));
  g_autoptr(MyakuWorkspace) workspace = g_object_ref(self->workspace);
  g_autoptr(GError) error = NULL;

  if (!myaku_sensors_connect(workspace, get_dialog(self), address, &error))
    myaku_workspace_show_error(workspace, _("Cannot Start Measuring"), error);
}

static void
on_bond_changed(GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr(MyakuDeviceRow) self = user_data;
  g_autoptr(GError) error = NULL;
  gboolean is_done = myaku_pairing_finish(result, &error);

  if (g_cancellable_is_cancelled(self->cancellable))
    return;
  self->is_busy = FALSE;
  show_abilities(self);
  if (is_done && self->connects_when_paired)
    connect_now(self);
  else if (!is_done && !g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    myaku_show_error(get_dialog(self),
                     self->device->is_paired ? _("Cannot Forget the Sensor") : _("Cannot Pair"),
                     error);
}

static void
change_bond(MyakuDeviceRow *self, gboolean connects)
{
  self->is_busy = TRUE;
  self->connects_when_paired = connects;
  show_abilities(self);
  if (self->device->is_paired)
    myaku_forget_async(self->device, self->cancellable, on_bond_changed, g_object_ref(self));
  else
    myaku_pair_async(get_dialog(self), self->device, self->cancellable, on_bond_changed,
                     g_object_ref(self));
}

static void
on_pair_or_forget(GtkWidget *widget, const char *action, GVariant *parameter)
{
  change_bond(MYAKU_DEVICE_ROW(widget), FALSE);
}

/* Pairing here, a code can be asked for; the link by itself has nobody to ask. */
static void
on_connect(GtkWidget *widget, const char *action, GVariant *parameter)
{
  MyakuDeviceRow *self = MYAKU_DEVICE_ROW(widget);

  if (self->device->link == MYAKU_LINK_BLE && get_driver(self)->ble.bonds &&
      !self->device->is_paired)
    change_bond(self, TRUE);
  else
    connect_now(self);
}

static void
on_upload(GtkWidget *widget, const char *action, GVariant *parameter)
{
  MyakuDeviceRow *self = MYAKU_DEVICE_ROW(widget);
  g_autofree char *address = myaku_sighting_get_address(self->device, &myaku_myaku_driver);

  myaku_sensors_upload(self->workspace, address);
  gtk_window_close(get_dialog(self));
}

/* The row has left the list, or the dialog was closed. */
static void
myaku_device_row_unroot(GtkWidget *widget)
{
  g_cancellable_cancel(MYAKU_DEVICE_ROW(widget)->cancellable);
  GTK_WIDGET_CLASS(myaku_device_row_parent_class)->unroot(widget);
}

static void
myaku_device_row_finalize(GObject *object)
{
  MyakuDeviceRow *self = MYAKU_DEVICE_ROW(object);

  g_object_unref(self->workspace);
  g_object_unref(self->cancellable);
  g_ptr_array_unref(self->drivers);
  myaku_sighting_free(self->device);
  G_OBJECT_CLASS(myaku_device_row_parent_class)->finalize(object);
}

static void
myaku_device_row_class_init(MyakuDeviceRowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

  G_OBJECT_CLASS(klass)->finalize = myaku_device_row_finalize;
  widget_class->unroot = myaku_device_row_unroot;
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("sensors/device-row.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuDeviceRow, protocol);
  gtk_widget_class_bind_template_child(widget_class, MyakuDeviceRow, spinner);
  gtk_widget_class_bind_template_child(widget_class, MyakuDeviceRow, connect_button);
  gtk_widget_class_bind_template_child(widget_class, MyakuDeviceRow, menu_button);
  gtk_widget_class_install_action(widget_class, "device.connect", NULL, on_connect);
  gtk_widget_class_install_action(widget_class, "device.upload", NULL, on_upload);
  gtk_widget_class_install_action(widget_class, "device.pair", NULL, on_pair_or_forget);
  gtk_widget_class_install_action(widget_class, "device.forget", NULL, on_pair_or_forget);
}

static void
myaku_device_row_init(MyakuDeviceRow *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  self->drivers = g_ptr_array_new();
  self->cancellable = g_cancellable_new();
}

static void
select_driver(MyakuDeviceRow *self, const MyakuDriver *driver)
{
  guint position;

  if (driver && g_ptr_array_find(self->drivers, driver, &position))
    gtk_drop_down_set_selected(self->protocol, position);
}

static void
list_protocols(MyakuDeviceRow *self)
{
  g_autoptr(GtkStringList) labels = gtk_string_list_new(NULL);

  g_ptr_array_add(self->drivers, NULL);
  gtk_string_list_append(labels, self->device->link == MYAKU_LINK_BLE
                                     ? _("Choose Protocol")
                                     : _("Recognise Automatically"));
  for (const MyakuDriver *const *driver = myaku_drivers_get(); *driver; driver++) {
    if (myaku_driver_works_over(*driver, self->device->link)) {
      g_ptr_array_add(self->drivers, (gpointer)*driver);
      gtk_string_list_append(labels, _((*driver)->label));
    }
  }
  gtk_drop_down_set_model(self->protocol, G_LIST_MODEL(labels));
}

MyakuDeviceRow *
myaku_device_row_new(MyakuWorkspace *workspace, const MyakuSighting *device)
{
  MyakuDeviceRow *self = g_object_new(MYAKU_TYPE_DEVICE_ROW, NULL);
  const char *last = myaku_workspace_get_address(workspace);
  g_autoptr(MyakuDeviceAddress) used = last ? myaku_device_address_parse(last, NULL) : NULL;

  self->workspace = g_object_ref(workspace);
  self->device = myaku_sighting_copy(device);
  list_protocols(self);
  select_driver(self, device->driver);
  /* Another device may be on the same port by now, but a Bluetooth address stays with its own. */
  if (used && g_ascii_strcasecmp(used->place, device->place) == 0 &&
      (device->link == MYAKU_LINK_BLE || myaku_workspace_is_recording(workspace)))
    select_driver(self, used->driver);
  myaku_device_row_update(self, device);
  myaku_follow(self->protocol, "notify::selected", show_abilities, self);
  return self;
}

void
myaku_device_row_update(MyakuDeviceRow *self, const MyakuSighting *device)
{
  myaku_sighting_free(self->device);
  self->device = myaku_sighting_copy(device);
  if (!get_driver(self) && device->link == MYAKU_LINK_BLE)
    select_driver(self, device->driver);
  show_texts(self);
  show_abilities(self);
}
