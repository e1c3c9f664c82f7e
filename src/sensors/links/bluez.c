#include "sensors/links/bluez.h"

#include <glib/gi18n-lib.h>

#include "core/error.h"
#include "sensors/links/agent.h"

#define SCAN_LOOKS 10
#define SCAN_LOOK_MS 400
/* Someone has to read a code off the device and type it. */
#define PAIR_TIMEOUT_MS 90000

#define NO_SERVICE                                                                                 \
  N_("The Bluetooth service (BlueZ) is not running. Install the package “bluez” and start it " \
     "(sudo systemctl start bluetooth).")
#define SWITCHED_OFF N_("Bluetooth is off. Turn it on in the system’s settings.")
#define OUT_OF_REACH                                                                               \
  N_("The Bluetooth sensor is not in reach. Switch it on, bring it closer, and disconnect it "     \
     "from any phone.")
#define PAIRING_FAILED                                                                             \
  N_("Pairing failed. Put the sensor in pairing mode, then forget it and pair it again in the "    \
     "list of sensors.")

/* The first row whose words are in BlueZ's error explains it. */
static const struct {
  const char *words;
  const char *message;
} explanations[] = {
    {"DBus.Error.ServiceUnknown", NO_SERVICE},
    {"DBus.Error.NameHasNoOwner", NO_SERVICE},
    {"DBus.Error.Spawn", NO_SERVICE},
    {"systemd1", NO_SERVICE},
    {"DBus.Error.AccessDenied",
     N_("No permission to use Bluetooth. Have your account added to the group “bluetooth”, then "
        "log in again.")},
    {"NotReady", SWITCHED_OFF},
    {"not-powered", SWITCHED_OFF},
    {"Authentication", PAIRING_FAILED},
    {"ConnectionAttemptFailed", PAIRING_FAILED},
    {"Not paired", PAIRING_FAILED},
    {"Notify acquired", N_("Another program is using the Bluetooth sensor. Close that program.")},
    {"le-connection", OUT_OF_REACH},
    {"NotConnected", OUT_OF_REACH},
    {"Not connected", OUT_OF_REACH},
    {"DBus.Error.UnknownObject", OUT_OF_REACH},
};

static gboolean
fail(GError **error, const char *message)
{
  g_set_error_literal(error, MYAKU_ERROR, MYAKU_ERROR_NOT_FOUND, _(message));
  return FALSE;
}

gboolean
myaku_bluez_open(MyakuBluez *self, GCancellable *cancellable, GError **error)
{
  g_autofree char *address = g_dbus_address_get_for_bus_sync(G_BUS_TYPE_SYSTEM, cancellable, NULL);
  GDBusConnectionFlags flags = G_DBUS_CONNECTION_FLAGS_AUTHENTICATION_CLIENT |
                               G_DBUS_CONNECTION_FLAGS_MESSAGE_BUS_CONNECTION;

  self->cancellable = cancellable;
  self->connection =
      address ? g_dbus_connection_new_for_address_sync(address, flags, NULL, cancellable, NULL)
              : NULL;
  return self->connection || fail(error, NO_SERVICE);
}

void
myaku_bluez_close(MyakuBluez *self)
{
  if (!self->connection)
    return;
  g_dbus_connection_flush_sync(self->connection, NULL, NULL);
  g_dbus_connection_close_sync(self->connection, NULL, NULL);
  g_clear_object(&self->connection);
}

GVariant *
myaku_bluez_call(MyakuBluez *self, const char *path, const char *interface, const char *method,
                 GVariant *arguments, int timeout_ms, GError **error)
{
  return g_dbus_connection_call_sync(self->connection, MYAKU_BLUEZ_NAME, path, interface, method,
                                     arguments, NULL, G_DBUS_CALL_FLAGS_NO_AUTO_START, timeout_ms,
                                     self->cancellable, error);
}

gboolean
myaku_bluez_do(MyakuBluez *self, const char *path, const char *interface, const char *method,
               GVariant *arguments, int timeout_ms, GError **error)
{
  g_autoptr(GVariant) reply =
      myaku_bluez_call(self, path, interface, method, arguments, timeout_ms, error);

  return reply != NULL;
}

/* GDBus leaves the error's name in its message. */
gboolean
myaku_bluez_error_is(const GError *error, const char *words)
{
  return error && strstr(error->message, words);
}

