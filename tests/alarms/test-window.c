#include <glib/gstdio.h>

#include "app/alarms/alarm-bar.h"
#include "app/alarms/limit-row.h"
#include "app/harness.h"
#include "store/patients.h"

#define wait_for_text(root, text) myaku_test_wait_until(myaku_test_find_text(root, text))

/* Three pulses of a medium alarm: almost a second of 16-bit samples. */
#define LEAST_BURST_BYTES 40000

/* Makes a script stand in for one of the system's players. */
static void
add_player(const char *name, const char *script)
{
  g_autofree char *text = g_strconcat("#!/bin/sh\n", script, "\n", NULL);
  g_autofree char *path = myaku_test_write_file(name, text, -1);
  g_autofree char *folder = g_path_get_dirname(path);

  g_assert_cmpint(g_chmod(path, 0700), ==, 0);
  g_setenv("PATH", folder, TRUE);
}

static goffset
get_size(const char *path)
{
  GStatBuf status;

  return g_stat(path, &status) == 0 ? status.st_size : 0;
}

static void
test_bar(void)
{
  g_autofree char *heard = myaku_test_scratch_path("aplay.heard");
  MyakuWindow *window = myaku_test_window_new(NULL);

  add_player("pacat", "exit 1");
  add_player("aplay", "exec /bin/cat >\"$0.heard\"");
  g_assert_null(myaku_test_find_type(window, MYAKU_TYPE_ALARM_BAR));
  myaku_workspace_start(myaku_window_get_workspace(window), "sim:low-battery");
  myaku_test_wait_until(myaku_test_find_type(window, MYAKU_TYPE_ALARM_BAR));

  GtkWidget *bar = myaku_test_find_type(window, MYAKU_TYPE_ALARM_BAR);

  wait_for_text(bar, "Low battery");
  g_assert_true(gtk_widget_has_css_class(bar, "medium"));
  myaku_test_wait_until(get_size(heard) > LEAST_BURST_BYTES);

  myaku_test_click(bar, "Pause Sound");
  wait_for_text(bar, "Sound paused for");
  myaku_test_click(bar, "Resume Sound");
  myaku_test_wait_until(!myaku_test_find_text(bar, "Sound paused for"));
  myaku_test_click(bar, "Acknowledge");
  wait_for_text(bar, "(acknowledged)");
  myaku_workspace_stop(myaku_window_get_workspace(window));
  myaku_test_wait_until(!gtk_widget_get_visible(bar));
  myaku_test_window_close(window);
}

/* Warnings are fatal here. */
static void
test_bare_desktop(void)
{
  MyakuWindow *window = myaku_test_window_new(NULL);

  g_setenv("PATH", "/nonexistent", TRUE);
  myaku_workspace_start(myaku_window_get_workspace(window), "sim:low-battery");
  wait_for_text(window, "Low battery");
  myaku_test_window_close(window);
}

static void
on_notification_call(GDBusConnection *bus, const char *sender, const char *path,
                     const char *interface, const char *method, GVariant *parameters,
                     GDBusMethodInvocation *invocation, gpointer summary)
{
  const char *text = "";

  if (g_str_equal(method, "Notify"))
    g_variant_get_child(parameters, 3, "&s", &text);
  g_string_assign(summary, text);
  g_dbus_method_invocation_return_value(invocation, *text ? g_variant_new("(u)", 1) : NULL);
}

static void
on_round_trip(GObject *bus, GAsyncResult *result, gpointer done)
{
  g_variant_unref(g_dbus_connection_call_finish(G_DBUS_CONNECTION(bus), result, NULL));
  *(gboolean *)done = TRUE;
}

/* GLib can withdraw a notification only once the desktop's reply has told it the number. */
static void
await_replies(GDBusConnection *bus)
{
  gboolean done = FALSE;

  g_dbus_connection_call(bus, "org.freedesktop.DBus", "/", "org.freedesktop.DBus", "GetId", NULL,
                         NULL, G_DBUS_CALL_FLAGS_NONE, -1, NULL, on_round_trip, &done);
  myaku_test_wait_until(done);
}

