#include "sensors/links/ble.h"

#include <glib/gi18n-lib.h>

#include "core/error.h"
#include "sensors/links/agent.h"

#define CONNECT_TIMEOUT_MS 45000
#define RESOLVE_LOOKS 100
#define RESOLVE_LOOK_MS 100
/* A Beurer cuff stays silent if it is subscribed to straight after discovery. */
#define SETTLE_MS 150
/* An A&D cuff completes its first pairing only when the link is dropped. */
#define FIRST_BOND_MS 5000
/* Short, because stopping waits for the last command and the hang-up. */
#define WRITE_TIMEOUT_MS 1500
/* What fits in a write whatever the negotiated MTU. */
#define WRITE_SIZE 20

struct _MyakuBleLink {
  MyakuLink parent_instance;

  char *address;
  const MyakuBleProfile *profile;
  char *passkey;

  /* The owner's thread. */
  MyakuBluez bluez;
  MyakuAgent *agent;
  guint subscriptions[3];
  GThreadPool *writer; /* of one thread, as BlueZ takes one write at a time */
  GSource *bond_timer;
  gboolean has_delivered;

  /* Written while connecting, and read by signal handlers meanwhile. */
  GMutex lock;
  char *device_path;
  GHashTable *inputs; /* from object path to static UUID */
  gboolean is_connected;

  /* Written while connecting, and read only afterwards. */
  char *output_path;
  const char *write_type;
  int battery_percent;
  gboolean has_just_paired;
};

G_DEFINE_FINAL_TYPE(MyakuBleLink, myaku_ble_link, MYAKU_TYPE_LINK)

static void
lose(MyakuBleLink *self, const char *message)
{
  myaku_link_fail(MYAKU_LINK(self), g_error_new_literal(MYAKU_ERROR, MYAKU_ERROR_FAILED, message));
}

static void
lose_device(MyakuBleLink *self)
{
  lose(self, _("The Bluetooth link was lost. Check that the sensor is on and near."));
}

static void
deliver_battery(MyakuBleLink *self, guint8 percent)
{
  myaku_link_deliver(MYAKU_LINK(self), &(MyakuChunk){&percent, 1, MYAKU_UUID_BATTERY});
}

static void
deliver_value(MyakuBleLink *self, const char *uuid, GVariant *changes)
{
  g_autoptr(GVariant) value = g_variant_lookup_value(changes, "Value", G_VARIANT_TYPE_BYTESTRING);
  MyakuChunk chunk = {.uuid = uuid};

  if (!value)
    return;
  chunk.bytes = g_variant_get_fixed_array(value, &chunk.size, 1);
  self->has_delivered |= !g_str_equal(uuid, MYAKU_UUID_BATTERY);
  if (chunk.size > 0)
    myaku_link_deliver(MYAKU_LINK(self), &chunk);
}

static gboolean
is_connected_device(MyakuBleLink *self, const char *path)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->lock);

  return self->is_connected && g_str_equal(path, self->device_path);
}

static void
on_properties_changed(GDBusConnection *connection, const char *sender, const char *path,
                      const char *interface, const char *signal, GVariant *arguments,
                      gpointer user_data)
{
  g_autoptr(MyakuBleLink) self = g_object_ref(user_data);
  gboolean flag;
  guint8 percent;

  if (!g_variant_is_of_type(arguments, G_VARIANT_TYPE("(sa{sv}as)")))
    return;

  g_autoptr(GVariant) changes = g_variant_get_child_value(arguments, 1);

  g_mutex_lock(&self->lock);
  const char *uuid = g_hash_table_lookup(self->inputs, path);
  g_mutex_unlock(&self->lock);

  if (uuid)
    deliver_value(self, uuid, changes);
  else if (!is_connected_device(self, path))
    return;
  else if (g_variant_lookup(changes, "Connected", "b", &flag) && !flag)
    lose_device(self);
  else if (g_variant_lookup(changes, "Percentage", "y", &percent))
    deliver_battery(self, percent);
}

static void
on_interfaces_removed(GDBusConnection *connection, const char *sender, const char *path,
                      const char *interface, const char *signal, GVariant *arguments,
                      gpointer user_data)
{
  g_autofree const char **interfaces = NULL;
  const char *removed;

  if (!g_variant_is_of_type(arguments, G_VARIANT_TYPE("(oas)")))
    return;
  g_variant_get(arguments, "(&o^a&s)", &removed, &interfaces);
  if (is_connected_device(user_data, removed) && g_strv_contains(interfaces, MYAKU_BLUEZ_DEVICE))
    lose_device(user_data);
}