gboolean
myaku_bluez_explain(const GError *cause, GError **error)
{
  g_autoptr(GError) bare = g_error_copy(cause);

  for (gsize i = 0; i < G_N_ELEMENTS(explanations); i++)
    if (myaku_bluez_error_is(cause, explanations[i].words))
      return fail(error, explanations[i].message);
  if (g_error_matches(cause, G_IO_ERROR, G_IO_ERROR_TIMED_OUT))
    return fail(error, OUT_OF_REACH);
  g_dbus_error_strip_remote_error(bare);
  g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_FAILED,
              _("Bluetooth failed: %s. Switch the sensor off and on again."), bare->message);
  return FALSE;
}

static void
free_object(gpointer data)
{
  MyakuBluezObject *object = data;

  g_free(object->path);
  g_free(object->interface);
  g_variant_unref(object->properties);
  g_free(object);
}

static GPtrArray *
unpack_objects(GVariant *reply)
{
  GPtrArray *objects = g_ptr_array_new_with_free_func(free_object);
  g_autoptr(GVariantIter) paths = NULL;
  GVariantIter *interfaces;
  const char *path;

  if (!g_variant_is_of_type(reply, G_VARIANT_TYPE("(a{oa{sa{sv}}})")))
    return objects;
  g_variant_get(reply, "(a{oa{sa{sv}}})", &paths);
  while (g_variant_iter_loop(paths, "{&oa{sa{sv}}}", &path, &interfaces)) {
    MyakuBluezObject object;

    while (g_variant_iter_next(interfaces, "{s@a{sv}}", &object.interface, &object.properties)) {
      object.path = g_strdup(path);
      g_ptr_array_add(objects, g_memdup2(&object, sizeof object));
    }
  }
  return objects;
}

static gboolean
check_adapters(GPtrArray *objects, GError **error)
{
  gboolean any = FALSE;

  for (guint i = 0; i < objects->len; i++) {
    const MyakuBluezObject *object = objects->pdata[i];

    if (!g_str_equal(object->interface, MYAKU_BLUEZ_ADAPTER))
      continue;
    if (myaku_bluez_object_get_flag(object, "Powered"))
      return TRUE;
    any = TRUE;
  }
  return fail(error,
              any ? SWITCHED_OFF : N_("This computer has no Bluetooth adapter. Plug one in."));
}

GPtrArray *
myaku_bluez_list(MyakuBluez *self, GError **error)
{
  g_autoptr(GError) cause = NULL;
  g_autoptr(GVariant) reply =
      myaku_bluez_call(self, "/", "org.freedesktop.DBus.ObjectManager", "GetManagedObjects", NULL,
                       MYAKU_BLUEZ_TIMEOUT_MS, &cause);

  if (!reply) {
    myaku_bluez_explain(cause, error);
    return NULL;
  }

  g_autoptr(GPtrArray) objects = unpack_objects(reply);

  return check_adapters(objects, error) ? g_steal_pointer(&objects) : NULL;
}

/* Errors are left aside: "in progress" is as good as success, and a scan that fails finds nothing.
 */
void
myaku_bluez_scan(MyakuBluez *self, GPtrArray *objects, gboolean wanted)
{
  for (guint i = 0; i < objects->len; i++) {
    const MyakuBluezObject *adapter = objects->pdata[i];

    if (!g_str_equal(adapter->interface, MYAKU_BLUEZ_ADAPTER) ||
        !myaku_bluez_object_get_flag(adapter, "Powered"))
      continue;
    /* No filter by UUID: some oximeters do not advertise theirs. */
    if (wanted)
      myaku_bluez_do(self, adapter->path, adapter->interface, "SetDiscoveryFilter",
                     g_variant_new_parsed("({'Transport': <'le'>},)"), MYAKU_BLUEZ_TIMEOUT_MS,
                     NULL);
    myaku_bluez_do(self, adapter->path, adapter->interface,
                   wanted ? "StartDiscovery" : "StopDiscovery", NULL, MYAKU_BLUEZ_TIMEOUT_MS, NULL);
  }
}