static void
test_notification(void)
{
  static const GDBusInterfaceVTable calls = {on_notification_call};
  GDBusConnection *bus = g_application_get_dbus_connection(g_application_get_default());
  g_autoptr(GDBusNodeInfo) node = g_dbus_node_info_new_for_xml(
      "<node><interface name='org.freedesktop.Notifications'><method name='Notify'>"
      "<arg type='s'/><arg type='u'/><arg type='s'/><arg type='s'/><arg type='s'/><arg type='as'/>"
      "<arg type='a{sv}'/><arg type='i'/><arg type='u' direction='out'/></method>"
      "<method name='CloseNotification'><arg type='u'/></method></interface></node>",
      NULL);
  g_autoptr(GString) summary = g_string_new(NULL);
  guint object = g_dbus_connection_register_object(
      bus, "/org/freedesktop/Notifications", node->interfaces[0], &calls, summary, NULL, NULL);
  guint name = g_bus_own_name_on_connection(bus, "org.freedesktop.Notifications",
                                            G_BUS_NAME_OWNER_FLAGS_NONE, NULL, NULL, NULL, NULL);
  MyakuWindow *window = myaku_test_window_new(NULL);

  gtk_widget_hide(GTK_WIDGET(window));
  myaku_workspace_start(myaku_window_get_workspace(window), "sim:low-battery");
  myaku_test_wait_until(strstr(summary->str, "Low battery"));
  await_replies(bus);
  gtk_widget_show(GTK_WIDGET(window));
  wait_for_text(window, "Low battery");
  myaku_test_click(window, "Acknowledge");
  myaku_test_wait_until(summary->len == 0);
  myaku_test_window_close(window);
  g_bus_unown_name(name);
  g_dbus_connection_unregister_object(bus, object);
}

static int
get_lowest_rate(MyakuStore *store, gint64 patient_key)
{
  MyakuLimits limits;

  g_assert_true(myaku_limits_load(&limits, store, patient_key, NULL));
  return limits.of[MYAKU_LIMIT_RATE_LOW];
}

static void
test_preferences(void)
{
  g_autoptr(MyakuStore) store = myaku_store_open_temporary(NULL);
  gint64 key = myaku_store_add_patient(
      store, &(MyakuPatient){.id = (char *)"A", .name = (char *)"<b>Test & Co"}, NULL);
  MyakuWindow *window = myaku_test_window_new(store);

  myaku_workspace_choose_patient(myaku_window_get_workspace(window), key);
  gtk_widget_activate_action(GTK_WIDGET(window), "win.preferences", NULL);
  myaku_test_wait_until(myaku_test_find_dialog(window));

  GtkWindow *dialog = myaku_test_find_dialog(window);

  adw_preferences_window_set_visible_page_name(ADW_PREFERENCES_WINDOW(dialog), "alarms");
  wait_for_text(dialog, "the clinic’s for <b>Test & Co (A) only");

  gpointer row = myaku_test_find_type(dialog, MYAKU_TYPE_LIMIT_ROW);
  GtkSpinButton *value = myaku_test_find_type(row, GTK_TYPE_SPIN_BUTTON);

  gtk_spin_button_set_value(value, 42);
  myaku_test_wait_until(get_lowest_rate(store, key) == 42);
  g_assert_cmpint(get_lowest_rate(store, 0), ==, 50);
  gtk_spin_button_set_value(value, 140);
  wait_for_text(dialog, "must be above");
  g_assert_cmpint(gtk_spin_button_get_value_as_int(value), ==, 42);
  gtk_switch_set_active(myaku_test_find_type(row, GTK_TYPE_SWITCH), FALSE);
  gtk_window_close(dialog);
  g_assert_cmpint(get_lowest_rate(store, key), ==, MYAKU_LIMIT_OFF);
  myaku_test_window_close(window);
}

static GtkWindow *
type_lowest_rate(MyakuWindow *window, const char *text)
{
  gtk_widget_activate_action(GTK_WIDGET(window), "win.alarm-limits", NULL);
  myaku_test_wait_until(myaku_test_find_dialog(window));

  GtkWindow *dialog = myaku_test_find_dialog(window);

  myaku_test_wait_until(myaku_test_find_type(dialog, GTK_TYPE_SPIN_BUTTON));
  gtk_editable_set_text(myaku_test_find_type(dialog, GTK_TYPE_SPIN_BUTTON), text);
  return dialog;
}

static void
test_typed_limit(void)
{
  g_autoptr(MyakuStore) store = myaku_store_open_temporary(NULL);
  MyakuWindow *window = myaku_test_window_new(store);
  GtkWindow *dialog = type_lowest_rate(window, "42");

  g_signal_emit_by_name(store, "changed", MYAKU_CHANGED_SETTINGS);
  gtk_window_close(dialog);
  g_assert_cmpint(get_lowest_rate(store, 0), ==, 42);

  gtk_window_close(type_lowest_rate(window, "140"));
  wait_for_text(window, "must be above");
  g_assert_cmpint(get_lowest_rate(store, 0), ==, 42);
  myaku_test_window_close(window);
}

int
main(int argc, char **argv)
{
  myaku_test_app_init(&argc, &argv);
  g_test_add_func("/alarms/bar", test_bar);
  g_test_add_func("/alarms/bare-desktop", test_bare_desktop);
  g_test_add_func("/alarms/notification", test_notification);
  g_test_add_func("/alarms/preferences", test_preferences);
  g_test_add_func("/alarms/typed-limit", test_typed_limit);
  return myaku_test_app_run();
}
