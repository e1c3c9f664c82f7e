#include "sensors/links/ble.h"

#include <glib/gi18n-lib.h>

#include "core/error.h"
#include "sensors/links/agent.h"
#include "sensors/links/gatt-client.h"

/* A Beurer cuff stays silent if it is subscribed to straight after discovery. */
#define SETTLE_MS 150
/* An A&D cuff completes its first pairing only when the link is dropped. */
#define FIRST_BOND_MS 5000

struct _MyakuBleLink {
  MyakuLink parent_instance;

  char *address;
  const MyakuBleProfile *profile;
  char *passkey;

  /* The owner's thread. */
  MyakuAgent *agent;
  guint subscriptions[3];
  GThreadPool *writer; /* of one thread, as BlueZ takes one write at a time */
  GSource *bond_timer;
  gboolean has_delivered;

  /* Written while connecting, and read by signal handlers meanwhile. */
  GMutex lock;
  GHashTable *inputs; /* from object path to static UUID */
  int is_connected;   /* atomic; the device's path is then known */

  /* Written while connecting, and read only afterwards. */
  MyakuGattClient client;
  int battery_percent;
  gboolean has_just_paired;

  gboolean has_failed_to_write; /* the writer's */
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
  return g_atomic_int_get(&self->is_connected) && g_str_equal(path, self->client.device_path);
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
  return g_dbus_connection_signal_subscribe(self->client.bluez.connection, sender, NULL, signal,
                                            NULL, first_argument, G_DBUS_SIGNAL_FLAGS_NONE,
                                            callback, self, NULL);
}

static gboolean
myaku_ble_link_prepare(MyakuLink *link, GError **error)
{
  MyakuBleLink *self = MYAKU_BLE_LINK(link);

  if (!myaku_bluez_open(&self->client.bluez, NULL, error))
    return FALSE;
  self->agent =
      myaku_agent_new(self->client.bluez.connection, self->address, on_pairing_question, self);
  self->subscriptions[0] =
      subscribe(self, MYAKU_BLUEZ_NAME, "PropertiesChanged", NULL, on_properties_changed);
  self->subscriptions[1] =
      subscribe(self, MYAKU_BLUEZ_NAME, "InterfacesRemoved", NULL, on_interfaces_removed);
  self->subscriptions[2] = subscribe(self, "org.freedesktop.DBus", "NameOwnerChanged",
                                     MYAKU_BLUEZ_NAME, on_owner_changed);
  return TRUE;
}

static void
listen_to(MyakuBleLink *self, const char *path, const char *uuid)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->lock);

  g_hash_table_insert(self->inputs, g_strdup(path), (gpointer)uuid);
}

static gboolean
subscribe_inputs(MyakuBleLink *self, GError **error)
{
  gboolean any = FALSE;

  for (const char *const *uuid = self->profile->inputs; *uuid; uuid++) {
    const MyakuBluezObject *input = myaku_gatt_client_find(&self->client, *uuid);

    if (!input)
      continue;
    any = TRUE;
    listen_to(self, input->path, *uuid);
    if (!myaku_gatt_client_subscribe(&self->client, input, error))
      return FALSE;
  }
  if (!any)
    g_set_error_literal(error, MYAKU_ERROR, MYAKU_ERROR_NOT_FOUND,
                        _("The Bluetooth sensor lacks the service that this protocol needs. "
                          "Choose another protocol."));
  return any;
}

/* Not every battery notifies. */
static void
follow_battery(MyakuBleLink *self)
{
  const MyakuBluezObject *level = myaku_gatt_client_find(&self->client, MYAKU_UUID_BATTERY);

  self->battery_percent = myaku_gatt_client_read_battery(&self->client);
  if (level) {
    listen_to(self, level->path, MYAKU_UUID_BATTERY);
    myaku_gatt_client_subscribe(&self->client, level, NULL);
  }
}

/* A refusal is not final: the device may yet allow what we want without a bond. */
static gboolean
bond(MyakuBleLink *self, GError **error)
{
  if (!myaku_gatt_client_is_paired(&self->client))
    self->has_just_paired = myaku_bluez_pair(&self->client.bluez, self->client.device_path, NULL);
  return myaku_bluez_pause(&self->client.bluez, SETTLE_MS, error);
}

static gboolean
myaku_ble_link_connect(MyakuLink *link, GCancellable *cancellable, GError **error)
{
  MyakuBleLink *self = MYAKU_BLE_LINK(link);

  self->client.bluez.cancellable = cancellable;
  if (!myaku_gatt_client_connect(&self->client, self->address, error))
    return FALSE;
  g_atomic_int_set(&self->is_connected, TRUE);
  if ((self->profile->bonds && !bond(self, error)) || !subscribe_inputs(self, error))
    return FALSE;
  follow_battery(self);
  /* The last command is written after the link was told to close. */
  self->client.bluez.cancellable = NULL;
  return TRUE;
}

static void
write_queued(gpointer data, gpointer user_data)
{
  MyakuBleLink *self = user_data;
  g_autoptr(GBytes) bytes = data;
  const MyakuBluezObject *output = myaku_gatt_client_find(&self->client, self->profile->output);
  GError *error = NULL;

  if (!output || self->has_failed_to_write ||
      myaku_gatt_client_write(&self->client, output, bytes, &error))
    return;
  self->has_failed_to_write = TRUE;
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

  self->writer = g_thread_pool_new(write_queued, self, 1, FALSE, NULL);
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

  if (self->profile->output)
    g_thread_pool_push(self->writer, g_bytes_new(bytes, size), NULL);
}

static void
myaku_ble_link_close(MyakuLink *link)
{
  MyakuBleLink *self = MYAKU_BLE_LINK(link);

  if (!self->client.bluez.connection)
    return;
  if (self->bond_timer)
    g_source_destroy(self->bond_timer);
  for (gsize i = 0; i < G_N_ELEMENTS(self->subscriptions); i++)
    g_dbus_connection_signal_unsubscribe(self->client.bluez.connection, self->subscriptions[i]);
  g_clear_pointer(&self->agent, myaku_agent_free);
  if (self->writer)
    g_thread_pool_free(g_steal_pointer(&self->writer), FALSE, TRUE);
  myaku_gatt_client_close(&self->client);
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