static void
on_owner_changed(GDBusConnection *connection, const char *sender, const char *path,
                 const char *interface, const char *signal, GVariant *arguments, gpointer user_data)
{
  lose(user_data, _("The Bluetooth service (BlueZ) stopped. If it does not come back, start it "
                    "(sudo systemctl start bluetooth)."));
}

/* Nobody is here to ask, but the user named this very device. */
static void
on_pairing_question(MyakuAgent *agent, MyakuAgentQuestion question, const char *code,
                    gpointer user_data)
{
  MyakuBleLink *self = user_data;

  myaku_agent_answer(agent, question == MYAKU_AGENT_CONFIRM ? code : self->passkey);
}

static guint
subscribe(MyakuBleLink *self, const char *sender, const char *signal, const char *first_argument,
          GDBusSignalCallback callback)
{
  return g_dbus_connection_signal_subscribe(self->bluez.connection, sender, NULL, signal, NULL,
                                            first_argument, G_DBUS_SIGNAL_FLAGS_NONE, callback,
                                            self, NULL);
}

static gboolean
myaku_ble_link_prepare(MyakuLink *link, GError **error)
{
  MyakuBleLink *self = MYAKU_BLE_LINK(link);

  if (!myaku_bluez_open(&self->bluez, NULL, error))
    return FALSE;
  self->agent = myaku_agent_new(self->bluez.connection, self->address, on_pairing_question, self);
  self->subscriptions[0] =
      subscribe(self, MYAKU_BLUEZ_NAME, "PropertiesChanged", NULL, on_properties_changed);
  self->subscriptions[1] =
      subscribe(self, MYAKU_BLUEZ_NAME, "InterfacesRemoved", NULL, on_interfaces_removed);
  self->subscriptions[2] = subscribe(self, "org.freedesktop.DBus", "NameOwnerChanged",
                                     MYAKU_BLUEZ_NAME, on_owner_changed);
  return TRUE;
}

static const MyakuBluezObject *
find_characteristic(MyakuBleLink *self, GPtrArray *objects, const char *uuid)
{
  g_autofree char *prefix = g_strconcat(self->device_path, "/", NULL);

  for (guint i = 0; i < objects->len; i++) {
    const MyakuBluezObject *object = objects->pdata[i];
    const char *own = myaku_bluez_object_get_text(object, "UUID");

    if (g_str_equal(object->interface, MYAKU_BLUEZ_CHARACTERISTIC) && own &&
        g_ascii_strcasecmp(own, uuid) == 0 && g_str_has_prefix(object->path, prefix))
      return object;
  }
  return NULL;
}

/* Returns BlueZ's objects once the device's characteristics are among them. */
static GPtrArray *
await_services(MyakuBleLink *self, MyakuBluez *bluez, GError **error)
{
  for (guint look = 0; look < RESOLVE_LOOKS; look++) {
    g_autoptr(GPtrArray) objects = myaku_bluez_list(bluez, error);

    if (!objects)
      return NULL;
    if (myaku_bluez_object_get_flag(
            myaku_bluez_find_object(objects, self->device_path, MYAKU_BLUEZ_DEVICE),
            "ServicesResolved"))
      return g_steal_pointer(&objects);
    if (!myaku_bluez_pause(bluez, RESOLVE_LOOK_MS, error))
      return NULL;
  }
  g_set_error_literal(error, MYAKU_ERROR, MYAKU_ERROR_FAILED,
                      _("The Bluetooth sensor does not answer. Switch it off and on again."));
  return NULL;
}

static gboolean
wants_pairing(const GError *error)
{
  /* The two codes are ATT's "insufficient authentication" and "insufficient encryption". */
  return myaku_bluez_error_is(error, "Not paired") ||
         myaku_bluez_error_is(error, "NotAuthorized") ||
         myaku_bluez_error_is(error, "error: 0x05") || myaku_bluez_error_is(error, "error: 0x0f");
}

/* Calls a characteristic, pairing first if the device turns out to insist. */
static gboolean
call_paired(MyakuBleLink *self, MyakuBluez *bluez, const char *path, const char *method,
            GVariant *arguments, int timeout_ms, GError **error)
{
  g_autoptr(GVariant) held = arguments ? g_variant_ref_sink(arguments) : NULL;
  g_autoptr(GError) cause = NULL;

  if (myaku_bluez_do(bluez, path, MYAKU_BLUEZ_CHARACTERISTIC, method, held, timeout_ms, &cause))
    return TRUE;
  if (!wants_pairing(cause))
    return myaku_bluez_explain(cause, error);
  g_clear_error(&cause);
  return myaku_bluez_pair(bluez, self->device_path, error) &&
         (myaku_bluez_do(bluez, path, MYAKU_BLUEZ_CHARACTERISTIC, method, held, timeout_ms,
                         &cause) ||
          myaku_bluez_explain(cause, error));
}