/* Each adapter that has seen a device lists it; one that is off is of no use. */
static const char *
find_address(GPtrArray *objects, const char *address)
{
  for (guint i = 0; i < objects->len; i++) {
    const MyakuBluezObject *object = objects->pdata[i];
    const char *own = myaku_bluez_object_get_text(object, "Address");

    if (!g_str_equal(object->interface, MYAKU_BLUEZ_DEVICE) || !own ||
        g_ascii_strcasecmp(own, address) != 0)
      continue;

    g_autofree char *parent = g_path_get_dirname(object->path);
    const MyakuBluezObject *adapter = myaku_bluez_find_object(objects, parent, MYAKU_BLUEZ_ADAPTER);

    if (!adapter || myaku_bluez_object_get_flag(adapter, "Powered"))
      return object->path;
  }
  return NULL;
}

char *
myaku_bluez_find_device(MyakuBluez *self, const char *address, GError **error)
{
  for (guint look = 0;; look++) {
    g_autoptr(GPtrArray) objects = myaku_bluez_list(self, error);
    const char *path = objects ? find_address(objects, address) : NULL;

    if (!objects)
      return NULL;
    if (path || look == SCAN_LOOKS) {
      if (look > 0)
        myaku_bluez_scan(self, objects, FALSE);
      if (!path)
        fail(error, OUT_OF_REACH);
      return g_strdup(path);
    }
    if (look == 0)
      myaku_bluez_scan(self, objects, TRUE);
    if (!myaku_bluez_pause(self, SCAN_LOOK_MS, error))
      return NULL;
  }
}

gboolean
myaku_bluez_pair(MyakuBluez *self, const char *device_path, GError **error)
{
  g_autoptr(GError) cause = NULL;

  /* Should this fail, BlueZ asks the desktop's agent. */
  myaku_bluez_do(self, "/org/bluez", "org.bluez.AgentManager1", "RegisterAgent",
                 g_variant_new("(os)", MYAKU_AGENT_PATH, "KeyboardDisplay"), MYAKU_BLUEZ_TIMEOUT_MS,
                 NULL);
  return myaku_bluez_do(self, device_path, MYAKU_BLUEZ_DEVICE, "Pair", NULL, PAIR_TIMEOUT_MS,
                        &cause) ||
         myaku_bluez_error_is(cause, "AlreadyExists") || myaku_bluez_explain(cause, error);
}

gboolean
myaku_bluez_forget(MyakuBluez *self, const char *device_path, GError **error)
{
  g_autofree char *adapter_path = g_path_get_dirname(device_path);
  g_autoptr(GError) cause = NULL;

  return myaku_bluez_do(self, adapter_path, MYAKU_BLUEZ_ADAPTER, "RemoveDevice",
                        g_variant_new("(o)", device_path), MYAKU_BLUEZ_TIMEOUT_MS, &cause) ||
         myaku_bluez_explain(cause, error);
}

gboolean
myaku_bluez_pause(MyakuBluez *self, int duration_ms, GError **error)
{
  GPollFD poll;

  if (g_cancellable_make_pollfd(self->cancellable, &poll)) {
    g_poll(&poll, 1, duration_ms);
    g_cancellable_release_fd(self->cancellable);
  } else {
    g_usleep(duration_ms * G_TIME_SPAN_MILLISECOND);
  }
  return !g_cancellable_set_error_if_cancelled(self->cancellable, error);
}

const MyakuBluezObject *
myaku_bluez_find_object(GPtrArray *objects, const char *path, const char *interface)
{
  for (guint i = 0; i < objects->len; i++) {
    const MyakuBluezObject *object = objects->pdata[i];

    if (g_str_equal(object->path, path) && g_str_equal(object->interface, interface))
      return object;
  }
  return NULL;
}

gboolean
myaku_bluez_object_get_flag(const MyakuBluezObject *self, const char *property)
{
  gboolean flag = FALSE;

  return self && g_variant_lookup(self->properties, property, "b", &flag) && flag;
}

const char *
myaku_bluez_object_get_text(const MyakuBluezObject *self, const char *property)
{
  const char *text = NULL;

  g_variant_lookup(self->properties, property, "&s", &text);
  return text;
}

gboolean
myaku_bluez_object_lists(const MyakuBluezObject *self, const char *property, const char *word)
{
  g_autofree const char **words = NULL;

  g_variant_lookup(self->properties, property, "^a&s", &words);
  for (gsize i = 0; words && words[i]; i++)
    if (g_ascii_strcasecmp(words[i], word) == 0)
      return TRUE;
  return FALSE;
}
