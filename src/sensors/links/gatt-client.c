#include "sensors/links/gatt-client.h"

#include <glib/gi18n-lib.h>

#include "core/error.h"

#define CONNECT_TIMEOUT_MS 45000
#define RESOLVE_LOOKS 100
#define RESOLVE_LOOK_MS 100
/* What fits in a write whatever the negotiated MTU. */
#define WRITE_SIZE 20

static gboolean
has_flag(const MyakuGattClient *self, const char *property)
{
  return myaku_bluez_object_get_flag(
      myaku_bluez_find_object(self->objects, self->device_path, MYAKU_BLUEZ_DEVICE), property);
}

static gboolean
await_services(MyakuGattClient *self, GError **error)
{
  for (guint look = 0; look < RESOLVE_LOOKS; look++) {
    g_clear_pointer(&self->objects, g_ptr_array_unref);
    self->objects = myaku_bluez_list(&self->bluez, error);
    if (!self->objects || has_flag(self, "ServicesResolved"))
      return self->objects != NULL;
    if (!myaku_bluez_pause(&self->bluez, RESOLVE_LOOK_MS, error))
      return FALSE;
  }
  g_set_error_literal(error, MYAKU_ERROR, MYAKU_ERROR_FAILED,
                      _("The Bluetooth sensor does not answer. Switch it off and on again."));
  return FALSE;
}

static gboolean
is_under_way(const GError *error)
{
  return myaku_bluez_error_is(error, "AlreadyConnected") ||
         myaku_bluez_error_is(error, "InProgress") || myaku_bluez_error_is(error, "in progress");
}

gboolean
myaku_gatt_client_connect(MyakuGattClient *self, const char *address, GError **error)
{
  g_autoptr(GError) cause = NULL;

  self->device_path = myaku_bluez_find_device(&self->bluez, address, error);
  if (!self->device_path)
    return FALSE;
  if (!myaku_bluez_do(&self->bluez, self->device_path, MYAKU_BLUEZ_DEVICE, "Connect", NULL,
                      CONNECT_TIMEOUT_MS, &cause) &&
      !is_under_way(cause))
    return myaku_bluez_explain(cause, error);
  return await_services(self, error);
}

void
myaku_gatt_client_close(MyakuGattClient *self)
{
  self->bluez.cancellable = NULL;
  if (self->device_path)
    myaku_bluez_do(&self->bluez, self->device_path, MYAKU_BLUEZ_DEVICE, "Disconnect", NULL,
                   MYAKU_GATT_BRIEF_MS, NULL);
  myaku_bluez_close(&self->bluez);
  g_clear_pointer(&self->objects, g_ptr_array_unref);
  g_clear_pointer(&self->device_path, g_free);
}

const MyakuBluezObject *
myaku_gatt_client_find(const MyakuGattClient *self, const char *uuid)
{
  g_autofree char *prefix = g_strconcat(self->device_path, "/", NULL);

  for (guint i = 0; i < self->objects->len; i++) {
    const MyakuBluezObject *object = self->objects->pdata[i];
    const char *own = myaku_bluez_object_get_text(object, "UUID");

    if (g_str_equal(object->interface, MYAKU_BLUEZ_CHARACTERISTIC) && own &&
        g_ascii_strcasecmp(own, uuid) == 0 && g_str_has_prefix(object->path, prefix))
      return object;
  }
  return NULL;
}

gboolean
myaku_gatt_client_is_paired(const MyakuGattClient *self)
{
  return has_flag(self, "Paired");
}

static gboolean
wants_pairing(const GError *error)
{
  /* The two codes are ATT's "insufficient authentication" and "insufficient encryption". */
  return myaku_bluez_error_is(error, "Not paired") ||
         myaku_bluez_error_is(error, "NotAuthorized") ||
         myaku_bluez_error_is(error, "error: 0x05") || myaku_bluez_error_is(error, "error: 0x0f");
}

static gboolean
call_paired(MyakuGattClient *self, const MyakuBluezObject *target, const char *method,
            GVariant *arguments, int timeout_ms, GError **error)
{
  g_autoptr(GVariant) held = arguments ? g_variant_ref_sink(arguments) : NULL;

  for (gboolean has_paired = FALSE;; has_paired = TRUE) {
    g_autoptr(GError) cause = NULL;

    if (myaku_bluez_do(&self->bluez, target->path, target->interface, method, held, timeout_ms,
                       &cause))
      return TRUE;
    if (has_paired || !wants_pairing(cause))
      return myaku_bluez_explain(cause, error);
    if (!myaku_bluez_pair(&self->bluez, self->device_path, error))
      return FALSE;
  }
}

gboolean
myaku_gatt_client_subscribe(MyakuGattClient *self, const MyakuBluezObject *characteristic,
                            GError **error)
{
  return call_paired(self, characteristic, "StartNotify", NULL, MYAKU_BLUEZ_TIMEOUT_MS, error);
}

gboolean
myaku_gatt_client_write(MyakuGattClient *self, const MyakuBluezObject *characteristic,
                        GBytes *bytes, GError **error)
{
  gboolean is_unanswered =
      myaku_bluez_object_lists(characteristic, "Flags", "write-without-response") &&
      !myaku_bluez_object_lists(characteristic, "Flags", "write");
  gsize size;
  const guint8 *data = g_bytes_get_data(bytes, &size);

  for (gsize done = 0; done < size; done += WRITE_SIZE) {
    GVariant *piece = g_variant_new_fixed_array(G_VARIANT_TYPE_BYTE, data + done,
                                                MIN(WRITE_SIZE, size - done), 1);
    GVariant *arguments = g_variant_new_parsed("(%@ay, {'type': <%s>})", piece,
                                               is_unanswered ? "command" : "request");

    if (!call_paired(self, characteristic, "WriteValue", arguments, MYAKU_GATT_BRIEF_MS, error))
      return FALSE;
  }
  return TRUE;
}

/* BlueZ usually keeps the battery service to itself, and offers the level as a property. */
int
myaku_gatt_client_read_battery(MyakuGattClient *self)
{
  const MyakuBluezObject *level = myaku_gatt_client_find(self, MYAKU_UUID_BATTERY);
  const MyakuBluezObject *battery =
      myaku_bluez_find_object(self->objects, self->device_path, MYAKU_BLUEZ_BATTERY);
  g_autoptr(GVariant) reply =
      level ? myaku_bluez_call(&self->bluez, level->path, level->interface, "ReadValue",
                               g_variant_new("(a{sv})", NULL), MYAKU_GATT_BRIEF_MS, NULL)
            : NULL;
  g_autoptr(GVariantIter) bytes = NULL;
  guint8 percent;

  if (reply && g_variant_is_of_type(reply, G_VARIANT_TYPE("(ay)")))
    g_variant_get(reply, "(ay)", &bytes);
  if ((bytes && g_variant_iter_next(bytes, "y", &percent)) ||
      (battery && g_variant_lookup(battery->properties, "Percentage", "y", &percent)))
    return percent;
  return -1;
}