static void
listen_to(MyakuBleLink *self, const char *path, const char *uuid)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->lock);

  g_hash_table_insert(self->inputs, g_strdup(path), (gpointer)uuid);
}

static gboolean
subscribe_inputs(MyakuBleLink *self, MyakuBluez *bluez, GPtrArray *objects, GError **error)
{
  gboolean any = FALSE;

  for (const char *const *uuid = self->profile->inputs; *uuid; uuid++) {
    const MyakuBluezObject *input = find_characteristic(self, objects, *uuid);

    if (!input)
      continue;
    any = TRUE;
    listen_to(self, input->path, *uuid);
    if (!call_paired(self, bluez, input->path, "StartNotify", NULL, MYAKU_BLUEZ_TIMEOUT_MS, error))
      return FALSE;
  }
  if (!any)
    g_set_error_literal(error, MYAKU_ERROR, MYAKU_ERROR_NOT_FOUND,
                        _("The Bluetooth sensor lacks the service that this protocol needs. "
                          "Choose another protocol."));
  return any;
}

/* BlueZ usually keeps the battery service to itself, and offers the level as a property. */
static void
find_battery(MyakuBleLink *self, MyakuBluez *bluez, GPtrArray *objects)
{
  const MyakuBluezObject *level = find_characteristic(self, objects, MYAKU_UUID_BATTERY);
  const MyakuBluezObject *battery =
      myaku_bluez_find_object(objects, self->device_path, MYAKU_BLUEZ_BATTERY);
  guint8 percent;

  if (battery && g_variant_lookup(battery->properties, "Percentage", "y", &percent))
    self->battery_percent = percent;
  if (!level)
    return;

  g_autoptr(GVariant) reply =
      myaku_bluez_call(bluez, level->path, level->interface, "ReadValue",
                       g_variant_new("(a{sv})", NULL), WRITE_TIMEOUT_MS, NULL);
  g_autoptr(GVariantIter) bytes = NULL;

  if (reply && g_variant_is_of_type(reply, G_VARIANT_TYPE("(ay)")))
    g_variant_get(reply, "(ay)", &bytes);
  if (bytes && g_variant_iter_next(bytes, "y", &percent))
    self->battery_percent = percent;
  listen_to(self, level->path, MYAKU_UUID_BATTERY);
  myaku_bluez_do(bluez, level->path, level->interface, "StartNotify", NULL, WRITE_TIMEOUT_MS, NULL);
}

static void
find_output(MyakuBleLink *self, GPtrArray *objects)
{
  const MyakuBluezObject *output =
      self->profile->output ? find_characteristic(self, objects, self->profile->output) : NULL;

  if (!output)
    return;
  self->output_path = g_strdup(output->path);
  self->write_type = myaku_bluez_object_lists(output, "Flags", "write-without-response") &&
                             !myaku_bluez_object_lists(output, "Flags", "write")
                         ? "command"
                         : "request";
}

/* A refusal is not final: the device may yet allow what we want without a bond. */
static gboolean
bond(MyakuBleLink *self, MyakuBluez *bluez, GPtrArray *objects, GError **error)
{
  const MyakuBluezObject *device =
      myaku_bluez_find_object(objects, self->device_path, MYAKU_BLUEZ_DEVICE);

  if (!myaku_bluez_object_get_flag(device, "Paired"))
    self->has_just_paired = myaku_bluez_pair(bluez, self->device_path, NULL);
  return myaku_bluez_pause(bluez, SETTLE_MS, error);
}

static gboolean
myaku_ble_link_connect(MyakuLink *link, GCancellable *cancellable, GError **error)
{
  MyakuBleLink *self = MYAKU_BLE_LINK(link);
  MyakuBluez bluez = {self->bluez.connection, cancellable};
  g_autoptr(GError) cause = NULL;

  self->device_path = myaku_bluez_find_device(&bluez, self->address, error);
  if (!self->device_path)
    return FALSE;
  if (!myaku_bluez_do(&bluez, self->device_path, MYAKU_BLUEZ_DEVICE, "Connect", NULL,
                      CONNECT_TIMEOUT_MS, &cause) &&
      !myaku_bluez_error_is(cause, "AlreadyConnected") &&
      !myaku_bluez_error_is(cause, "InProgress") && !myaku_bluez_error_is(cause, "in progress"))
    return myaku_bluez_explain(cause, error);

  g_autoptr(GPtrArray) objects = await_services(self, &bluez, error);

  if (!objects)
    return FALSE;
  g_mutex_lock(&self->lock);
  self->is_connected = TRUE;
  g_mutex_unlock(&self->lock);
  if ((self->profile->bonds && !bond(self, &bluez, objects, error)) ||
      !subscribe_inputs(self, &bluez, objects, error))
    return FALSE;
  find_output(self, objects);
  find_battery(self, &bluez, objects);
  return TRUE;
}

