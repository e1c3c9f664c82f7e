#include "sensors/devices/scanner.h"

#include <libserialport.h>

struct _MyakuScanner {
  MyakuBluez bluez;
  gboolean is_scanning;
};

MyakuSighting *
myaku_sighting_copy(const MyakuSighting *self)
{
  MyakuSighting *copy = g_memdup2(self, sizeof *self);

  copy->place = g_utf8_make_valid(self->place, -1);
  copy->name = g_utf8_make_valid(self->name && *self->name ? self->name : self->place, -1);
  return copy;
}

void
myaku_sighting_free(MyakuSighting *self)
{
  g_free(self->place);
  g_free(self->name);
  g_free(self);
}

char *
myaku_sighting_get_address(const MyakuSighting *self, const MyakuDriver *driver)
{
  return g_strdup_printf("%s%s%s:%s", driver ? driver->name : "", driver ? "@" : "",
                         myaku_link_kind_to_name(self->link), self->place);
}

GPtrArray *
myaku_sightings_new(void)
{
  return g_ptr_array_new_with_free_func((GDestroyNotify)myaku_sighting_free);
}

MyakuScanner *
myaku_scanner_new(void)
{
  return g_new0(MyakuScanner, 1);
}

void
myaku_scanner_free(MyakuScanner *self)
{
  myaku_bluez_close(&self->bluez);
  g_free(self);
}

static const MyakuDriver *
find_by_name(const char *name, MyakuLinkKind link)
{
  g_autofree char *lower = g_ascii_strdown(name ? name : "", -1);

  for (const MyakuDriver *const *driver = myaku_drivers_get(); *driver; driver++)
    for (const char *const *hint = (*driver)->name_hints; *hint; hint++)
      if (strstr(lower, *hint) && myaku_driver_works_over(*driver, link))
        return *driver;
  return NULL;
}

static const MyakuDriver *
find_by_usb_id(const struct sp_port *port)
{
  int vendor, product;

  if (sp_get_port_usb_vid_pid(port, &vendor, &product) != SP_OK || vendor == 0)
    return NULL;
  for (const MyakuDriver *const *driver = myaku_drivers_get(); *driver; driver++)
    if ((*driver)->usb_id == ((guint32)vendor << 16 | (guint32)product))
      return *driver;
  return NULL;
}

void
myaku_scanner_look_at_ports(GPtrArray *sightings)
{
  struct sp_port **ports;

  if (sp_list_ports(&ports) != SP_OK)
    return;
  for (struct sp_port **port = ports; *port; port++) {
    char *product = sp_get_port_usb_product(*port);
    const MyakuDriver *driver = find_by_usb_id(*port);
    MyakuSighting sighting = {
        .link = MYAKU_LINK_SERIAL,
        .place = sp_get_port_name(*port),
        .name = product,
        .driver = driver ? driver : find_by_name(product, MYAKU_LINK_SERIAL),
        .is_heard = TRUE,
        .battery_percent = -1,
    };

    g_ptr_array_add(sightings, myaku_sighting_copy(&sighting));
  }
  sp_free_port_list(ports);
}

static const MyakuDriver *
find_by_service(const MyakuBluezObject *device)
{
  for (const MyakuDriver *const *driver = myaku_drivers_get(); *driver; driver++)
    if ((*driver)->ble.service && myaku_bluez_object_lists(device, "UUIDs", (*driver)->ble.service))
      return *driver;
  return NULL;
}

/* Several adapters may have seen it. */
static gboolean
is_listed(GPtrArray *sightings, const char *place)
{
  for (guint i = 0; i < sightings->len; i++)
    if (g_str_equal(((MyakuSighting *)sightings->pdata[i])->place, place))
      return TRUE;
  return FALSE;
}

static void
add_device(GPtrArray *sightings, GPtrArray *objects, const MyakuBluezObject *device)
{
  const MyakuBluezObject *battery =
      myaku_bluez_find_object(objects, device->path, MYAKU_BLUEZ_BATTERY);
  const char *name = myaku_bluez_object_get_text(device, "Name");
  const MyakuDriver *driver = find_by_name(name, MYAKU_LINK_BLE);
  gint16 strength;
  guint8 percent;
  MyakuSighting sighting = {
      .link = MYAKU_LINK_BLE,
      .place = (char *)myaku_bluez_object_get_text(device, "Address"),
      .name = (char *)name,
      .driver = driver ? driver : find_by_service(device),
      .is_paired = myaku_bluez_object_get_flag(device, "Paired"),
      .is_heard = g_variant_lookup(device->properties, "RSSI", "n", &strength) ||
                  myaku_bluez_object_get_flag(device, "Connected"),
      .battery_percent =
          battery && g_variant_lookup(battery->properties, "Percentage", "y", &percent) ? percent
                                                                                        : -1,
  };

  /* What has neither name nor known service is a passing phone or beacon. */
  if (sighting.place && (name || sighting.driver) && !is_listed(sightings, sighting.place))
    g_ptr_array_add(sightings, myaku_sighting_copy(&sighting));
}

static gboolean
has_idle_adapter(GPtrArray *objects)
{
  for (guint i = 0; i < objects->len; i++)
    if (myaku_bluez_object_get_flag(objects->pdata[i], "Powered") &&
        !myaku_bluez_object_get_flag(objects->pdata[i], "Discovering"))
      return TRUE;
  return FALSE;
}

gboolean
myaku_scanner_look_at_bluetooth(MyakuScanner *self, GPtrArray *sightings, GError **error)
{
  if (!self->bluez.connection && !myaku_bluez_open(&self->bluez, NULL, error))
    return FALSE;

  g_autoptr(GPtrArray) objects = myaku_bluez_list(&self->bluez, error);

  if (!objects) {
    myaku_bluez_close(&self->bluez);
    self->is_scanning = FALSE;
    return FALSE;
  }
  if (!self->is_scanning || has_idle_adapter(objects))
    myaku_bluez_scan(&self->bluez, objects, TRUE);
  self->is_scanning = TRUE;
  for (guint i = 0; i < objects->len; i++)
    if (g_str_equal(((MyakuBluezObject *)objects->pdata[i])->interface, MYAKU_BLUEZ_DEVICE))
      add_device(sightings, objects, objects->pdata[i]);
  return TRUE;
}