static void
write_piece(gpointer data, gpointer user_data)
{
  MyakuBleLink *self = user_data;
  g_autoptr(GVariant) arguments = data;
  GError *error = NULL;

  if (!call_paired(self, &self->bluez, self->output_path, "WriteValue", arguments, WRITE_TIMEOUT_MS,
                   &error))
    myaku_link_fail(MYAKU_LINK(self), error);
}

static gboolean
on_first_bond_over(gpointer user_data)
{
  if (!MYAKU_BLE_LINK(user_data)->has_delivered)
    lose(user_data, _("The sensor is paired. Take a reading on it."));
  return G_SOURCE_REMOVE;
}

static void
myaku_ble_link_attach(MyakuLink *link)
{
  MyakuBleLink *self = MYAKU_BLE_LINK(link);

  self->writer = g_thread_pool_new(write_piece, self, 1, FALSE, NULL);
  if (self->has_just_paired) {
    self->bond_timer = g_timeout_source_new(FIRST_BOND_MS);
    g_source_set_callback(self->bond_timer, on_first_bond_over, self, NULL);
    g_source_attach(self->bond_timer, g_main_context_get_thread_default());
  }
  if (self->battery_percent >= 0)
    deliver_battery(self, self->battery_percent);
}

static void
myaku_ble_link_write(MyakuLink *link, const guint8 *bytes, gsize size)
{
  MyakuBleLink *self = MYAKU_BLE_LINK(link);

  for (gsize done = 0; self->output_path && done < size; done += WRITE_SIZE) {
    GVariant *piece = g_variant_new_fixed_array(G_VARIANT_TYPE_BYTE, bytes + done,
                                                MIN(WRITE_SIZE, size - done), 1);
    GVariant *arguments = g_variant_new_parsed("(%@ay, {'type': <%s>})", piece, self->write_type);

    g_thread_pool_push(self->writer, g_variant_ref_sink(arguments), NULL);
  }
}

static void
myaku_ble_link_close(MyakuLink *link)
{
  MyakuBleLink *self = MYAKU_BLE_LINK(link);

  if (!self->bluez.connection)
    return;
  if (self->bond_timer)
    g_source_destroy(self->bond_timer);
  for (gsize i = 0; i < G_N_ELEMENTS(self->subscriptions); i++)
    g_dbus_connection_signal_unsubscribe(self->bluez.connection, self->subscriptions[i]);
  g_clear_pointer(&self->agent, myaku_agent_free);
  if (self->writer)
    g_thread_pool_free(g_steal_pointer(&self->writer), FALSE, TRUE);
  /* This also cancels a connection that is still being made. */
  if (self->device_path)
    myaku_bluez_do(&self->bluez, self->device_path, MYAKU_BLUEZ_DEVICE, "Disconnect", NULL,
                   WRITE_TIMEOUT_MS, NULL);
  myaku_bluez_close(&self->bluez);
}

static void
myaku_ble_link_finalize(GObject *object)
{
  MyakuBleLink *self = MYAKU_BLE_LINK(object);

  g_clear_pointer(&self->bond_timer, g_source_unref);
  g_hash_table_unref(self->inputs);
  g_mutex_clear(&self->lock);
  g_free(self->address);
  g_free(self->passkey);
  g_free(self->device_path);
  g_free(self->output_path);
  G_OBJECT_CLASS(myaku_ble_link_parent_class)->finalize(object);
}

static void
myaku_ble_link_class_init(MyakuBleLinkClass *klass)
{
  MyakuLinkClass *link_class = MYAKU_LINK_CLASS(klass);

  G_OBJECT_CLASS(klass)->finalize = myaku_ble_link_finalize;
  link_class->prepare = myaku_ble_link_prepare;
  link_class->connect = myaku_ble_link_connect;
  link_class->attach = myaku_ble_link_attach;
  link_class->write = myaku_ble_link_write;
  link_class->close = myaku_ble_link_close;
}

static void
myaku_ble_link_init(MyakuBleLink *self)
{
  g_mutex_init(&self->lock);
  self->inputs = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  self->battery_percent = -1;
}

MyakuLink *
myaku_ble_link_new(const char *address, const MyakuBleProfile *profile, const char *passkey)
{
  MyakuBleLink *self = g_object_new(MYAKU_TYPE_BLE_LINK, NULL);

  self->address = g_ascii_strup(address, -1);
  myaku_link_set_identity(MYAKU_LINK(self), self->address);
  self->profile = profile;
  self->passkey = g_strdup(passkey);
  return MYAKU_LINK(self);
}
